package sperc

import (
	"time"

	"fairnet/internal/schemes/reason"
	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

// source keeps one control packet going round.
type source struct {
	peak, allowed units.Rate
	round         time.Duration
	budget        budget
	asPublished   bool
	// shortest is the least round trip seen, and late counts the slow answers in a row.
	shortest time.Duration
	late     int

	// returned is the slots as they last came back.
	returned slots
	// away says that the packet numbered sequence is on its way.
	away      bool
	sequence  wire.Sequence
	controlAt units.Time
}

func newSource(config scheme.SourceConfig) scheme.Source {
	return &source{
		peak: config.Demand.Peak, allowed: min(config.Demand.Initial, config.Demand.Peak),
		budget: budgetOf(config.Values, config.Network), asPublished: config.Values.Bool("as_published"), shortest: units.Forever,
		round: roundOf(config.Values, config.Network), returned: make(slots, config.Hops*slotSize), controlAt: config.Now,
	}
}

func (s *source) ControlAt() units.Time { return s.controlAt }

func (s *source) Stamp(packet scheme.Packet) {
	if !packet.Control {
		return
	}
	if s.away && !packet.Last {
		// Two rounds have passed, so the ports have forgotten the old slots.
		if clear(s.returned); packet.Explain != nil {
			packet.Explain("The last control packet has not come back in two rounds, so the source clears the slots.")
		}
	}
	copy(packet.Extra, s.returned)
	if packet.Explicit = s.peak; packet.Explain != nil {
		packet.Explain("The control packet goes out with the allocations in its slots, %v, and the peak, which is %s.", s.returned, reason.Rate(s.peak))
	}
	s.away, s.sequence, s.controlAt = true, packet.Sequence, packet.Now.Add(2*s.round)
}

func (s *source) Feedback(answer scheme.Packet, roundTrip time.Duration) {
	if !answer.Control {
		return
	}
	before := s.allowed
	if s.away && answer.Sequence == s.sequence {
		copy(s.returned, answer.Extra)
		s.allowed, s.away = min(granted(answer.Header), s.peak), false
		s.controlAt = answer.Now.Add(max(s.budget.gap(answer.Size, s.allowed)-roundTrip, 0))
		if answer.Explain != nil {
			answer.Explain("The slots hold the allocations %v. The source sends at the least of them and its peak: %v.", s.returned, s.allowed)
		}
	} else if answer.Explain != nil {
		answer.Explain("The source is no longer waiting for this control packet, so it does not read the slots.")
	}
	// Amended: a queue that holds packets for over a round makes ports forget flows and grant too
	// much, which keeps the queue full for good.
	if !s.asPublished && s.queued(roundTrip) {
		if s.allowed = min(s.allowed, before/2); answer.Explain != nil {
			answer.Explain("Amended: this answer and the one before took longer than a round, so the rate is held to half of what it was, %v.", before/2)
		}
	}
}

// queued reports whether this answer and the one before both waited in a queue that outlasts a round.
func (s *source) queued(roundTrip time.Duration) bool {
	s.shortest = min(s.shortest, roundTrip)
	if s.late++; roundTrip <= max(s.round, 2*s.shortest) {
		s.late = 0
	}
	return s.late >= 2
}

func (s *source) SetDemand(demand scheme.Demand, _ units.Time) {
	s.peak, s.allowed = demand.Peak, min(s.allowed, demand.Peak)
}

func (s *source) Allowed() units.Rate { return s.allowed }
