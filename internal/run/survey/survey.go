// Package survey measures, from one machine of a lab, the real network to the others: whether UDP passes, how large a
// datagram may be, the delay, and the offset of the first machine's clock.
//
// A machine asks only the first machine and those that it shares a link with, so the cost grows with the cut.
package survey

import (
	"net/netip"
	"time"

	"fairnet/units"
)

// Machine is one of a lab's machines.
type Machine struct {
	// Name is for messages.
	Name    string
	Address netip.AddrPort
}

// Setup tells a machine whom to ask.
type Setup struct {
	// Token sets the lab's questions apart from any other datagram.
	Token uint64
	// Patience is how long a machine may leave every question unanswered before this one gives up.
	Patience time.Duration
	Self     Machine
	// Reference is the machine whose clock this one follows, or nil for the first.
	Reference *Machine
	// Neighbours holds the machines that share a link with this one, by their place in the lab.
	Neighbours map[int]Machine
}

// Limit is how large a datagram can go to a neighbour.
type Limit struct {
	// MTU is the largest IP packet that arrives in one piece, and Whole the datagram that fills it.
	MTU, Whole units.Size
	// Fragments says that a larger one arrives too, in fragments.
	Fragments bool
}

const (
	// askEvery is the time between two questions to one machine. The first answers are asked for sooner.
	askEvery, askFirstEvery = 100 * time.Millisecond, 10 * time.Millisecond
	firstAnswers            = 24
)
