package gafni

import (
	"math"
	"math/rand/v2"
	"testing"

	"fairnet/internal/schemes/weightfield"
	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

func portOf(values scheme.Values) *port {
	return newPort(scheme.PortConfig{Values: values, Capacity: scheme.Capacity{Raw: 10, Utilization: 0.8}}).(*port)
}

func request(flow wire.FlowID, round wire.Sequence, rate units.Rate, weight float64) scheme.Packet {
	header := &wire.Header{Flow: flow, Control: true, Current: rate, Explicit: units.Unlimited, Extra: make([]byte, fieldBytes)}
	weightfield.Put(header.Extra, weight)
	putRound(header, round)
	return scheme.Packet{Header: header}
}

func (p *port) roundTrip(packet scheme.Packet) units.Rate {
	p.Forward(packet)
	p.Backward(packet)
	return packet.Explicit
}

func near(a, b units.Rate) bool { return math.Abs(float64(a-b)) < 1e-9 }

func TestALoneFlowReachesTheUtilizationInOneRound(t *testing.T) {
	if rate := portOf(nil).roundTrip(request(1, 0, 0, 3)); !near(rate, 8) {
		t.Errorf("got %g, want 8", rate)
	}
}

func TestASlowAnswerIsCutToWhatIsLeft(t *testing.T) {
	for asPublished, want := range map[string]units.Rate{"false": 10, "true": 12} {
		p := portOf(scheme.Values{"as_published": asPublished})
		slow := request(1, 0, 0, 1)
		p.Forward(slow)
		p.roundTrip(request(2, 0, 0, 1))
		if p.Backward(slow); !near(p.total, want) || !near(units.Rate(p.peakRatio), want/10) {
			t.Errorf("as_published %s: recorded %g, peak ratio %g; want %g", asPublished, p.total, p.peakRatio, want)
		}
	}
}

func TestEachRoundIsRecordedOnce(t *testing.T) {
	p := portOf(nil)
	first := request(1, 7, 0, 1)
	first.Explicit = 3
	p.roundTrip(first)
	again := request(1, 7, 0, 1)
	if rate := p.roundTrip(again); rate != 3 || p.total != 3 {
		t.Errorf("a copy got %g and left %g recorded, want 3", rate, p.total)
	}
	_, firstCounts := granted(first.Header)
	if _, copyCounts := granted(again.Header); !firstCounts || copyCounts {
		t.Error("only the first answer of a round may count as a grant")
	}
	if p.Backward(request(1, 6, 0, 1)) || p.Backward(request(2, 7, 0, 1)) {
		t.Error("an answer of an older round, or of an unknown flow, went on")
	}
}

func TestAFlowThatAsksForNothingFreesItsShareWithoutAnAnswer(t *testing.T) {
	p := portOf(nil)
	p.roundTrip(request(1, 0, 0, 1))
	if p.Forward(request(1, 1, 0, 0)); p.total != 0 || p.weight != 0 {
		t.Errorf("%g and weight %g are still recorded", p.total, p.weight)
	}
}

func TestSourceRepeatsARoundAndAdoptsItsFirstAnswer(t *testing.T) {
	s := newSource(scheme.SourceConfig{Demand: scheme.Demand{Peak: 9, Weight: 1}})
	send := func(sequence wire.Sequence) scheme.Packet {
		packet := request(1, 0, 0, 0)
		packet.Sequence = sequence
		s.Stamp(packet)
		return packet
	}
	first, second := send(4), send(5)
	first.Explicit, second.Explicit = 2, 1
	s.Feedback(first, 0)
	third := send(6)
	s.Feedback(second, 0)
	if s.Allowed() != 2 || roundOf(second.Header) != 4 || roundOf(third.Header) != 6 || third.Current != 2 {
		t.Errorf("rate %g after rounds %d and %d", s.Allowed(), roundOf(second.Header), roundOf(third.Header))
	}
}

func TestThePromiseHoldsWhateverArrives(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, values := range []scheme.Values{nil, {"gain": "50"}, {"spread": "0.1"}} {
		p := portOf(values)
		for step := range 20_000 {
			packet := request(wire.FlowID(random.IntN(6)), wire.Sequence(step/10+random.IntN(3)), units.Rate(20*random.Float64()), random.ExpFloat64())
			switch random.IntN(40) {
			case 0:
				p.SetCapacity(scheme.Capacity{Raw: units.Rate(5 * random.IntN(4)), Utilization: 1})
			case 1:
				p.Forget(packet.Flow)
			case 2:
				p.Scramble(random, []wire.FlowID{packet.Flow})
			case 3:
				weightfield.Put(packet.Extra, math.Float64frombits(random.Uint64()))
				packet.Current = units.Unlimited
			}
			p.Forward(packet)
			if !(packet.Explicit >= 0 && packet.Explicit.Finite()) {
				t.Fatalf("step %d: proposed %g", step, packet.Explicit)
			}
			packet.Explicit *= units.Rate(3 * random.Float64())
			p.Backward(packet)
			var total units.Rate
			for _, row := range p.State(10).Table {
				total += row.Recorded
			}
			if !(total <= p.capacity.Raw+1e-9 && p.peakRatio <= 1+1e-9 && near(total, p.total)) {
				t.Fatalf("step %d: %g recorded, %g counted, on %g", step, total, p.total, p.capacity.Raw)
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	full := scheme.Facts{HighestUtilization: 1}
	if checkParameters(nil, full) == nil || checkParameters(scheme.Values{"gain": "1", "spread": "1"}, full) == nil {
		t.Error("settings that cannot work were accepted")
	}
	if err := checkParameters(scheme.Values{"gain": "1"}, full); err != nil {
		t.Error(err)
	}
}
