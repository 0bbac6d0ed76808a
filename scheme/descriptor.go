// Package scheme owns the seam between the emulator and a rate-allocation algorithm: a descriptor,
// a port half and a source half. Halves do no I/O and read no clock.
package scheme

import (
	"time"

	"fairnet/internal/spec"
	"fairnet/units"
	"fairnet/wire"
)

// Epsilon is the relative slack in comparisons between rates.
const Epsilon = 1e-9

// Descriptor is all that the rest of the program knows about a scheme. Only Name, Summary, NewPort
// and NewSource are required.
type Descriptor struct {
	Name string
	// Summary is one line for `fairnet algorithms`, and Paper is the citation.
	Summary, Paper string
	Parameters     []Parameter
	// HonoursMin and HonoursWeight say which flow keys a scenario may use.
	HonoursMin, HonoursWeight bool
	// SendsWeight has the host put any weight other than 1 in each packet, for Header.FlowWeight.
	SendsWeight bool

	// Standalone says that the sources need nothing of the ports. A flow may then have the scheme as its
	// own algorithm, whichever the ports run.
	Standalone bool

	NewPort   func(PortConfig) Port
	NewSource func(SourceConfig) Source
	// Kernel takes the place of NewSource for the kernel's own TCP, which only a lab in namespaces can run.
	Kernel func(Values) KernelTCP

	Signal Signal
	// ControlFirst is the default of each link's control_first.
	ControlFirst bool
	// ControlGap is the least time between the control packets, of the given size, of a Circulating
	// source that is allowed the given rate. Forecasts use it; nil means none.
	ControlGap func(Values, spec.Network, units.Size, units.Rate) time.Duration
	// OpenLoop sources go on sending when they hear nothing.
	OpenLoop bool
	// OwnTimeouts leaves it to the source half what to do when it hears nothing for flow_timeout.
	OwnTimeouts bool
	// TimeoutMargin is how much later than usual an answer may come before a self-clocked source times
	// out. A machine that is less late than that is not blamed for it. Nil means no margin.
	TimeoutMargin func(Values) time.Duration
	// Calls makes feedback visit each port that carried its flow forward; the port half must then
	// be a Caller.
	Calls bool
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

// SelfClocked says that answers release packets and set timeouts, so that delays far shorter than
// control_interval change what the scheme does.
func (s Signal) SelfClocked() bool { return s == Circulating || s == Acknowledged }

// Objective describes, for the solver, the rates that a scheme should reach.
type Objective struct {
	// CountsFeedback makes a flow load the ports of its way back. Its answers are then padded to
	// feedback_size; otherwise they are header-only.
	CountsFeedback bool
	// SharedCapacity limits the two directions of a link together, to C / (1+k).
	SharedCapacity bool
	// RawCapacity makes C the capacity, not its usable part.
	RawCapacity bool
	// Gain or Spread, when not 0, closes a port at the level g(C − F), with g(x) = Gain·x or
	// x² / (Spread²·C).
	Gain, Spread float64
	// HoldsUtilization gives each port the Gain U / ((1 − U) · Σ weight).
	HoldsUtilization bool
	// Step, when not 0, makes the level rise by that much at a time. A port closes when it has no room
	// for another step, and peaks are rounded down to whole steps.
	Step units.Rate
}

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
	Network spec.Network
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
	// Rates (N) counts the distinct optimal rates for each unit of weight, and Levels (K) the distinct
	// levels at which a flow leaves its minimum, reaches its peak or freezes.
	Rates, Levels int
	// Loop is D, or 0 before a run has measured it.
	Loop time.Duration
}

// FeedbackShare is Charny's k for a flow whose answers have a header of the given size.
func FeedbackShare(network spec.Network, header units.Size) float64 {
	return float64(max(network.FeedbackSize, header)) / (float64(network.FeedbackEvery) * float64(network.PacketSize))
}

// FallsSilent reports whether the host stops a source that has heard nothing for flow_timeout.
func (d *Descriptor) FallsSilent() bool { return !d.OpenLoop && !d.OwnTimeouts }

// Extra is the length of Header.Extra in the scheme's packets.
func (d *Descriptor) Extra(hops int, control bool) int {
	if d.ExtraBytes == nil {
		return 0
	}
	return d.ExtraBytes(hops, control)
}

// ObjectiveUnder is the scheme's objective under the given parameters.
func (d *Descriptor) ObjectiveUnder(values Values) Objective {
	if d.Objective == nil {
		return Objective{}
	}
	return d.Objective(values)
}
