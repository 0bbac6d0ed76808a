package tcpmodel

import (
	"math"
	"slices"
	"testing"
	"time"

	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

// path carries a sender's packets a round trip at a time, with no limit on its rate.
type path struct {
	*sender
	now       units.Time
	roundTrip time.Duration
	sequence  wire.Sequence
	onTheWay  []*wire.Header
}

func newPath(descriptor *scheme.Descriptor) *path {
	config := scheme.SourceConfig{Values: descriptor.Defaults(), Network: scheme.DefaultNetwork(), Demand: scheme.Demand{Peak: units.Unlimited}}
	p := &path{sender: descriptor.NewSource(config).(*sender), roundTrip: 100 * time.Millisecond}
	p.fill()
	return p
}

func (p *path) fill() {
	for p.Open() {
		p.sequence++
		header := &wire.Header{Sequence: p.sequence, Extra: make([]byte, wire.ReceiptSize)}
		p.Stamp(scheme.Packet{Header: header, Size: 1200, Now: p.now})
		p.onTheWay = append(p.onTheWay, header)
	}
}

// round answers what is on its way, but for the packets at the given places, and returns how many are sent meanwhile.
func (p *path) round(lost ...int) int {
	arriving := p.onTheWay
	p.now, p.onTheWay = p.now.Add(p.roundTrip), nil
	for i, header := range arriving {
		if !slices.Contains(lost, i) {
			p.Feedback(scheme.Packet{Header: header, Now: p.now}, p.roundTrip)
			p.fill()
		}
	}
	return len(p.onTheWay)
}

func TestRenoDoublesHalvesOnceForAWindowAndThenAddsOne(t *testing.T) {
	p := newPath(Reno)
	sent := []int{p.round(), p.round(), p.round(0, 1, 20), p.round(), p.round(), p.round()}
	// Two packets left before the loss showed, so recovery lasts into the next round.
	if want := []int{20, 40, 20, 20, 21, 22}; !slices.Equal(sent, want) || p.retransmitted != 3 {
		t.Errorf("sent %v, of which %d again; want %v and 3", sent, p.retransmitted, want)
	}
}

func TestAPacketThatTwoOthersPassIsNotLost(t *testing.T) {
	for passedBy, want := range map[int]int64{2: 0, 3: 1} {
		p := newPath(Reno)
		p.onTheWay = slices.Insert(p.onTheWay[1:], passedBy, p.onTheWay[0])
		if p.round(); p.retransmitted != want {
			t.Errorf("passed by %d, it was sent again %d times", passedBy, p.retransmitted)
		}
	}
}

func TestTimeoutsDoubleAndLowerTheThresholdOnce(t *testing.T) {
	p := newPath(Reno)
	p.round()
	p.round()
	for _, want := range []time.Duration{300 * time.Millisecond, 600 * time.Millisecond, 1200 * time.Millisecond} {
		waited := p.Deadline().Sub(p.now)
		p.now, p.onTheWay = p.Deadline(), nil
		p.Tick(p.now)
		if p.fill(); waited != want || len(p.onTheWay) != 1 || p.window.threshold != 20 {
			t.Errorf("after %v, not %v, it sent %d packets, with %+v", waited, want, len(p.onTheWay), p.window)
		}
	}
	if sent, want := []int{p.round(), p.round(), p.round(), p.round(), p.round()}, []int{2, 4, 8, 16, 20}; !slices.Equal(sent, want) {
		t.Errorf("then it sent %v, not %v", sent, want)
	}
}

func TestCubicFollowsItsCurve(t *testing.T) {
	p := newPath(Cubic)
	for range 6 {
		p.round()
	}
	if sent := p.round(0); sent < 447 || sent > 449 {
		t.Fatalf("a loss left %d of 640 packets", sent)
	}
	k := math.Cbrt(640 * 0.3 / 0.4)
	for round := range 150 {
		want := 640 + 0.4*math.Pow(0.1*float64(round)-k, 3)
		if sent := float64(p.round()); math.Abs(sent/want-1) > 0.015 {
			t.Fatalf("in round %d it sent %g, not %.0f", round, sent, want)
		}
	}
}

// RFC 9438 tabulates the mean window under one loss in every 1/p packets. At 10 ms it is Reno's.
func TestCubicHasTheMeanWindowsOfItsRFC(t *testing.T) {
	for roundTrip, want := range map[time.Duration]float64{100 * time.Millisecond: 187, 10 * time.Millisecond: 120} {
		const every, warm, measured = 10_000, 20, 60
		p, rounds := newPath(Cubic), 0
		p.roundTrip = roundTrip
		for p.sequence < every*(warm+measured) {
			if p.round(slices.IndexFunc(p.onTheWay, func(h *wire.Header) bool { return h.Sequence%every == 0 })); p.sequence > every*warm {
				rounds++
			}
		}
		// The table leaves out fast convergence, which costs a lone flow a little.
		if mean := every * measured / float64(rounds); math.Abs(mean/want-1) > 0.15 {
			t.Errorf("at %v the mean window is %.0f, not %g", roundTrip, mean, want)
		}
	}
}

func TestCubicLeavesSlowStartWhenTheRoundTripStaysLonger(t *testing.T) {
	p := newPath(Cubic)
	p.round()
	p.roundTrip += 20 * time.Millisecond
	for range 7 {
		p.round()
	}
	if p.window.slowStart() || p.window.size > 100 {
		t.Errorf("%+v", p.window)
	}
}
