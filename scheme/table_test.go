package scheme_test

import (
	"math/rand/v2"
	"testing"

	"fairnet/scheme"
	"fairnet/wire"
)

func TestTableAgreesWithAMap(t *testing.T) {
	var table scheme.Table[int]
	random, naive := rand.New(rand.NewPCG(1, 1)), map[wire.FlowID]*int{}
	for step := range 20_000 {
		switch flow := wire.FlowID(random.IntN(40)); random.IntN(3) {
		case 0:
			entry, added := table.Ensure(flow)
			if added != (naive[flow] == nil) || !added && entry != naive[flow] {
				t.Fatalf("step %d: the entry moved, or added is wrongly %v", step, added)
			}
			naive[flow] = entry
		case 1:
			if table.Delete(flow) != naive[flow] {
				t.Fatalf("step %d: deleted the wrong entry", step)
			}
			delete(naive, flow)
		default:
			if table.Get(flow) != naive[flow] || table.Len() != len(naive) {
				t.Fatalf("step %d: wrong entry or length", step)
			}
		}
	}
}

func TestALoopMayDeleteItsEntry(t *testing.T) {
	var table scheme.Table[int]
	for flow := range wire.FlowID(30) {
		table.Ensure(flow)
	}
	visits := map[wire.FlowID]int{}
	for flow := range table.All() {
		if visits[flow]++; flow%3 != 0 {
			table.Delete(flow)
		}
	}
	for flow := range wire.FlowID(30) {
		if visits[flow] != 1 || (table.Get(flow) != nil) != (flow%3 == 0) {
			t.Errorf("flow %d: %d visits, entry %v", flow, visits[flow], table.Get(flow))
		}
	}
}
