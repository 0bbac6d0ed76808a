package tcpmodel

import (
	"math"
	"time"

	"fairnet/internal/schemes/reason"
	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

// Windows, in packets. The first is that of RFC 6928, and the largest stands for the receiver's.
const (
	firstWindow    = 10
	leastThreshold = 2
	largestWindow  = 1 << 20
)

// sender is the source half of both models.
type sender struct {
	control control
	window  window
	flight  flight
	timer   timer
	ecn     bool
	peak    units.Rate

	// sent is the newest data packet, and filled the newest that found the window in full use.
	sent, filled wire.Sequence
	// reduced is the newest packet that left before the last reduction. Up to it, a loss or a mark is old news.
	reduced wire.Sequence
	// recovery is nil unless a reduction is under way.
	recovery *recovery
	// timedOut says that nothing has arrived since the last timeout.
	timedOut bool
	// uncounted packets arrived beyond a hole. They open the window only once that is filled.
	uncounted int
	// owed counts the lost packets that are yet to be sent again.
	owed          int
	retransmitted int64

	// packetSize is a moving mean, in bytes.
	packetSize float64
	// reported is window / round trip. It is worked out again once a packet after reportedAt is answered.
	reported   units.Rate
	reportedAt wire.Sequence
}

func newSender(config scheme.SourceConfig, c control) *sender {
	return &sender{
		control: c, window: window{size: firstWindow, threshold: math.Inf(1)},
		timer: timer{floor: timeoutMargin(config.Values), timeout: firstTimeout, startedAt: config.Now},
		ecn:   config.Values.Bool("ecn"), peak: config.Demand.Peak, packetSize: float64(config.Network.PacketSize),
	}
}

func (s *sender) Open() bool {
	if s.recovery != nil {
		return len(s.flight) < s.recovery.limit
	}
	return len(s.flight) < int(s.window.size)
}

func (s *sender) Pace() units.Rate { return s.peak }

func (s *sender) Stamp(packet scheme.Packet) {
	// No port takes part, even where the model is the scenario's algorithm.
	if packet.Outside = true; packet.Control {
		reason.Say(packet, "The source has no data to send, so it probes.")
		return
	}
	if len(s.flight) == 0 {
		if packet.Now > s.timer.deadline() {
			s.window.size = min(s.window.size, firstWindow) // It has been idle (RFC 5681, section 4.1).
			reason.Say(packet, "The source has been idle, so it starts again from at most its first window.")
		}
		s.timer.startedAt = packet.Now
	}
	if s.owed > 0 {
		s.owed--
		s.retransmitted++
		reason.Say(packet, "This packet takes the place of one that was lost.")
	} else {
		packet.Markable = s.ecn // A retransmission never is (RFC 3168, section 6.1.5).
	}
	if packet.Explain != nil {
		s.explainStamp(packet)
	}
	if s.recovery != nil {
		s.recovery.sent++
	}
	s.sent, s.flight = packet.Sequence, append(s.flight, inFlight{sequence: packet.Sequence})
	if !s.Open() || s.window.slowStart() && float64(2*len(s.flight)) > s.window.size {
		s.filled = s.sent
	}
	s.packetSize += (float64(packet.Size) - s.packetSize) / 16
}

func (s *sender) Feedback(answer scheme.Packet, roundTrip time.Duration) {
	if answer.Control {
		reason.Say(answer, "The answer to a probe only shows that the path works.")
		return
	}
	// An answer names its packet's time of sending, as with timestamps, so even a late one is a sound sample.
	s.timer.measure(roundTrip)
	before, window := len(s.flight), s.window
	arrived, lost, newestLost := s.flight.settle(answer.Header)
	if arrived == 0 {
		reason.Say(answer, "The answer confirms no packet that is still in flight, so the window stays.")
		return
	}
	s.timer.startedAt, s.timedOut, s.owed = answer.Now, false, s.owed+lost
	if answer.Explain != nil {
		answer.Explain("The answer confirms %s, and shows %d to be lost.", reason.Count(arrived, "packet"), lost)
	}
	news := answer.Sequence.After(s.reduced)
	if news {
		s.recovery = nil
	}
	if lost > 0 && newestLost.After(s.reduced) || answer.Congested && news {
		s.reduce(false)
		s.window.size, s.recovery = s.window.threshold, &recovery{before: before}
		if answer.Explain != nil {
			s.explainCut(answer, window, lost > 0 && newestLost.After(s.reduced))
		}
	}
	if r := s.recovery; r != nil {
		if r.hear(arrived, len(s.flight), int(s.window.size)); r.sent == 0 && s.owed > 0 {
			r.limit = max(r.limit, len(s.flight)+1) // The fast retransmission does not wait.
		}
		if answer.Explain != nil {
			answer.Explain("Recovery spreads the reduction over a round trip (RFC 6937): %d may be in flight now, on the way to %d.", r.limit, int(s.window.size))
		}
	} else if s.uncounted += arrived; !s.flight.hasHole() {
		rule := s.control.grow(&s.window, arrival{
			now: answer.Now, packets: float64(s.uncounted), unused: answer.Sequence.After(s.filled),
			answered: answer.Sequence, sent: s.sent, roundTrip: roundTrip, smoothed: s.timer.smoothed,
		})
		s.window.size, s.uncounted = min(s.window.size, largestWindow), 0
		if answer.Explain != nil {
			answer.Explain("%s The window goes from %.3f to %.3f packets.", rule, window.size, s.window.size)
		}
	} else {
		reason.Say(answer, "An earlier packet is not confirmed yet, so the window waits for that hole to be filled.")
	}
	if answer.Sequence.After(s.reportedAt) {
		s.report()
	}
	s.keepMarksNear(answer.Sequence)
}

// reduce sets the threshold from the whole packets that the window let out.
func (s *sender) reduce(timeout bool) {
	s.window.threshold = max(s.control.backOff(math.Floor(s.window.size), timeout), leastThreshold)
	s.reduced, s.uncounted = s.sent, 0
}

// keepMarksNear moves old marks along, since numbers wrap and one that is left behind would come to seem new.
func (s *sender) keepMarksNear(answered wire.Sequence) {
	for _, mark := range [...]*wire.Sequence{&s.reduced, &s.filled} {
		if oldest := answered - 1<<30; oldest.After(*mark) {
			*mark = oldest
		}
	}
}

func (s *sender) Deadline() units.Time {
	if len(s.flight) == 0 {
		return units.Never
	}
	return s.timer.deadline()
}

// Tick is a retransmission timeout: all that is in flight is given up, and slow start begins from one packet.
func (s *sender) Tick(now units.Time) {
	if now < s.Deadline() {
		return
	}
	if !s.timedOut {
		s.reduce(true)
	}
	s.owed += len(s.flight)
	s.window.size, s.flight, s.recovery, s.reduced, s.timedOut = 1, s.flight[:0], nil, s.sent, true
	s.timer.backOff()
	s.timer.startedAt = now
	s.report()
}

func (s *sender) report() {
	if s.reportedAt = s.sent; s.timer.smoothed > 0 {
		s.reported = s.TCP().Window.Per(s.timer.smoothed)
	}
}

func (s *sender) SetDemand(demand scheme.Demand, _ units.Time) { s.peak = demand.Peak }

func (s *sender) Allowed() units.Rate { return min(s.reported, s.peak) }

func (s *sender) TCP() scheme.TCPState {
	return scheme.TCPState{
		Window: units.Size(math.Round(math.Floor(s.window.size) * s.packetSize)), RoundTrip: s.timer.smoothed, Retransmitted: s.retransmitted,
	}
}
