package decbit

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

func TestTheReportsExampleOfSharing(t *testing.T) {
	s := newShares(10.0 / 16)
	flows := make([]tally, 5)
	for i, demand := range []int{1, 3, 4, 2, 6} {
		for range demand {
			s.add(&flows[i])
		}
	}
	if level := s.fairLevel(); math.Abs(level-7.0/3) > 1e-9 || s.isGreedy(&flows[3]) || !s.isGreedy(&flows[1]) {
		t.Errorf("the fair level is %g, want 2.33", level)
	}
}

func TestTheKeptLevelAgreesWithTheDefinition(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, part := range []float64{0.1, 0.9, 1} {
		s, flows := newShares(part), make([]tally, 12)
		for step := range 10_000 {
			flow := &flows[random.IntN(1+random.IntN(len(flows)))]
			switch random.IntN(80) {
			case 0:
				s.beginCycle()
			case 1:
				s.remove(flow)
			default:
				s.add(flow)
			}
			served, total := 0, 0
			for _, other := range flows {
				served += min(other.count(), flow.count())
				total += other.count()
			}
			if want := flow.count() > 0 && float64(served) >= part*float64(total); s.isGreedy(flow) != want {
				t.Fatalf("part %g, step %d: %v of %v is greedy: want %v", part, step, *flow, flows, want)
			}
		}
	}
}

// portOf sends a packet in a millisecond.
func portOf(name, value string) *port {
	values := Scheme.Defaults()
	values[name] = value
	return newPort(scheme.PortConfig{Values: values, Network: scheme.DefaultNetwork(), Capacity: scheme.Capacity{Raw: 9.6e6}}).(*port)
}

func ms(n int) units.Time { return units.Time(n) * units.Time(time.Millisecond) }

func (p *port) bitFor(flow wire.FlowID, now units.Time) bool {
	header := wire.Header{Flow: flow}
	p.Forward(scheme.Packet{Header: &header, Now: now})
	return header.Congested
}

func TestWhoGetsTheBit(t *testing.T) {
	for _, c := range []struct {
		selective      string
		queue          int
		greedy, modest bool
	}{{"true", 1, false, false}, {"true", 2, true, false}, {"true", 3, true, true}, {"false", 1, false, false}, {"false", 2, true, true}} {
		p := portOf("selective", c.selective)
		for range 20 {
			p.bitFor(1, 0)
		}
		p.QueueChanged(0, scheme.Queue{Packets: c.queue})
		if greedy, modest := p.bitFor(1, ms(10)), p.bitFor(2, ms(10)); greedy != c.greedy || modest != c.modest {
			t.Errorf("%+v: got %v and %v", c, greedy, modest)
		}
	}
}

func TestShortCyclesAreMergedUnlessAsPublished(t *testing.T) {
	for asPublished, want := range map[string]int{"false": 10, "true": 2} {
		p := portOf("as_published", asPublished)
		for i := range 10 {
			p.bitFor(1, ms(2*i))
			p.QueueChanged(ms(2*i), scheme.Queue{Packets: 1})
			p.QueueChanged(ms(2*i+1), scheme.Queue{})
		}
		if p.shares.total != want {
			t.Errorf("as_published %s: %d packets are counted, want %d", asPublished, p.shares.total, want)
		}
	}
}

func BenchmarkForward(b *testing.B) {
	p := portOf("selective", "true")
	packet := scheme.Packet{Header: &wire.Header{}}
	b.ReportAllocs()
	for b.Loop() {
		packet.Flow, packet.Now = (packet.Flow+1)%1000, packet.Now+ms(1)
		p.Forward(packet)
	}
}
