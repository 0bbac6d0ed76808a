package scheme

import (
	"time"

	"fairnet/internal/spec"
	"fairnet/units"
)

// Network holds the settings that every port and host agree on. Each is the scenario's key of that name.
type Network struct {
	Seed       uint64
	PacketSize units.Size
	// FeedbackEvery is the number of data packets for each answer, and FeedbackSize is what an answer is
	// padded to when the Objective counts it.
	FeedbackEvery int
	FeedbackSize  units.Size
	// ControlInterval is the longest that a source goes without asking for an answer, unless its flow has its own.
	ControlInterval time.Duration
	// FlowTimeout is how long a port remembers a silent flow.
	FlowTimeout time.Duration
	Police      bool
}

// DefaultNetwork has the settings of a scenario that gives none.
func DefaultNetwork() Network { return Network(spec.DefaultNetwork()) }

// FeedbackShare is the rate of a flow's padded answers over the rate of its data, when an answer's
// header has the given size.
func (n Network) FeedbackShare(header units.Size) float64 {
	return float64(max(n.FeedbackSize, header)) / (float64(n.FeedbackEvery) * float64(n.PacketSize))
}
