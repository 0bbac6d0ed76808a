package switchd

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"fairnet/internal/core/node"
	"fairnet/units"
	"fairnet/wire"
)

var calls = shared(func(s *node.Shared) { s.Scheme.Backward = true })

func routed(kind wire.Type, hop uint8, labels ...wire.Label) func(*node.Packet) {
	return func(p *node.Packet) { p.Type, p.Hop, p.Route, p.Stamp = kind, hop, wire.NewRoute(labels), 8 }
}

func TestPacketsFollowTheirRoutes(t *testing.T) {
	longest := append(make([]wire.Label, wire.MaxHops-2), 300, 2)
	for _, c := range []struct {
		packet  func(*node.Packet)
		options []option
		want    string
	}{
		{routed(wire.Forward, 1, 1, 2, 3), nil, "c>d: type 1, hop 2, stamp 8 at 11ms"},
		{routed(wire.Forward, 1, 1, 2), nil, "host c: type 1, hop 1, stamp 8 at 11ms"},
		{routed(wire.Forward, 254, longest...), nil, "host c: type 1, hop 254, stamp 8 at 11ms"},
		{routed(wire.Feedback, 1, 3, 2), nil, "c>d: type 2, hop 0, stamp 8 at 11ms"},
		{routed(wire.Feedback, 0, 2, 1), nil, "host c: type 2, hop 0, stamp 8 at 11ms"},
		{routed(wire.Feedback, 1, 3, 2), []option{calls}, "c>b: type 3, hop 1, stamp 8 at 11ms"},
		{routed(wire.Call, 1, 1, 2), []option{calls}, "b>a: type 2, hop 0, stamp 4 at 0s"},
		{routed(wire.Call, 0, 2, 3), []option{calls}, "host b: type 2, hop 0, stamp 4 at 0s"},
	} {
		r := newRig(t, c.options...)
		r.offer(0, c.packet)
		r.runTo(units.Never)
		p := r.sent[0]
		if got := fmt.Sprintf("%s: type %d, hop %d, stamp %g at %v", p.to, p.Type, p.Hop, float64(p.Stamp), p.At); got != c.want {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}

func TestAPacketWithNoBusinessHereIsRefused(t *testing.T) {
	for name, edit := range map[string]func(*node.Packet){
		"another link's":          routed(wire.Forward, 0, 1, 2),
		"no such next link":       routed(wire.Forward, 0, 2, 9),
		"no such way back":        routed(wire.Feedback, 1, 60000, 2),
		"another scheme's fields": func(p *node.Packet) { p.Extra = []byte{1} },
	} {
		r := newRig(t)
		p := r.packet(0)
		if edit(p); r.Receive(p) || r.Ledger().Held != 0 {
			t.Errorf("%s: accepted", name)
		}
	}
}

func TestAnIdlePortSeesAndCountsACallAtItsOwnTime(t *testing.T) {
	r := newRig(t, calls)
	r.offer(750*ms, routed(wire.Call, 0, 2, 3))
	r.Collect(1000 * ms)
	samples := r.shared.Report.Ports
	if last := samples[len(samples)-1]; r.spy.calledAt != 750*ms || last.Since != 700*ms {
		t.Errorf("the scheme saw it at %v, and it counts from %v", r.spy.calledAt, last.Since)
	}
}

func TestASchemeMayDropAnAnswer(t *testing.T) {
	r := newRig(t, calls)
	r.offer(0, func(p *node.Packet) { p.Type = wire.Call })
	if r.requireSent("[]"); r.Ledger().Dropped.Scheme != 1 {
		t.Errorf("%+v", r.Ledger())
	}
}

func TestTrainsFromTwoNeighboursAreInterleaved(t *testing.T) {
	r := newRig(t, shared(func(s *node.Shared) { s.Skew = 4 * time.Millisecond }))
	for _, at := range []units.Time{0, 2 * ms, 4 * ms, ms, 3 * ms} {
		r.Receive(r.packet(at))
	}
	r.requireSent("[1@11ms 4@12ms 2@13ms 5@14ms 3@15ms]")
}

func TestNoArrivalCountsAsEarlierThanTheLast(t *testing.T) {
	r := newRig(t, shared(func(s *node.Shared) { s.Slack = 5 * time.Millisecond }))
	r.offerAt(50*ms, 20*ms)
	if r.requireSent("[1@61ms 2@62ms]"); r.sent[0].Unforgiven != 0 || r.sent[1].Unforgiven != 25*time.Millisecond {
		t.Errorf("unforgiven: %v and %v", r.sent[0].Unforgiven, r.sent[1].Unforgiven)
	}
}

func TestInboxIsAStableSort(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var in inbox
	var naive []*node.Packet
	for round := range units.Time(2000) {
		for range random.IntN(12) {
			p := &node.Packet{At: round + units.Time(random.IntN(10))}
			in.add(p)
			naive = append(naive, p)
		}
		slices.SortStableFunc(naive, func(a, b *node.Packet) int { return int(a.At - b.At) })
		for ; len(naive) > 0 && naive[0].At <= round; naive = naive[1:] {
			if in.take(round) != naive[0] {
				t.Fatalf("round %d: wrong packet", round)
			}
		}
		if in.take(round) != nil || in.len() != len(naive) {
			t.Fatalf("round %d: %d wait, want %d", round, in.len(), len(naive))
		}
	}
}
