package sample

import "time"

// Arrivals counts the packets that came from other machines, and what the real network did to them.
type Arrivals struct {
	Received int64
	// Lost falls by one when a packet that was missing turns up, and counts as Reordered.
	Lost, Reordered, Duplicated int64
}

// Plus adds other, count by count.
func (a Arrivals) Plus(other Arrivals) Arrivals {
	return Arrivals{a.Received + other.Received, a.Lost + other.Lost, a.Reordered + other.Reordered, a.Duplicated + other.Duplicated}
}

// Minus takes other away.
func (a Arrivals) Minus(other Arrivals) Arrivals {
	return a.Plus(Arrivals{-other.Received, -other.Lost, -other.Reordered, -other.Duplicated})
}

// Serial numbers the packets that one node sends to a neighbour on another machine.
type Serial struct {
	// Life tells the sender's processes apart, and is higher for a later one. It is 0 for a packet with no number.
	Life uint32
	// Count is how many packets that process has sent, with this one. It wraps.
	Count uint32
}

// Crossing is a node's account of its packets to and from one neighbour on another machine.
type Crossing struct {
	// Sent is the number of the last packet out, and Heard the highest that came in.
	Sent, Heard Serial
	// Lost counts the gaps below Heard, but for those that the node's own socket made.
	Lost int64
	// Overflowed says that the node's socket has dropped packets since Heard came.
	Overflowed bool
}

// Machine is what one of a lab's machines has measured since its last report. Its times are real time.
type Machine struct {
	// ClockError bounds how far its clock has been from that of the first machine.
	ClockError time.Duration
	// Paths has one for each machine that it shares a link with.
	Paths []Path
	// CPU is what its agent has used since it started.
	CPU time.Duration
}

// Path is the real network between one machine and another.
type Path struct {
	To int
	// Delay is half of the quickest recent round trip, and Jitter how much longer than that round trip one in four takes.
	Delay, Jitter time.Duration
	// Skew is how far apart the two machines' scenario times are, as packets between them see it. It leaves out any
	// error that unlike delays on the two ways cause, since those delays cancel it for every packet.
	Skew time.Duration
	// Silence is the longest run of questions that had no answer, as the time that they took.
	Silence time.Duration
}
