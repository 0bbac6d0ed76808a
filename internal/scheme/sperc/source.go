package sperc

import (
	"time"

	"fairnet/internal/scheme"
	"fairnet/internal/spec"
	"fairnet/internal/units"
	"fairnet/wire"
)

// source keeps one control packet going round.
type source struct {
	peak, allowed units.Rate
	round         time.Duration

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
		clear(s.returned)
	}
	copy(packet.Extra, s.returned)
	packet.Explicit = s.peak
	s.away, s.sequence, s.controlAt = true, packet.Sequence, packet.Now.Add(2*s.round)
}

func (s *source) Feedback(answer scheme.Packet, _ time.Duration) {
	if !answer.Control || !s.away || answer.Sequence != s.sequence {
		return
	}
	copy(s.returned, answer.Extra)
	s.allowed, s.away, s.controlAt = min(granted(answer.Header), s.peak), false, answer.Now
}

func (s *source) SetDemand(demand spec.Demand, _ units.Time) {
	s.peak, s.allowed = demand.Peak, min(s.allowed, demand.Peak)
}

func (s *source) Allowed() units.Rate { return s.allowed }
