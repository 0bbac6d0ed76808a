package decbit

import (
	"time"

	"fairnet/internal/schemes/reason"
	"fairnet/scheme"
	"fairnet/units"
)

// firstTimeout serves until a round trip has been measured.
const firstTimeout = time.Second

type source struct {
	peak   units.Rate
	window window
	flight flight
	// roundTrip is smoothed, and 0 before the first sample.
	roundTrip time.Duration

	// reported is window / round trip, as it stood at the last decision.
	reported    units.Rate
	sentBytes   units.Size
	sentPackets int64
}

func newSource(config scheme.SourceConfig) scheme.Source {
	return &source{peak: config.Demand.Peak, window: window{size: max(config.Values.Float("window"), 1)}}
}

func (s *source) Open() bool { return s.peak > 0 && s.flight.outstanding < s.window.packets() }

func (s *source) Pace() units.Rate { return s.peak }

func (s *source) Stamp(packet scheme.Packet) {
	if packet.Explain != nil {
		s.explainStamp(packet)
	}
	if packet.Control {
		return
	}
	s.flight.send(packet.Sequence, packet.Now)
	s.window.mostOutstanding = max(s.window.mostOutstanding, s.flight.outstanding)
	s.sentBytes += packet.Size
	s.sentPackets++
}

// Feedback takes a round trip even from an answer that came too late. Otherwise a path that has
// grown slower would time out for ever.
func (s *source) Feedback(answer scheme.Packet, roundTrip time.Duration) {
	if answer.Control {
		reason.Say(answer, "The answer to a probe only shows that the path works.")
		return
	}
	if s.roundTrip == 0 {
		s.roundTrip = max(roundTrip, time.Microsecond)
		s.report()
	}
	s.roundTrip += (roundTrip - s.roundTrip) / 8
	if !s.flight.settle(answer.Sequence) {
		reason.Say(answer, "The packet has been counted already, by an earlier answer or by its timeout, so the window stays.")
		return
	}
	if s.window.acknowledge(answer.Congested, answer.Explain) {
		s.report()
	}
}

func (s *source) Deadline() units.Time {
	if s.roundTrip == 0 {
		return s.flight.oldestSentAt().Add(firstTimeout)
	}
	return s.flight.oldestSentAt().Add(2 * s.roundTrip)
}

// Tick gives up on overdue packets, and counts each as a set bit.
func (s *source) Tick(now units.Time) {
	for s.flight.outstanding > 0 && s.Deadline() <= now {
		s.flight.settle(s.flight.oldest)
		if s.window.acknowledge(true, nil) {
			s.report()
		}
	}
}

func (s *source) report() {
	meanSize := s.sentBytes / units.Size(max(s.sentPackets, 1))
	s.reported = (meanSize * units.Size(s.window.packets())).Per(s.roundTrip)
}

func (s *source) SetDemand(demand scheme.Demand, _ units.Time) { s.peak = demand.Peak }

func (s *source) Allowed() units.Rate { return min(s.reported, s.peak) }
