package gmm

import (
	"time"

	"fairnet/internal/schemes/reason"
	"fairnet/scheme"
	"fairnet/units"
)

type source struct {
	demand  scheme.Demand
	allowed units.Rate // AR
}

func newSource(config scheme.SourceConfig) scheme.Source {
	s := &source{demand: config.Demand}
	s.adopt(config.Demand.Initial)
	return s
}

func (s *source) Stamp(packet scheme.Packet) {
	if packet.Control {
		packet.Current, packet.Minimum, packet.Explicit = s.allowed, s.demand.Min, s.demand.Peak
	}
	if packet.Explain != nil && packet.Control {
		packet.Explain("The RM packet carries the source's current rate, CR = %v, and its minimum, MR = %v. The explicit rate ER starts at the peak, which is %s.",
			packet.Current, packet.Minimum, reason.Rate(packet.Explicit))
	}
}

func (s *source) Feedback(answer scheme.Packet, _ time.Duration) {
	if answer.Control && answer.Explicit.Finite() {
		if s.adopt(answer.Explicit); answer.Explain != nil {
			s.explain(answer)
		}
	}
}

func (s *source) SetDemand(demand scheme.Demand, _ units.Time) {
	s.demand = demand
	s.adopt(s.allowed)
}

// adopt keeps to today's demand, which an answer to an older RM packet may not.
func (s *source) adopt(rate units.Rate) { s.allowed = min(max(rate, s.demand.Min), s.demand.Peak) }

func (s *source) Allowed() units.Rate { return s.allowed }
