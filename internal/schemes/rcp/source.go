package rcp

import (
	"time"

	"fairnet/internal/spec"
	"fairnet/scheme"
	"fairnet/units"
)

type source struct {
	peak, rate            units.Rate
	controlInterval, loop time.Duration
}

func newSource(config scheme.SourceConfig) scheme.Source {
	return &source{peak: config.Demand.Peak, rate: config.Demand.Initial, controlInterval: config.Network.ControlInterval}
}

func (s *source) SetControlInterval(interval time.Duration) { s.controlInterval = interval }

func (s *source) Stamp(packet scheme.Packet) {
	packet.Explicit = s.peak
	putLoop(packet.Header, s.loop)
}

func (s *source) Feedback(answer scheme.Packet, roundTrip time.Duration) {
	s.loop = roundTrip + s.controlInterval
	if rate, known := granted(answer.Header); known {
		s.rate = rate
	}
}

func (s *source) SetDemand(demand spec.Demand, _ units.Time) { s.peak = demand.Peak }

func (s *source) Allowed() units.Rate { return min(s.rate, s.peak) }
