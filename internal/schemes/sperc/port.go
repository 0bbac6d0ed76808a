package sperc

import (
	"math/rand/v2"
	"time"

	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

// totals sums the slots that a port has written.
type totals struct {
	elsewhere units.Rate // SumE
	here      int        // NumB
}

// count adds a slot's contribution, or with a sign of −1 takes it out.
func (t *totals) count(slot slot, sign int) {
	if slot.limitedHere {
		t.here = max(t.here+sign, 0)
	} else {
		t.elsewhere = max(t.elsewhere+units.Rate(sign)*slot.allocation, 0)
	}
}

type port struct {
	capacity units.Rate // C
	// shadows count only this round's slots, so what a lost packet contributed does not last.
	totals, shadows totals
	// largest (MaxE) is the highest allocation of a flow limited elsewhere, over this round and the
	// last; nextLargest (MaxE′) is over this round alone.
	largest, nextLargest units.Rate

	round     uint32
	length    time.Duration
	roundEnds units.Time
}

func newPort(config scheme.PortConfig) scheme.Port {
	length := roundOf(config.Values, config.Network)
	return &port{capacity: config.Capacity.Usable(), round: 1, length: length, roundEnds: config.Now.Add(length)}
}

func (p *port) Forward(packet scheme.Packet) {
	if packet.Control {
		p.withdraw(packet)
		p.allocate(packet)
	}
}

// Backward treats the way back like the way out.
func (p *port) Backward(packet scheme.Packet) bool {
	p.Forward(packet)
	return true
}

func (p *port) Leave(packet scheme.Packet) {
	if packet.Control {
		p.withdraw(packet)
	}
}

// withdraw takes the packet's old slot out of whichever totals still count it.
func (p *port) withdraw(packet scheme.Packet) {
	switch old := slots(packet.Extra).get(int(packet.Hop)); old.round {
	case p.round:
		p.shadows.count(old, -1)
		p.totals.count(old, -1)
	case p.round - 1:
		p.totals.count(old, -1)
	}
}

func (p *port) allocate(packet scheme.Packet) {
	slack := scheme.Epsilon * p.capacity
	bottleneck, elsewhere := p.shareAmong(p.totals.here+1), limitElsewhere(packet.Header)

	// While some flow counts as limited elsewhere at more than b, b is too low: other ports must
	// not take it for this flow's limit.
	ignore := p.largest > bottleneck+slack

	next := slot{limitedHere: true, heeded: !ignore, round: p.round, allocation: bottleneck, bottleneck: bottleneck}
	if bottleneck > elsewhere+slack {
		next.limitedHere, next.allocation = false, elsewhere
	}
	if packet.Explain != nil {
		p.explain(packet, next, elsewhere)
	}
	if !next.limitedHere {
		p.largest, p.nextLargest = max(p.largest, elsewhere), max(p.nextLargest, elsewhere)
	}
	p.totals.count(next, +1)
	p.shadows.count(next, +1)
	slots(packet.Extra).set(int(packet.Hop), next)
}

func (p *port) shareAmong(flows int) units.Rate {
	return max(p.capacity-p.totals.elsewhere, 0) / units.Rate(flows)
}

func (p *port) Deadline() units.Time { return p.roundEnds }

func (p *port) Tick(now units.Time) {
	rounds := now.Sub(p.roundEnds)/p.length + 1
	// An idle port is woken late; two rounds clear it.
	for range min(rounds, 2) {
		p.totals, p.shadows = p.shadows, totals{}
		p.largest, p.nextLargest = p.nextLargest, 0
	}
	p.round += uint32(rounds)
	p.roundEnds = p.roundEnds.Add(rounds * p.length)
}

func (*port) Forget(wire.FlowID) {}

func (p *port) SetCapacity(capacity scheme.Capacity) { p.capacity = capacity.Usable() }

func (p *port) Scramble(random *rand.Rand, flows []wire.FlowID) {
	rate := func() units.Rate { return p.capacity * units.Rate(random.Float64()) }
	p.totals, p.shadows = totals{rate(), random.IntN(len(flows) + 2)}, totals{rate(), random.IntN(len(flows) + 2)}
	p.largest, p.nextLargest, p.round = rate(), rate(), random.Uint32()
}

func (p *port) State(int) scheme.State {
	return scheme.State{Advertised: p.shareAmong(max(p.totals.here, 1)), Numbers: []scheme.Number{
		{Name: "limited_here", Value: float64(p.totals.here)},
		{Name: "limited_elsewhere_bps", Value: float64(p.totals.elsewhere)},
		{Name: "largest_elsewhere_bps", Value: float64(p.largest)},
	}}
}
