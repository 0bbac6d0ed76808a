package tree

import (
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"fairnet/internal/core/node"
	"fairnet/internal/spec"
	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

// rig is a source's switch with three branches, and a flow_timeout of a second.
type rig struct {
	Merger
	shared node.Shared
}

func newRig() *rig {
	least := func(answer, other *wire.Header) { answer.Explicit = min(answer.Explicit, other.Explicit) }
	return &rig{shared: node.Shared{Network: spec.DefaultNetwork(), Scheme: &scheme.Descriptor{Merge: least}}}
}

// answer gives what goes on, if anything. Branch n grants n+1 bit/s. The packet that asked had the given standings.
func (r *rig) answer(ms, via int, sequence wire.Sequence, standings ...wire.Standing) *node.Packet {
	p := &node.Packet{Header: wire.Header{
		Type: wire.Feedback, Hop: uint8(via), Sequence: sequence, Explicit: units.Rate(via + 1), Route: wire.NewTree([][]wire.Label{{0}, {1}, {2}}),
	}}
	for hop, standing := range standings {
		p.Route.SetStanding(hop, standing)
	}
	if Answer(&p.Header); !r.Take(&r.shared, p, wire.AtSource, units.Time(ms)*units.Time(time.Millisecond)) {
		return nil
	}
	return p
}

func TestInAnyOrderAnAnswerGoesOnOnceAndOnlyAfterEveryBranch(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		first := wire.Sequence(rapid.SampledFrom([]uint32{1, 1<<32 - 5, 1<<31 - 5}).Draw(t, "first"))
		r, newest, merged := newRig(), []int{-1, -1, -1}, -1
		for range 50 {
			via, n := rapid.IntRange(0, 2).Draw(t, "via"), rapid.IntRange(0, 12).Draw(t, "packet")
			newest[via] = max(newest[via], n)
			got, due := r.answer(0, via, first+wire.Sequence(n)), slices.Min(newest)
			if (got != nil) != (due > merged) || got != nil && (got.Sequence != first+wire.Sequence(due) || got.Explicit != 1 || got.Type != wire.Feedback) {
				t.Fatalf("with %v heard and %d merged, it gives %+v", newest, merged, got)
			}
			merged = due
		}
	})
}

func TestASilentBranchIsWaitedForThenLeftOutUntilItAnswersAgain(t *testing.T) {
	r := newRig()
	for ms := 0; ms <= 1100; ms += 20 {
		got := slices.DeleteFunc([]*node.Packet{r.answer(ms, 1, wire.Sequence(ms)), r.answer(ms, 2, wire.Sequence(ms))}, func(p *node.Packet) bool { return p == nil })
		switch {
		case ms < 250 && len(got) == 0:
		case ms >= 250 && ms < 1000 && len(got) == 1 && got[0].Type == wire.Waiting:
		case ms >= 1000 && got[len(got)-1].Explicit == 2 && got[len(got)-1].Route.Standing(0) == wire.LeftOut:
		default:
			t.Fatalf("at %d ms it gives %d packets", ms, len(got))
		}
	}
	r.answer(1120, 0, 1120)
	r.answer(1120, 1, 1120)
	if got := r.answer(1120, 2, 1120); got.Route.Standing(0) != wire.LeftOut {
		t.Errorf("an answer from before the source knew has brought the branch back: %+v", got)
	}
	for i, standing := range []wire.Standing{wire.LeftOut, wire.Returning, wire.Granted} {
		ms := 1140 + 20*i
		r.answer(ms, 0, wire.Sequence(ms), standing)
		r.answer(ms, 1, wire.Sequence(ms), standing)
		if got := r.answer(ms, 2, wire.Sequence(ms), standing); got.Explicit != 1 || got.Route.Standing(0) != standing-1 {
			t.Errorf("from standing %d it gives %+v", standing, got)
		}
	}
}

func TestABreakNearerTheSourceLeavesNoBranchOut(t *testing.T) {
	r := newRig()
	for via := range 3 {
		r.answer(0, via, 1)
	}
	for ms := 990; ms < 1500; ms += 20 {
		for via := 1; via < 3; via++ {
			if got := r.answer(ms, via, wire.Sequence(ms)); got != nil && got.Type != wire.Waiting {
				t.Fatalf("at %d ms, a grant passes without the slow branch", ms)
			}
		}
	}
}

func TestARestartedJunctionDoesNotWaitForWhatWasLeftOut(t *testing.T) {
	r := newRig()
	if early, got := r.answer(0, 1, 7, wire.LeftOut), r.answer(0, 2, 7, wire.LeftOut); early != nil || got == nil || got.Route.Standing(0) != wire.LeftOut {
		t.Errorf("it gives %+v, and then %+v", early, got)
	}
}

func TestJunctionsAreForgottenAndCostNothingOnceMade(t *testing.T) {
	r, p := newRig(), &node.Packet{Header: wire.Header{Type: wire.Feedback, Route: wire.NewTree([][]wire.Label{{0}, {1}})}}
	for i := range 1000 {
		p.Incarnation = wire.Incarnation(i)
		if r.Take(&r.shared, p, wire.AtSource, units.Time(i)*units.Time(100*time.Millisecond)); len(r.junctions) > 21 {
			t.Fatalf("%d junctions are kept, of which 10 are recent", len(r.junctions))
		}
	}
	if allocations := testing.AllocsPerRun(100, func() {
		p.Sequence++
		for via := range 2 {
			p.Route.SetVia(via)
			r.Take(&r.shared, p, wire.AtSource, 0)
		}
	}); allocations > 0 {
		t.Errorf("merging allocates %g times", allocations)
	}
}
