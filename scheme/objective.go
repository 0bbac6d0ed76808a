package scheme

import "fairnet/units"

// Objective describes the rates that a scheme should reach, so that a run can be judged against them.
//
// Every objective is a filling. One level rises from 0, and each flow has its weight times that level,
// kept between its minimum and its peak. When a port is full, its flows stay where they are, and the
// others rise on. The zero Objective is plain max-min: a port is full when data takes its usable capacity.
type Objective struct {
	// Counts says which packets load a port.
	Counts Counting
	// Level, if set, gives the level at which a port is full. For plain max-min it would be
	// (Capacity.Usable() − Held) / Rising, and to keep one more share spare, the same over Rising + 1.
	//
	// Its answer must not fall when a flow stops rising below that level. An answer is kept between 0
	// and what the raw capacity allows.
	Level func(PortLoad) units.Rate
	// Step, if set, makes the level rise by that much at a time. A port is full when it has no room for
	// another step, and peaks are rounded down to whole steps.
	Step units.Rate
}

// Counting says which packets an Objective counts as a port's load.
type Counting int

const (
	// DataOnly leaves answers out, and they are then no longer than their headers.
	DataOnly Counting = iota
	// DataAndFeedback has a flow's answers load the ports of its way back, by Network.FeedbackShare.
	// They are then padded to feedback_size.
	DataAndFeedback
	// BothWays has the data and the answers of both directions of a link draw on one capacity.
	BothWays
)

// PortLoad is a port part way through a filling. At a level x, it carries Held + Rising·x.
type PortLoad struct {
	Capacity Capacity
	// Held is the load of the flows that are at their minimum, at their peak, or held by another port.
	Held units.Rate
	// Rising sums the weights of the other flows, and may be 0.
	Rising float64
	// Weight sums the weights of all flows that have something to send, whether held or rising.
	Weight float64
	// Yielded is the part of the raw capacity that a link with yield gives up to flows outside the scheme.
	// Those flows are in Held or Rising, but not in Weight.
	Yielded units.Fraction
}
