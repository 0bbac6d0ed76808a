package linkcontrol

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"fairnet/internal/schemes/headroom"
	"fairnet/internal/schemes/weightfield"
	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

func TestRules(t *testing.T) {
	light := load{capacity: 12, control: 5, rates: []units.Rate{1, 4, 4}, total: 9, largest: 4, weight: 3}
	heavy := load{capacity: 12, control: 9, rates: []units.Rate{9, 2, 7}, total: 18, largest: 9, weight: 3}
	flooded := load{capacity: 12, control: 1, rates: []units.Rate{12, 12, 12}, total: 36, largest: 12, weight: 3}
	for name, c := range map[string]struct {
		rule                  rule
		light, heavy, flooded units.Rate
	}{
		"hayden":      {hayden, 6, 7, 4},
		"mosely":      {mosely, 5, 7, 4},
		"mosely-fast": {moselyFast(0.5), 5.5, 5, 4},
		"jaffe":       {jaffe, 4.5, 5.25, 3},
		"hybrid":      {hybrid, 3.75, 5.25, 3},
		"linear":      {linkMemory(headroom.Headroom{Gain: 1}), 4.5, 6.75, 0.75},
		"quadratic":   {linkMemory(headroom.Headroom{Spread: 1}), 5 + (0.75-5)/7, 9 - 9.0/7, 1 - 1.0/7},
	} {
		for want, l := range map[*units.Rate]load{&c.light: light, &c.heavy: heavy, &c.flooded: flooded} {
			if got := c.rule(l); math.Abs(float64(got-*want)) > 1e-9 {
				t.Errorf("%s on %+v = %g, want %g", name, l, got, *want)
			}
		}
		if got := c.rule(load{rates: []units.Rate{3}, total: 3, largest: 3, weight: 1}); got != 0 {
			t.Errorf("%s offers %g on a port with no capacity", name, got)
		}
	}
}

func portOf(descriptor *scheme.Descriptor, seed uint64) *port {
	return descriptor.NewPort(scheme.PortConfig{
		Values: descriptor.Defaults(), Capacity: scheme.Capacity{Raw: 12, Utilization: 1}, Random: rand.New(rand.NewPCG(seed, 0)),
	}).(*port)
}

func packetOf(flow wire.FlowID, rate units.Rate, weight float64) scheme.Packet {
	header := &wire.Header{Flow: flow, Current: rate, Stamp: units.Unlimited, Explicit: units.Unlimited, Extra: make([]byte, weightfield.Bytes)}
	weightfield.Put(header.Extra, weight)
	return scheme.Packet{Header: header}
}

func TestProtocolWaitsUntilAllHaveHeardOfACut(t *testing.T) {
	p := portOf(Hayden, 1)
	p.Forward(packetOf(1, 0, 1))
	p.Tick(p.Deadline())
	p.Forward(packetOf(1, 12, 1))
	p.Forward(packetOf(2, 6, 1))
	p.Forward(packetOf(3, 3, 1))
	for range 3 {
		if p.Tick(p.Deadline()); p.control != 9 {
			t.Fatalf("control is %g, want one cut to 9", p.control)
		}
	}
	p.Forward(packetOf(1, 9, 1))
	if p.Tick(p.Deadline()); p.control != 7 {
		t.Errorf("control is %g once all have heard, want 7", p.control)
	}
}

func TestAListenerHearsTheControlButIsNotCounted(t *testing.T) {
	p := portOf(Mosely, 1)
	p.Forward(packetOf(1, 0, 1))
	listener := newSource(scheme.SourceConfig{})
	probe := packetOf(2, 0, 1)
	p.Forward(probe)
	listener.Stamp(probe)
	p.Forward(probe)
	p.Tick(p.Deadline())
	listener.Stamp(probe)
	p.Forward(probe)
	listener.Feedback(probe, 0)
	if known := p.State(0).Known; known != 1 || listener.Allowed() != 0 {
		t.Fatalf("%d flows are known, and the listener may send %g", known, listener.Allowed())
	}
	if listener.SetDemand(scheme.Demand{Peak: units.Unlimited, Weight: 1}, 0); listener.Allowed() != 12 {
		t.Errorf("the spurt starts at %g, want 12", listener.Allowed())
	}
	if p.Forget(1); p.control != 0 {
		t.Errorf("an empty port's control is %g", p.control)
	}
}

func TestPhaseIsRandomAndSurvivesALateTick(t *testing.T) {
	p := portOf(Jaffe, 1)
	first := p.Deadline()
	if first == portOf(Jaffe, 2).Deadline() {
		t.Error("two ports share a phase")
	}
	if p.Tick(first.Add(1005 * time.Millisecond)); p.Deadline() != first.Add(1020*time.Millisecond) {
		t.Errorf("the update at %v is followed by one at %v", first, p.Deadline())
	}
}

func TestGrantIsWeightedAndCappedByThePeak(t *testing.T) {
	for peak, want := range map[units.Rate]units.Rate{units.Unlimited: 6, 4: 4} {
		answer := packetOf(1, 0, 0)
		newSource(scheme.SourceConfig{Demand: scheme.Demand{Peak: peak, Weight: 2}}).Stamp(answer)
		answer.Explicit = 3
		if rate, known := granted(answer.Header); !known || rate != want {
			t.Errorf("peak %g: granted %g, want %g", peak, rate, want)
		}
	}
}
