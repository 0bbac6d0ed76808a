package scheme

import (
	"time"

	"fairnet/units"
)

// Demand is what a flow asks of the network. The zero Demand asks for nothing.
type Demand struct {
	// Peak is units.Unlimited for a flow that takes all that it is given.
	Min, Peak units.Rate
	Weight    float64
	// Initial is the rate to send at before the first answer.
	Initial units.Rate
}

// SourceConfig is what a source half starts from. Each incarnation of a flow gets a new half.
type SourceConfig struct {
	Values  Values
	Network Network
	// Demand is zero while the source has heard nothing for flow_timeout.
	Demand Demand
	Hops   int
	// LineRate is the capacity of the path's first link.
	LineRate units.Rate
	Now      units.Time
	// Log is as in PortConfig.
	Log func(format string, args ...any)
}

// Source is a scheme's half at one source. The host paces, probes and times out; the half says how
// fast to send and what the headers carry.
type Source interface {
	// Stamp fills in the scheme's fields of every packet that leaves, last packets too. The host
	// has set the rest, and zeroed Extra.
	Stamp(Packet)
	// Feedback sees each answer that is newer than all before it. A Window sees every answer.
	// It also sees the notices that a Notifier sends about later packets, with a round trip of 0.
	Feedback(answer Packet, roundTrip time.Duration)
	// SetDemand applies a change of peak, minimum or weight. A voice flow's demand is zero while
	// its partner talks.
	SetDemand(demand Demand, now units.Time)
	// Allowed is the rate to send at, and is finite.
	Allowed() units.Rate
}

// IntervalWatcher is a source half that is told its flow's control_interval, which may not be the
// network's: once as it starts, and again at each change.
type IntervalWatcher interface {
	SetControlInterval(time.Duration)
}

// Circulator is the source half of a Circulating scheme.
type Circulator interface {
	// ControlAt is when the next control packet is due. Stamping that packet must move it on.
	ControlAt() units.Time
}

// Window is the source half of an Acknowledged scheme. Its Allowed is window / round trip, and is
// only reported.
type Window interface {
	// Open reports whether one more data packet may be outstanding.
	Open() bool
	// Pace is the most that may be sent while the window is open. It may be unlimited.
	Pace() units.Rate
}

// TCPSource is a source half that models TCP, and shows what a TCP would.
type TCPSource interface {
	TCP() TCPState
}

// TCPState is a TCP sender's own view of its connection.
type TCPState struct {
	// Window is the congestion window.
	Window units.Size
	// RoundTrip is smoothed, and 0 until it has been measured.
	RoundTrip time.Duration
	// Retransmitted counts packets.
	Retransmitted int64
}
