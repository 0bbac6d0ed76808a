package linkcontrol

import (
	"cmp"
	"time"

	"fairnet/internal/schemes/weightfield"
	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

// A packet carries its source's rate in Current, the control field in Explicit, and the weight in
// Extra. Stamp holds the peak, which is 0 while the flow only listens.
type source struct {
	demand  scheme.Demand
	control units.Rate
	heard   bool
}

func newSource(config scheme.SourceConfig) scheme.Source { return &source{demand: config.Demand} }

func (s *source) Stamp(packet scheme.Packet) {
	packet.Current, packet.Explicit, packet.Stamp = s.Allowed(), units.Unlimited, s.demand.Peak
	if weightfield.Put(packet.Extra, s.demand.Weight); packet.Explain != nil {
		packet.Explain("The source says that it sends at %v. The control field (explicit) starts unlimited, for the ports to lower, and the stamp holds the peak.", packet.Current)
	}
}

func (s *source) Feedback(answer scheme.Packet, _ time.Duration) {
	if answer.Explicit.Finite() {
		if s.control, s.heard = min(answer.Explicit, fastest), true; answer.Explain != nil {
			s.explain(answer)
		}
	}
}

// SetDemand keeps the control: as in the thesis, a talk spurt starts at the rate last heard. A
// listener also keeps its weight, so that a policing port knows what that rate will be.
func (s *source) SetDemand(demand scheme.Demand, _ units.Time) {
	demand.Weight = cmp.Or(demand.Weight, s.demand.Weight)
	s.demand = demand
}

func (s *source) Allowed() units.Rate {
	if !s.heard {
		return min(s.demand.Initial, s.demand.Peak)
	}
	return min(units.Rate(s.demand.Weight)*s.control, s.demand.Peak)
}

// granted ignores a listener's peak of 0, because it may start to talk at any moment.
func granted(answer *wire.Header) (units.Rate, bool) {
	weight := weightfield.At(answer.Extra)
	if weight == 0 || !answer.Explicit.Finite() {
		return 0, false
	}
	return min(units.Rate(weight)*min(answer.Explicit, fastest), cmp.Or(answer.Stamp, units.Unlimited)), true
}
