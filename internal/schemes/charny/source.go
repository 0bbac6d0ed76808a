package charny

import (
	"cmp"
	"time"

	"fairnet/internal/schemes/reason"
	"fairnet/scheme"
	"fairnet/units"
)

// source keeps the stamp, which asks, apart from the allowed rate, which follows only what was granted.
type source struct {
	// peak is a whole number of steps, times the weight.
	peak, step units.Rate
	weight     float64
	// demand is the peak for each unit of weight, as stamps are.
	demand  units.Rate
	stamp   units.Rate // ρ
	limited bool       // u
	cautiousRate
}

func newSource(config scheme.SourceConfig) scheme.Source {
	s := &source{step: config.Values.Rate("rate_step")}
	s.allowed = inSteps(config.Demand.Initial, s.step, cmp.Or(config.Demand.Weight, 1))
	s.delay = config.Values.Duration("increase_delay")
	s.SetDemand(config.Demand, config.Now)
	if isHopByHop(config.Values) {
		return &notifiedSource{source: s}
	}
	return s
}

func (s *source) stampDemand() { s.stamp, s.limited = s.demand, s.demand.Finite() }

func (s *source) Stamp(packet scheme.Packet) {
	if packet.Stamp, packet.Limited = s.stamp, s.limited; packet.Explain != nil {
		s.explainStamp(packet)
	}
}

func (s *source) Feedback(answer scheme.Packet, _ time.Duration) {
	asksAgain := !answer.Limited || answer.Stamp > s.demand
	if asksAgain {
		s.stampDemand()
	} else {
		s.stamp, s.limited = answer.Stamp, false
	}
	if granted := s.rateFor(answer.Stamp, answer.FlowWeight()); answer.Limited && granted.Finite() {
		if s.grant(granted, answer.Now); answer.Explain != nil {
			s.explainGrant(answer, granted)
		}
	} else if answer.Explain != nil {
		s.explainNoLimit(answer)
	}
	if answer.Explain != nil && asksAgain {
		answer.Explain("It will stamp its demand again, which is %s.", reason.Rate(s.demand))
	} else if answer.Explain != nil {
		answer.Explain("It will stamp ρ = %s with the u-bit clear, to learn whether that limit still holds.", reason.Rate(s.stamp))
	}
}

// rateFor is the rate that a stamp stands for. The weight is the one that the ports saw with it, which
// may have changed since.
func (s *source) rateFor(stamp units.Rate, weight float64) units.Rate {
	if stamp == s.demand && weight == s.weight {
		return s.peak // Dividing and multiplying again would round.
	}
	return min(stamp*units.Rate(weight), s.peak)
}

func (s *source) SetDemand(demand scheme.Demand, _ units.Time) {
	weight := cmp.Or(demand.Weight, 1)
	if peak := inSteps(demand.Peak, s.step, weight); peak != s.peak || weight != s.weight {
		s.peak, s.weight, s.demand = peak, weight, (demand.Peak / units.Rate(weight)).Truncate(s.step)
		s.stampDemand()
		s.lowerTo(s.peak)
	}
}
