package scheme

import (
	"time"

	"fairnet/units"
	"fairnet/wire"
)

// Epsilon is the relative slack in comparisons between rates.
const Epsilon = 1e-9

// Descriptor is all that the emulator knows about a scheme. Only Name, Summary, NewPort and NewSource
// are required. It must not change once it is in use, and its functions may be called from any goroutine.
type Descriptor struct {
	// Name is a letter, and then letters, digits, _ or -.
	Name string
	// Summary is one line for `fairnet algorithms`, and Paper is the citation.
	Summary, Paper string
	Parameters     []Parameter

	// NewPort makes the half at one port, and NewSource the half at one flow's source. The emulator
	// also calls them to see which methods the halves have.
	NewPort   func(PortConfig) Port
	NewSource func(SourceConfig) Source

	// HonoursMin and HonoursWeight let a scenario give flows a minimum and a weight. Sources find both
	// in their Demand, and ports find the weight with Header.FlowWeight.
	HonoursMin, HonoursWeight bool
	// WeightInExtra says that the source half puts the weight in Header.Extra, so the host leaves Header.Weight out.
	WeightInExtra bool
	// Standalone says that the sources need nothing of the ports. A flow may then have the scheme as its
	// own algorithm, whichever the ports run.
	Standalone bool

	// Signal says which packets ask for an answer.
	Signal Signal
	// ControlFirst is the default of each link's control_first.
	ControlFirst bool
	// ControlGap is the least time between the control packets, of the given size, of a Circulating
	// source that is allowed the given rate. Forecasts use it; nil means none.
	ControlGap func(Values, Network, units.Size, units.Rate) time.Duration
	// OpenLoop sources go on sending when they hear nothing.
	OpenLoop bool
	// OwnTimeouts, if set, leaves it to the source half what to do when it hears nothing. It gives how much
	// later than usual an answer may come before the half times out. A machine that is less late is not blamed.
	OwnTimeouts func(Values) (margin time.Duration)
	// Backward makes each answer visit the ports that carried its flow forward. The port half must
	// then be a BackwardPort.
	Backward bool
	// ExtraBytes is the length of Header.Extra in a data or control packet. Halves only see
	// packets that have this length.
	ExtraBytes func(hops int, control bool) int
	// Granted reads from feedback that has passed every port the rate that its source may now
	// send at. A scheme without it cannot be policed.
	Granted func(*wire.Header) (rate units.Rate, known bool)
	// Merge lets flows be trees. Where one branches, it lowers what an answer grants to what another branch's
	// newest answer does, which is to the same packet or a later one. It changes nothing else, and keeps neither.
	// Each port still sees only the answers of the sinks beyond it.
	Merge func(answer, other *wire.Header)

	// CheckParameters refuses settings that cannot work. It also fills in the parameters whose
	// default depends on the whole network.
	CheckParameters func(Values, Facts) error
	// Objective is plain max-min when nil.
	Objective func(Values) Objective
	Judge     Judge
	// Bound is the paper's limit on the time to settle, in control loops.
	Bound func(Values, Shape) (loops float64, applies bool)
	// Promises is what the conformance suite tests.
	Promises Promises
}

// Signal says which packets a source asks its sink to answer.
type Signal int

const (
	// Flagged sources ask with every feedback_every-th data packet, and probe when they have not
	// asked for control_interval.
	Flagged Signal = iota
	// ResourceManagement sources send a control packet after every feedback_every data packets,
	// and when they have sent none for control_interval.
	ResourceManagement
	// Periodic sources send a control packet each control_interval.
	Periodic
	// Circulating sources say when to send a control packet; the source half is a Circulator.
	Circulating
	// Acknowledged sources ask with every packet and send no probes; the source half is a Window.
	Acknowledged
)

// Judge says when an epoch counts as converged.
type Judge struct {
	// ByDelivery judges delivered rates, not allowed ones.
	ByDelivery bool
	// Tolerance is 1% when 0.
	Tolerance units.Fraction
	// Fairness is the least Jain's index that counts.
	Fairness float64
}

// Facts is what CheckParameters may know about a scenario, over its whole run.
type Facts struct {
	Network Network
	// LongestRoundTrip counts delay and one data packet's service at each port.
	LongestRoundTrip time.Duration
	// LongestTurn is the time that the most crowded port needs, at its usable capacity, for one
	// control packet of each of its flows. It is only worked out for a Circulating scheme.
	LongestTurn time.Duration
	// HighestUtilization is over all ports.
	HighestUtilization units.Fraction
}

// Shape is what a Bound may know about an epoch.
type Shape struct {
	// Rates counts the distinct optimal rates for each unit of weight, and Levels the distinct
	// levels at which a flow leaves its minimum, reaches its peak or freezes.
	Rates, Levels int
	// Loop is the length of a control loop, or 0 before a run has measured it.
	Loop time.Duration
}
