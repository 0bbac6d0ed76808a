package gmm

import (
	"testing"

	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

func testPort(capacity units.Rate, values scheme.Values) *port {
	return newPort(scheme.PortConfig{Values: values, Capacity: scheme.Capacity{Raw: capacity, Utilization: 1}}).(*port)
}

func rm(flow wire.FlowID, current, minimum units.Rate) scheme.Packet {
	return scheme.Packet{Header: &wire.Header{Flow: flow, Control: true, Current: current, Minimum: minimum, Explicit: units.Unlimited}}
}

func TestABackwardPacketGetsTheLevelOrItsMinimum(t *testing.T) {
	p := testPort(20, nil)
	packets := []scheme.Packet{rm(1, 8, 8), rm(2, 5, 2), rm(3, 7, 1)}
	packets[1].Explicit = 5
	for range 2 {
		for _, packet := range packets {
			p.Forward(packet)
		}
	}
	for i, want := range []units.Rate{8, 5, 7} {
		if p.Backward(packets[i]); packets[i].Explicit != want {
			t.Errorf("flow %d gets ER = %v, want %v", i+1, packets[i].Explicit, want)
		}
	}
}

func TestDataPacketsMakeNoEntries(t *testing.T) {
	p := testPort(20, nil)
	if p.Forward(scheme.Packet{Header: &wire.Header{Flow: 1}}); p.State(0).Known != 0 {
		t.Error("a data packet made an entry")
	}
}

func TestOnlyTheFastestOffenderIsUnmarked(t *testing.T) {
	// Cutting C to 10 puts φ at 1. Without the mark on the flow at 6 it is 3.5, above the flow at 3.
	for _, c := range []struct {
		values scheme.Values
		marked int
	}{{nil, 1}, {scheme.Values{"as_published": "true"}, 0}} {
		p := testPort(100, c.values)
		for _, packet := range []scheme.Packet{rm(1, 0, 0), rm(2, 3, 0), rm(3, 6, 0), rm(2, 3, 0), rm(3, 6, 0)} {
			p.Forward(packet)
		}
		if p.SetCapacity(scheme.Capacity{Raw: 10, Utilization: 1}); p.marked.Len() != c.marked {
			t.Errorf("with %v, %d flows stay marked, want %d", c.values, p.marked.Len(), c.marked)
		}
	}
}

func TestAnOfferIsWeightTimesTheLevelButNeverMoreThanC(t *testing.T) {
	p := testPort(10, nil)
	light, heavy := rm(1, 9, 0), rm(2, 1, 0)
	light.Weight, heavy.Weight = 0.5, 1000
	for _, packet := range []scheme.Packet{light, heavy, heavy} {
		p.Forward(packet)
	}
	// The heavy flow is held back elsewhere, which makes φ 18.
	p.Backward(light)
	if p.Backward(heavy); light.Explicit != 9 || heavy.Explicit != 10 {
		t.Errorf("the light flow gets %v and the heavy one %v, with φ at %v", light.Explicit, heavy.Explicit, p.advertised)
	}
}
