package rcp

import (
	"math"
	"testing"
	"time"

	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

var tenMegabits = scheme.Capacity{Raw: 10e6, Utilization: 1}

func freshPort() *port {
	return newPort(scheme.PortConfig{Values: Scheme.Defaults(), Network: scheme.DefaultNetwork(), Capacity: tenMegabits}).(*port)
}

func packetOf(size units.Size) scheme.Packet {
	return scheme.Packet{Header: &wire.Header{Explicit: units.Unlimited, Extra: make([]byte, 4)}, Size: size}
}

func TestOneUpdate(t *testing.T) {
	p, packet := freshPort(), packetOf(6250) // y = C/2
	p.Forward(packet)
	p.QueueChanged(0, scheme.Queue{Waiting: 5000}) // q/d = C/10
	p.Tick(p.Deadline())
	if want := 0.5e6 * (1 + 0.25*(0.4*0.5-0.4*0.1)); packet.Explicit != 0.5e6 || math.Abs(float64(p.rate)-want) > 1e-6 {
		t.Errorf("offered %g and then %g, want 500000 and %g", packet.Explicit, p.rate, want)
	}
}

func TestTheRateStaysInRange(t *testing.T) {
	p := freshPort()
	if p.Tick(units.Time(time.Hour)); p.rate != 10e6 {
		t.Errorf("after an idle hour the rate is %v", p.rate)
	}
	p.Forward(packetOf(1 << 30))
	if p.Tick(p.Deadline()); p.rate != 10e3 {
		t.Errorf("after a flood the rate is %v", p.rate)
	}
	p.SetCapacity(scheme.Capacity{})
	if p.Tick(p.Deadline()); p.rate != 0 {
		t.Errorf("with no capacity the rate is %v", p.rate)
	}
	if p.SetCapacity(tenMegabits); p.rate != 0.5e6 {
		t.Errorf("after an outage the rate is %v", p.rate)
	}
}

func TestTheFloorMakesRoomForACrowd(t *testing.T) {
	p, probe := freshPort(), packetOf(1<<20)
	probe.Ask = true
	for range 2000 {
		p.Forward(probe)
	}
	if p.Tick(p.Deadline()); math.Abs(float64(p.rate)-2500) > 1e-6 {
		t.Errorf("2000 flows are offered %v each, want half of the port in all", p.rate)
	}
}

func TestPortsLearnTheControlLoopFromSources(t *testing.T) {
	p, packet := freshPort(), packetOf(100)
	s := newSource(scheme.SourceConfig{Network: scheme.DefaultNetwork(), Demand: scheme.Demand{Peak: 1e5}})
	for range 2 {
		s.Stamp(packet)
		p.Forward(packet)
		s.Feedback(packet, 120*time.Millisecond)
	}
	if p.loop != 42*time.Millisecond || s.Allowed() != 1e5 {
		t.Errorf("the average loop is %v, and the source may send %v", p.loop, s.Allowed())
	}
}
