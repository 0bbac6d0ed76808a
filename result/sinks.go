package result

import "fairnet/units"

// Sink is one of the ends of a flow that is a tree.
type Sink struct {
	// Path is empty for a sink that the tree has no branch to.
	Path []string `json:"path"`
	// CutOff says that its path is missing or broken, so that it is due nothing.
	CutOff bool `json:"cut_off"`
	*SinkOutcome
}

// SinkOutcome is what one sink of a tree got. Its rates cover the same time as the flow's.
type SinkOutcome struct {
	Delivered units.Rate `json:"delivered_bps"`
	// Expected is nil if the flow is not judged.
	Expected *units.Rate `json:"expected_bps"`
	Fair     *bool       `json:"fair"`
	// DeliveredBytes counts from the start of the run.
	DeliveredBytes units.Size `json:"delivered_bytes"`
}
