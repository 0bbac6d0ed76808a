// Package wire owns the packet header: its fields, and their encoding in network byte order.
// docs/wire.md has the layout.
package wire

import (
	"time"

	"fairnet/units"
)

// FlowID numbers a flow within a network.
type FlowID uint32

// Undeclared is set in the FlowID of IP packets that belong to no flow of the scenario.
const Undeclared FlowID = 1 << 31

// FirstTransfer is the lowest FlowID of a transfer. The flows of a scenario are below it.
const FirstTransfer FlowID = 1 << 30

// Incarnation counts a flow's starts. It wraps.
type Incarnation uint16

// After reports whether i is newer than other.
func (i Incarnation) After(other Incarnation) bool { return int16(i-other) > 0 }

// Sequence numbers the packets of one incarnation. It wraps.
type Sequence uint32

// After reports whether s is newer than other.
func (s Sequence) After(other Sequence) bool { return int32(s-other) > 0 }

// Clock is a source's own time in microseconds, which only that source reads again. It wraps.
type Clock uint32

// ClockAt is the Clock that shows t.
func ClockAt(t units.Time) Clock { return Clock(t / 1000) }

// Since is the span from earlier to c, and never negative.
func (c Clock) Since(earlier Clock) time.Duration {
	return time.Duration(max(int32(c-earlier), 0)) * time.Microsecond
}

// Instant is the low bits of a scenario time, in nanoseconds.
type Instant uint32

// Near is the whole time that i stands for, given one within two seconds of it.
func (i Instant) Near(t units.Time) units.Time { return t + units.Time(int32(i-Instant(t))) }

// Type says which way a packet travels.
type Type uint8

const (
	// Forward packets go from source to sink.
	Forward Type = iota + 1
	// Feedback retraces the path, over each link's reverse port.
	Feedback
	// Call is feedback that has crossed a link, and visits that link's forward port.
	Call
)

// Notice is a copy of a forward packet's header, which a port has turned back towards the source. It
// travels as feedback does, but no port's scheme sees it.
const Notice Type = 5

// Waiting takes the place of an answer that a tree's switch cannot give yet, because a branch has not been heard.
// It travels as feedback does, grants nothing, and only shows that the other branches are alive.
const Waiting Type = 8

func (t Type) belongsToPath() bool { return t >= Forward && t <= Call || t == Notice }

// Header is the start of every datagram. The rest is zeros, unless Payload is set.
type Header struct {
	Type Type
	// Hop is the link of Route that the packet is to cross, or has reached the end of.
	Hop         uint8
	Incarnation Incarnation
	Flow        FlowID
	Sequence    Sequence
	Sent        Clock

	// Ask tells the sink to answer.
	Ask bool
	// Control marks a probe, an RM packet or a last packet, and the answer to one.
	Control bool
	// Last says that the flow has ended.
	Last bool
	// Limited is Charny's u-bit: a port, or the demand, has set Stamp.
	Limited bool
	// Congested is DECbit's congestion bit.
	Congested bool
	// Payload says that the rest of the datagram is an IP packet.
	Payload bool
	// Outside marks a packet that the ports' scheme must not see. Its header is version 2.
	Outside bool
	// Markable says that a queue may set Congested on an Outside packet instead of dropping it, as ECN
	// does. It takes the place of Limited on the wire.
	Markable bool
	// IP says that switches treat the Payload of an Outside packet as routers would, and that links charge
	// its length alone. It takes the place of Last, which no packet with a Payload has.
	IP bool

	// Due is when the packet was to leave its last sender. Only a daemon on the same clock reads it.
	Due Instant
	// Lateness is how long after its due time the packet left its last sender.
	Lateness time.Duration
	// Unforgiven sums, along the way, the lateness that became real delay.
	Unforgiven time.Duration

	// Stamp is the stamped rate (ρ).
	Stamp units.Rate
	// Current, Minimum and Explicit are the RM fields CR, MR and ER.
	Current, Minimum, Explicit units.Rate

	// Weight is the flow's weight, or 0 on a packet that carries none, which stands for 1. A header that
	// carries one is version 2.
	Weight float64

	// Transfer is set on the packets of a flow that finishes. Their header is version 2.
	Transfer Transfer

	Route Route
	// Extra holds a scheme's own fields.
	Extra []byte
}

// Size is the length of the encoded header.
func (h *Header) Size() units.Size {
	size := FixedSize + units.Size(len(h.Route.Bytes)+len(h.Extra))
	if h.Weight != 0 {
		size += WeightSize
	}
	if h.Transfer.Present {
		size += TransferSize
	}
	return size
}

// FlowWeight is the flow's weight, which is 1 unless the header carries another.
func (h *Header) FlowWeight() float64 {
	if h.Weight == 0 {
		return 1
	}
	return h.Weight
}

// WeightSize is the length of Weight in a header that carries it.
const WeightSize = 8

// MaxWeight and its inverse bound a Weight, which keeps its products with rates finite.
const MaxWeight = 1e18

// Transfer is how the two ends of a flow that finishes keep count. Ports do not read it.
type Transfer struct {
	Present bool
	// On the way out, Bytes is the size of the whole transfer, or 0 on a packet that carries none of it,
	// and Offset is how much the source has sent, resent bytes too. In an answer, Bytes is how much the
	// sink has received, and Offset the highest that it has seen.
	Bytes, Offset units.Size
}

// TransferSize is the length of Transfer's fields in a header.
const TransferSize = 16
