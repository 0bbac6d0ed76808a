package charny

import (
	"math"
	"testing"

	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

var asPublished = scheme.Values{"as_published": "true"}

func testPort(capacity units.Rate, values scheme.Values) *port {
	return newPort(scheme.PortConfig{
		Values: values, Network: scheme.DefaultNetwork(), Capacity: scheme.Capacity{Raw: capacity, Utilization: 1},
	}).(*port)
}

// offer sends a forward packet through the port, and returns its ρ and u.
func offer(p *port, flow wire.FlowID, stamp units.Rate) (units.Rate, bool) {
	header := wire.Header{Type: wire.Forward, Flow: flow, Stamp: stamp}
	p.Forward(scheme.Packet{Header: &header})
	return header.Stamp, header.Limited
}

func TestAFlowFindsItsBottleneckDespiteRounding(t *testing.T) {
	// Another port has worked out the same third of 10 Mbit/s, summing in another order.
	third := units.Rate(math.Nextafter(10e6/3, 0))
	for _, values := range []scheme.Values{nil, asPublished} {
		p := testPort(10e6, values)
		offer(p, 1, units.Unlimited)
		offer(p, 2, units.Unlimited)
		if stamp, limited := offer(p, 3, third); stamp != third || limited != (values == nil) {
			t.Errorf("with %v: ρ = %v and u = %v", values, float64(stamp), limited)
		}
	}
}

func TestAFlowThatAsksForMoreLosesItsMark(t *testing.T) {
	for _, c := range []struct {
		values scheme.Values
		want   units.Rate
	}{{nil, 5}, {asPublished, 9}} {
		p := testPort(10, c.values)
		offer(p, 1, 1)
		offer(p, 1, 1)
		offer(p, 2, units.Unlimited)
		if got, _ := offer(p, 1, units.Unlimited); got != c.want {
			t.Errorf("with %v the flow is offered %v, want %v", c.values, got, c.want)
		}
	}
}

func TestFeedbackWeighsKUnlessCapacityIsShared(t *testing.T) {
	// At the default sizes k is 0.01, and 0.02 for a header twice feedback_size.
	for _, c := range []struct {
		values            scheme.Values
		extra             int
		advertised, stamp units.Rate
	}{
		{nil, 0, 1 / 1.01, 1 / 1.01},
		{nil, 240 - wire.FixedSize, 1 / 1.02, 1 / 1.02},
		{scheme.Values{"shared_capacity": "true"}, 0, 0.5 / 1.01, 7},
	} {
		p := testPort(1, c.values)
		offer(p, 1, units.Unlimited)
		answer := wire.Header{Type: wire.Feedback, Flow: 2, Stamp: 7, Extra: make([]byte, c.extra)}
		p.Feedback(scheme.Packet{Header: &answer})
		if state := p.State(2); !near(state.Advertised, c.advertised) || !near(answer.Stamp, c.stamp) || !state.Table[1].Feedback {
			t.Errorf("%+v: ρ = %v at %+v", c, answer.Stamp, state)
		}
	}
}

func TestFairShareKeepsNoMarks(t *testing.T) {
	p := testPort(6, scheme.Values{"marking": "fair-share"})
	for range 2 {
		for flow, stamp := range []units.Rate{1, 1, 5} {
			offer(p, wire.FlowID(flow), stamp)
		}
	}
	if state := p.State(0); state.Advertised != 4 || state.Marked != 0 {
		t.Errorf("%+v, want μ = 4 and no marks", state)
	}
}

func TestAsPublishedAHeavyFlowIsOfferedNoMoreThanOneWithoutWeightsCouldBe(t *testing.T) {
	p := testPort(10, asPublished)
	offer(p, 1, 1)
	offer(p, 1, 1)
	p.Forward(scheme.Packet{Header: &wire.Header{Type: wire.Forward, Flow: 2, Stamp: units.Unlimited, Weight: 1e-6}})
	if got, _ := offer(p, 1, units.Unlimited); !near(got, 10/0.01) {
		t.Errorf("the flow is offered %v, want C / k", got)
	}
}

func TestFlowsThatCannotAllTakeAStepAreOfferedNone(t *testing.T) {
	p := testPort(7e6, scheme.Values{"rate_step": "1Mbit/s"})
	offer(p, 1, 3e6)
	for range 3 {
		if got, limited := offer(p, 2, units.Unlimited); got != 3e6 || !limited {
			t.Fatalf("beside a flow at 3 of 7, one is offered %v", got)
		}
	}
	offer(p, 1, 2e6)
	if got, _ := offer(p, 2, units.Unlimited); got != 5e6 {
		t.Errorf("beside a flow at 2 of 7, one is offered %v", got)
	}
}
