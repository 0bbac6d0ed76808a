package guard

import (
	"time"

	"fairnet/internal/schemes/registry"
	"fairnet/scheme"
	"fairnet/units"
)

type source struct {
	watched
	half scheme.Source
	// allowed is the last good rate, which stands after a failure. fastest is the most that is taken for good.
	allowed, fastest units.Rate
	peak             units.Rate
	windowed         bool
}

// A rate that is above both of these has run away. The virtual clock would never get through its packets.
const (
	mostLineRates            = 1000
	surelyMeant   units.Rate = 100e9
)

// NewSource makes a scheme's source half. Find its optional parts with As.
func (g *Guard) NewSource(d *scheme.Descriptor, config scheme.SourceConfig, site Site) scheme.Source {
	if registry.BuiltIn(d) {
		return d.NewSource(config)
	}
	site.scheme = d.Name
	s := &source{
		watched: watched{g, site}, peak: config.Demand.Peak, windowed: d.Signal == scheme.Acknowledged,
		fastest: max(mostLineRates*config.LineRate, surelyMeant, config.Demand.Initial),
	}
	config.Log = s.log
	if s.run(func() { s.half = d.NewSource(config) }) && s.half == nil {
		g.fail("NewSource returned nil")
	}
	return s
}

func (s *source) inner() any { return s.half }

func (s *source) Stamp(packet scheme.Packet) {
	s.lend(packet.Header, "Stamp", func() { s.half.Stamp(packet) })
}

func (s *source) Feedback(answer scheme.Packet, roundTrip time.Duration) {
	s.run(func() { s.half.Feedback(answer, roundTrip) })
}

func (s *source) SetDemand(demand scheme.Demand, now units.Time) {
	s.peak = demand.Peak
	s.run(func() { s.half.SetDemand(demand, now) })
}

func (s *source) Allowed() units.Rate {
	var rate units.Rate
	if s.run(func() { rate = s.half.Allowed() }) {
		s.guard.require(rate, "Allowed", "returned")
		if asked := s.peak.Finite() && rate <= s.peak; !rate.Finite() || rate > s.fastest && !asked && !s.windowed {
			s.guard.fail("the allowed rate has run away to %gbit/s, which is over %d times the capacity of the flow's first link", float64(rate), mostLineRates)
		}
	}
	if !s.guard.failed {
		s.allowed = rate
	}
	return s.allowed
}

func (s *source) SetControlInterval(interval time.Duration) {
	s.run(func() { s.half.(scheme.IntervalWatcher).SetControlInterval(interval) })
}

func (s *source) Deadline() units.Time { return deadlineOf(&s.watched, s.half) }

func (s *source) Tick(now units.Time) { tick(&s.watched, s.half, now) }

func (s *source) ControlAt() (at units.Time) {
	if !s.run(func() { at = s.half.(scheme.Circulator).ControlAt() }) {
		return units.Never
	}
	return at
}

func (s *source) Open() (open bool) {
	return s.run(func() { open = s.half.(scheme.Window).Open() }) && open
}

func (s *source) Pace() (pace units.Rate) {
	if s.run(func() { pace = s.half.(scheme.Window).Pace() }) {
		s.guard.require(pace, "Pace", "returned")
	}
	if s.guard.failed {
		return 0
	}
	return pace
}

func (s *source) TCP() (state scheme.TCPState) {
	s.run(func() { state = s.half.(scheme.TCPSource).TCP() })
	return state
}
