package decbit

import (
	"testing"
	"time"

	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

func TestWindowDecisions(t *testing.T) {
	for _, c := range []struct {
		size                   float64
		outstanding, congested int
		want                   float64
	}{{8, 8, 3, 9}, {8, 8, 4, 7}, {8, 3, 0, 4}, {1, 1, 1, 1}} {
		w := window{size: c.size, stale: 2, mostOutstanding: c.outstanding}
		w.acknowledge(true, nil)
		w.acknowledge(true, nil)
		for i := range int(c.size) {
			if decided := w.acknowledge(i < c.congested, nil); decided != (i == int(c.size)-1) {
				t.Fatalf("%+v: decided is %v at acknowledgement %d", c, decided, i)
			}
		}
		if w.size != c.want || w.stale != int(c.size) {
			t.Errorf("%+v: got %+v", c, w)
		}
	}
}

func TestALostPacketFreesItsPlaceOnce(t *testing.T) {
	s := newSource(scheme.SourceConfig{Values: scheme.Values{"window": "40"}, Demand: scheme.Demand{Peak: units.Unlimited}}).(*source)
	packet := func(i int) scheme.Packet {
		// The numbers wrap, and skip as they do around a probe.
		return scheme.Packet{Header: &wire.Header{Sequence: wire.Sequence(2*i - 20)}, Size: 1000}
	}
	sent := 0
	for ; s.Open(); sent++ {
		s.Stamp(packet(sent))
	}
	if sent != 40 || s.Deadline() != ms(1000) {
		t.Fatalf("sent %d packets, to time out at %v", sent, s.Deadline())
	}
	for i := 20; i < 40; i++ {
		s.Feedback(packet(i), 10*time.Millisecond)
		s.Feedback(packet(i), 10*time.Millisecond)
	}
	if s.flight.outstanding != 20 || s.Deadline() != ms(20) || s.Allowed() != 32e6 {
		t.Fatalf("%d outstanding, to time out at %v; allowed %v", s.flight.outstanding, s.Deadline(), s.Allowed())
	}
	s.Tick(ms(20))
	s.Feedback(packet(0), 90*time.Millisecond)
	if s.flight.outstanding != 0 || s.window.size != 35 || s.Deadline() != units.Never || s.roundTrip != 20*time.Millisecond {
		t.Errorf("%d outstanding, window %g, round trip %v", s.flight.outstanding, s.window.size, s.roundTrip)
	}
}
