package erica

import (
	"math"
	"strings"
	"testing"

	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

func freshPort() *port {
	return newPort(scheme.PortConfig{Values: Scheme.Defaults(), Capacity: scheme.Capacity{Raw: 12e6, Utilization: 1}}).(*port)
}

// carry passes one interval of flows at the given rates.
func (p *port) carry(rates ...units.Rate) {
	for i, rate := range rates {
		header := &wire.Header{Flow: wire.FlowID(i), Control: true, Current: rate, Explicit: units.Unlimited}
		p.Forward(scheme.Packet{Header: header, Size: rate.SizeIn(p.interval)})
	}
	p.Tick(p.Deadline())
}

func (p *port) expect(t *testing.T, grants ...units.Rate) {
	t.Helper()
	for i, want := range grants {
		header := &wire.Header{Flow: wire.FlowID(i), Control: true, Explicit: units.Unlimited}
		if p.Backward(scheme.Packet{Header: header}); !(math.Abs(float64(header.Explicit-want)) < 1) {
			t.Errorf("flow %d was granted %v, want %v", i, header.Explicit, want)
		}
	}
}

func TestOverloadScalesFlowsDownToNoLessThanTheShare(t *testing.T) {
	p := freshPort()
	p.carry(12e6, 5e6, 1e6)
	p.expect(t, 8e6, 4e6, 4e6)
}

func TestAtFullLoadFlowsRiseToTheLargestGrant(t *testing.T) {
	p := freshPort()
	p.carry(6e6, 5e6, 1e6)
	p.expect(t, 6e6, 5e6, 4e6)
	p.carry(6e6, 5e6, 1e6)
	p.expect(t, 6e6, 6e6, 4e6)
}

func TestAFlowThatAsksForNothingTakesNoShare(t *testing.T) {
	p := freshPort()
	p.Forward(scheme.Packet{Header: &wire.Header{Flow: 9, Control: true}})
	p.carry(0, 0)
	p.expect(t, 6e6, 6e6)
}

func TestNoCapacityGrantsNothing(t *testing.T) {
	p := freshPort()
	p.SetCapacity(scheme.Capacity{})
	p.carry(6e6, 0)
	p.expect(t, 0, 0)
}

func TestItCitesTheDescriptionOfERICA(t *testing.T) {
	if !strings.Contains(Scheme.Paper, "A Complete Description, ATM Forum 96-1172") {
		t.Errorf("it cites %q", Scheme.Paper)
	}
}
