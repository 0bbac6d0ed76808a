package switchd

import (
	"testing"
	"time"

	"fairnet/internal/core/node"
	"fairnet/internal/spec"
	"fairnet/units"
	"fairnet/wire"
)

// offerEachKind sends data, a probe and an answer in turn, 2 ms apart.
func (r *rig) offerEachKind(packets units.Time) {
	for n := range packets {
		r.offer(2*(n+1)*ms, func(p *node.Packet) {
			if p.Control = n%3 == 1; n%3 == 2 {
				p.Type = wire.Feedback
			}
		})
	}
	r.runTo(units.Never)
}

func TestFaultsTouchOnlyThePacketsThatTheyAreOn(t *testing.T) {
	const each = 300
	for on, want := range map[spec.Packets][3]bool{
		spec.AllPackets: {true, true, true}, spec.DataPackets: {true, false, false},
		spec.ControlPackets: {false, true, true}, spec.FeedbackPackets: {false, false, true},
	} {
		for name, fault := range map[string]func(*spec.Link){
			"loss":      func(l *spec.Link) { l.Loss = spec.Loss{Chance: 0.3, Run: 2} },
			"jitter":    func(l *spec.Link) { l.Jitter = 30 * time.Millisecond },
			"reorder":   func(l *spec.Link) { l.Reorder = 0.3 },
			"duplicate": func(l *spec.Link) { l.Duplicate = 0.3 },
			"corrupt":   func(l *spec.Link) { l.Corrupt = 0.3 },
		} {
			r := newRig(t, link(fault), link(func(l *spec.Link) { l.FaultsOn = on }))
			r.offerEachKind(3 * each)
			var sent [3]int
			var touched [3]bool
			for _, p := range r.sent {
				kind := (p.Sequence - 1) % 3
				sent[kind]++
				touched[kind] = touched[kind] || p.extraDelay() != 0 || p.Damage != 0
			}
			for kind := range touched {
				touched[kind] = touched[kind] || sent[kind] != each
			}
			if touched != want {
				t.Errorf("%s on %v touched data, probes and answers %v, want %v", name, on, touched, want)
			}
		}
	}
}

func TestAChangeOfFaultsOnKeepsEachKindInOrder(t *testing.T) {
	r := newRig(t, link(func(l *spec.Link) { l.Jitter = 50 * time.Millisecond }),
		change(100*ms, func(l *spec.Link) { l.FaultsOn = spec.FeedbackPackets }),
		change(200*ms, func(l *spec.Link) { l.FaultsOn = spec.DataPackets }))
	r.offerEachKind(150)
	var last [3]wire.Sequence
	for _, p := range r.sent {
		kind := (p.Sequence - 1) % 3
		if p.Sequence < last[kind] {
			t.Fatalf("packet %d left after %d", p.Sequence, last[kind])
		}
		last[kind] = p.Sequence
	}
}

func TestALinkThatGoesDownLosesItsSparedPacketsToo(t *testing.T) {
	r := newRig(t, link(func(l *spec.Link) { l.FaultsOn = spec.FeedbackPackets }), change(5*ms, func(l *spec.Link) { l.Down = true }))
	r.offerAt(ms)
	if r.requireSent("[]"); r.Ledger().Dropped.Down != 1 || r.Ledger().Held != 0 {
		t.Errorf("%+v", r.Ledger())
	}
}
