package rcp

import (
	"time"

	"fairnet/internal/schemes/reason"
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
	if packet.Explain != nil {
		packet.Explain("The source asks for its peak, which is %s.", reason.Rate(s.peak))
		if s.loop > 0 {
			packet.Explain("It tells the ports its control loop, %v, for their average d.", s.loop)
		}
	}
}

func (s *source) Feedback(answer scheme.Packet, roundTrip time.Duration) {
	s.loop = roundTrip + s.controlInterval
	if rate, known := granted(answer.Header); known {
		if s.rate = rate; answer.Explain != nil {
			answer.Explain("The least R on the path, or else the peak, is %v, so the source sends at %v.", rate, s.Allowed())
		}
	}
}

func (s *source) SetDemand(demand scheme.Demand, _ units.Time) { s.peak = demand.Peak }

func (s *source) Allowed() units.Rate { return min(s.rate, s.peak) }
