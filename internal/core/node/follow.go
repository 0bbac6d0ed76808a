package node

import (
	"cmp"
	"slices"
	"time"

	"fairnet/internal/core/config"
	"fairnet/internal/core/sample"
	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

// Follower picks the packets to follow. No packet is marked for it, since that would change the run.
// Instead it keeps the earliest trips that it has seen. Whatever was lost or reordered on the way, those
// include every trip that is among the earliest of all.
type Follower struct {
	config.Follow
	earliest []sample.Trip
}

// Picks reports whether a trip is among the earliest so far.
func (f *Follower) Picks(trip sample.Trip) bool {
	if trip.Sent < f.From {
		return false
	}
	place, taken := slices.BinarySearchFunc(f.earliest, trip, f.compareTurns)
	switch {
	case place >= f.Trips, taken && f.earliest[place].Compare(trip) < 0:
		return false
	case taken:
		f.earliest[place] = trip
	default:
		f.earliest = slices.Insert(f.earliest[:min(len(f.earliest), f.Trips-1)], place, trip)
	}
	return true
}

// Spans reports whether a packet left in the time that the earliest trips so far cover.
func (f *Follower) Spans(trip sample.Trip) bool {
	return trip.Sent >= f.From && (len(f.earliest) < f.Trips || trip.Compare(f.earliest[f.Trips-1]) <= 0)
}

// Picked lists the earliest trips so far, in order.
func (f *Follower) Picked() []sample.Trip { return f.earliest }

// compareTurns orders trips, and finds two equal if only one of them may be followed.
func (f *Follower) compareTurns(a, b sample.Trip) int {
	if f.Every == 0 {
		return a.Compare(b)
	}
	return cmp.Compare(a.Sent.Sub(f.From)/f.Every, b.Sent.Sub(f.From)/f.Every)
}

func tripOf(h *wire.Header, now units.Time) sample.Trip {
	age := time.Duration(int32(wire.ClockAt(now)-h.Sent)) * time.Microsecond
	return sample.Trip{Sent: (now - now%units.Time(time.Microsecond)).Add(-age), Incarnation: h.Incarnation, Sequence: h.Sequence}
}

// Follows reports whether a packet is of the followed flow, and so worth a call of BeginStep.
func (s *Shared) Follows(p *Packet) bool { return s.Follower != nil && p.Flow == s.Follower.Flow }

// BeginStep gives a packet a Step, if it is on a trip that is followed.
func (s *Shared) BeginStep(p *Packet, action sample.Action, node int32, now units.Time) (begun bool) {
	trip := tripOf(&p.Header, now)
	switch {
	case p.Type == wire.Notice:
		// Any packet may cause a notice, which therefore takes no trip's place.
		begun = s.Follower.Spans(trip)
	case p.Ask || p.Type != wire.Forward:
		begun = s.Follower.Picks(trip)
	}
	if !begun {
		return false
	}
	p.Step = &sample.Step{
		Trip: trip, Action: action, Node: node, Hop: p.Hop, Control: p.Control, Last: p.Last, At: now, Left: units.Never,
		Made: action == sample.Send, Branches: 1, Before: sample.FieldsOf(&p.Header),
	}
	p.explain = p.Step.Explain
	return true
}

// EndStep reports a packet's step, if it has one, as the node lets go of the packet.
func (s *Shared) EndStep(p *Packet, fate sample.Fate, now units.Time) {
	if p.Step != nil {
		s.endStep(p, fate, now)
	}
}

func (s *Shared) endStep(p *Packet, fate sample.Fate, now units.Time) {
	step := p.Step
	step.Fate, step.After, step.Notice = fate, sample.FieldsOf(&p.Header), p.Type == wire.Notice || p.Type == wire.Waiting
	if fate == sample.Merged {
		step.After = step.Before // The packet may have become the answer of another trip.
	}
	// A packet that has been on the wire has its Left already.
	step.Left, step.Due = min(step.Left, now), now
	s.Report.Steps = append(s.Report.Steps, *step)
	p.Step, p.explain = nil, nil
}

// Because gives a node's own reason, if the packet is followed.
func (p *Packet) Because(sentence string) {
	if p.Step != nil {
		p.Step.Why = append(p.Step.Why, sentence)
	}
}

// Later tells what a queue or a link did after the scheme had its turn, if the packet is followed.
func (p *Packet) Later(sentence string) {
	if p.Step != nil {
		p.Step.Later = append(p.Step.Later, sentence)
	}
}

// ForScheme is the packet as a scheme sees it.
func (p *Packet) ForScheme(now units.Time) scheme.Packet {
	return scheme.Packet{Header: &p.Header, Size: p.Size, Now: now, Explain: p.explain}
}
