package endhost

import (
	"math"
	"math/rand/v2"
	"testing"

	"fairnet/internal/core/node"
	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

func arrival(sequence wire.Sequence, at units.Time) *node.Packet {
	return &node.Packet{Size: 1200, At: at, Header: wire.Header{
		Type: wire.Forward, Flow: 9, Incarnation: 1, Sequence: sequence, Hop: 1, Route: wire.NewRoute([]wire.Label{7, 2}),
		Ask: true, Limited: true, Congested: true, Stamp: 5, Explicit: 6, Sent: 77,
	}}
}

func TestASinkEchoesWhatAsks(t *testing.T) {
	for counts, size := range map[scheme.Counting]units.Size{scheme.DataAndFeedback: 120, scheme.DataOnly: wire.FixedSize + 2} {
		r := newRig(scheme.Descriptor{Objective: func(scheme.Values) scheme.Objective { return scheme.Objective{Counts: counts} }})
		quiet := arrival(1, 0)
		quiet.Ask = false
		if !r.Receive(quiet) || !r.Receive(arrival(2, ms)) || len(r.sent) != 1 {
			t.Fatalf("%d answers", len(r.sent))
		}
		if a := r.sent[0]; a.Type != wire.Feedback || a.via != 2 || a.Hop != 1 || a.At != ms || a.Size != size || a.Ask ||
			a.Sequence != 2 || a.Sent != 77 || a.Stamp != 5 || a.Explicit != 6 || !a.Limited || !a.Congested {
			t.Errorf("%+v", a)
		}
	}
}

func TestDuplicatesAreNeitherCountedNorAnswered(t *testing.T) {
	r := newRig(flagged)
	for _, sequence := range []wire.Sequence{1, 1, 3, 2, 1, 3} {
		r.Receive(arrival(sequence, 0))
	}
	reborn := arrival(1, second)
	reborn.Incarnation++
	r.Receive(reborn)
	r.Collect(2 * second)
	if got := r.shared.Report.Sinks; len(got) != 2 || got[0].Delivered != 3600 || got[1].Delivered != 4800 || len(r.sent) != 4 || r.Ledger().Delivered != 7 {
		t.Errorf("samples %+v, %d answers, %+v", got, len(r.sent), r.Ledger())
	}
}

func TestAHostRefusesWhatIsNotForIt(t *testing.T) {
	for name, edit := range map[string]func(*node.Packet){
		"a call":                      func(p *node.Packet) { p.Type = wire.Call },
		"an answer to another source": func(p *node.Packet) { p.Type = wire.Feedback },
		"half-way along its route":    func(p *node.Packet) { p.Route = wire.NewRoute([]wire.Label{7, 2, 3}) },
		"from an unknown link":        func(p *node.Packet) { p.Route = wire.NewRoute([]wire.Label{7, 8}) },
		"another scheme's fields":     func(p *node.Packet) { p.Extra = []byte{1} },
	} {
		r, p := newRig(flagged), arrival(1, 0)
		if edit(p); r.Receive(p) || r.Ledger().Delivered != 0 {
			t.Errorf("%s: accepted", name)
		}
	}
}

func TestHistoryAgreesWithASetAcrossTheWrap(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var h history
	seen, newest := map[wire.Sequence]bool{}, wire.Sequence(math.MaxUint32-50_000)
	for step := range 100_000 {
		newest += wire.Sequence(random.IntN(3))
		// Once a packet has come from far back, the history reaches that far.
		n := newest - wire.Sequence(random.IntN(min(200+step/10, 4000)))
		if step == 1 {
			n = newest - 4000
		}
		if first := h.add(n); first == seen[n] {
			t.Fatalf("step %d: packet %d is called first: %v", step, n, first)
		}
		seen[n] = true
	}
	if h.add(newest - 1<<30); len(h.ring) > largestHistory {
		t.Errorf("the history grew to %d words", len(h.ring))
	}
}
