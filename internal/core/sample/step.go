package sample

import (
	"cmp"
	"fmt"

	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

// Trip names a packet that asks for an answer, by the fields that its answer keeps.
type Trip struct {
	// Sent is in whole microseconds, as the header has it.
	Sent        units.Time
	Incarnation wire.Incarnation
	Sequence    wire.Sequence
}

// Compare orders trips by when they were sent.
func (t Trip) Compare(other Trip) int {
	return cmp.Or(cmp.Compare(t.Sent, other.Sent), cmp.Compare(t.Incarnation, other.Incarnation), cmp.Compare(t.Sequence, other.Sequence))
}

// Action is what a node does in a step. Its value is the word for it in JSON.
type Action string

// The actions, in the order of a trip.
const (
	// Send and Hear happen at the source's host, and Answer at a sink's. The rest happen at ports.
	Send    Action = "send"
	Forward Action = "forward"
	Notify  Action = "notify"
	Answer  Action = "answer"
	Return  Action = "return"
	Call    Action = "call"
	Hear    Action = "hear"
)

// AtHost reports whether a step's node is a host.
func (a Action) AtHost() bool { return a == Send || a == Answer || a == Hear }

// Fate is how a step ends: one of these, or the name of a reason in result.Drops.
type Fate string

// The fates that are not those of a packet dropped on the spot.
const (
	Passed Fate = "passed"
	// Taken and Ignored packets go no further than their host.
	Taken   Fate = "taken"
	Ignored Fate = "ignored"
	// Merged answers end where a tree branches, and count in the one that goes on.
	Merged Fate = "merged"
	// Corrupt packets cross their link, and are then refused.
	Corrupt Fate = "corrupt"
)

// Fields is the part of a header that schemes write.
type Fields struct {
	Stamp, Current, Minimum, Explicit units.Rate
	Limited, Congested                bool
}

// FieldsOf copies them out of a header.
func FieldsOf(h *wire.Header) Fields {
	return Fields{Stamp: h.Stamp, Current: h.Current, Minimum: h.Minimum, Explicit: h.Explicit, Limited: h.Limited, Congested: h.Congested}
}

// Step is one node's dealings with a packet that is being followed. Unlike a counter it comes only once.
type Step struct {
	Trip   Trip
	Action Action
	// Node is the ID of a port, or of a host's switch.
	Node          int32
	Hop           uint8
	Control, Last bool
	// Notice says that the packet goes back without being an answer.
	Notice bool
	// Made says that the packet began at this node, and Copy that it did so as a link's duplicate.
	Made, Copy bool
	// Branches is how many packets it becomes at the next switch, which is 1 unless a tree branches there.
	Branches int
	// Seen says that a port's scheme has seen the packet, or has forgotten its flow because of it.
	Seen bool
	// The packet came At, had been sent or dropped by Left, and is Due at the next node.
	At, Left, Due units.Time
	Fate          Fate
	Before, After Fields
	// Why is what the scheme or its node had to say, and Later what the queue and the link then did.
	Why, Later []string
	// A port has the two states, and a source the two rates.
	StateBefore, StateAfter     scheme.State
	AllowedBefore, AllowedAfter units.Rate
}

// Explain adds a sentence to Why.
func (s *Step) Explain(format string, args ...any) {
	s.Why = append(s.Why, fmt.Sprintf(format, args...))
}
