package gafni

import (
	"time"

	"fairnet/internal/schemes/reason"
	"fairnet/internal/schemes/weightfield"
	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

type source struct {
	demand scheme.Demand
	rate   units.Rate // r
	round  wire.Sequence
	// waiting is set from a round's first packet until its first answer.
	waiting bool
}

func newSource(config scheme.SourceConfig) scheme.Source { return &source{demand: config.Demand} }

func (s *source) Stamp(packet scheme.Packet) {
	if !packet.Control {
		return
	}
	if !s.waiting {
		s.round, s.waiting = packet.Sequence, true
	}
	if packet.Explain != nil {
		s.explainStamp(packet)
	}
	packet.Current, packet.Explicit = s.rate, s.demand.Peak
	weightfield.Put(packet.Extra, s.weight())
	putRound(packet.Header, s.round)
}

// weight is 0 for a flow that wants nothing, so that the ports keep no headroom for it.
func (s *source) weight() float64 {
	if s.demand.Peak == 0 {
		return 0
	}
	return s.demand.Weight
}

func (s *source) Feedback(answer scheme.Packet, _ time.Duration) {
	if s.waiting && answer.Control && roundOf(answer.Header) == s.round && answer.Explicit.Finite() {
		s.rate, s.waiting = min(answer.Explicit, s.demand.Peak), false
		reason.Say(answer, "This is the round's first answer, which the ports have recorded, so the source takes the proposal as its rate.")
	} else {
		reason.Say(answer, "The source has had this round's answer already, so its rate stays.")
	}
}

func (s *source) explainStamp(packet scheme.Packet) {
	if s.round == packet.Sequence {
		packet.Explain("The source begins round %d.", s.round)
	} else {
		packet.Explain("Round %d has no answer yet, so the source repeats its question.", s.round)
	}
	packet.Explain("Its rate is r = %v and its weight %g. The proposal (explicit) starts at the peak, which is %s.",
		s.rate, s.weight(), reason.Rate(s.demand.Peak))
}

func (s *source) SetDemand(demand scheme.Demand, _ units.Time) {
	s.demand, s.rate = demand, min(s.rate, demand.Peak)
}

func (s *source) Allowed() units.Rate { return s.rate }
