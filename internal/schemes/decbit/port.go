package decbit

import (
	"math/rand/v2"
	"time"

	"fairnet/internal/schemes/reason"
	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

const (
	// knee is the average queue above which a port is congested. Packets that follow each other
	// back to back give exactly 1, hence the slack.
	knee = 1 + 1e-6
	// overload is the average queue above which every flow gets the bit.
	overload = 2
	// shortestCycle is in packet times. Amended: shorter cycles count too few packets to tell
	// flows apart.
	shortestCycle = 32
)

type port struct {
	selective, asPublished bool
	packetSize             units.Size
	shortest               time.Duration

	queue   cycles
	flows   scheme.Table[tally]
	shares  shares
	bitsSet int
}

func newPort(config scheme.PortConfig) scheme.Port {
	p := &port{
		selective:   config.Values.Bool("selective"),
		asPublished: config.Values.Bool("as_published"),
		packetSize:  config.Network.PacketSize,
		queue:       cycles{upTo: config.Now},
		shares:      newShares(config.Values.Float("capacity_factor")),
	}
	p.SetCapacity(config.Capacity)
	return p
}

func (p *port) Tune(values scheme.Values, _ units.Time) {
	p.selective, p.shares.part = values.Bool("selective"), values.Float("capacity_factor")
	p.shares.recount()
}

func (p *port) Forward(packet scheme.Packet) {
	if packet.Control {
		reason.Say(packet, "A probe is not counted, and gets no bit.")
		return
	}
	p.arrive(packet.Now)
	flow, _ := p.flows.Ensure(packet.Flow)
	p.shares.add(flow)
	verdict := p.judge(flow)
	if packet.Explain != nil {
		p.explain(packet, flow, verdict)
	}
	if verdict >= greedy {
		packet.Congested = true
		p.bitsSet++
	}
}

// verdict is why a packet gets the bit or not. From greedy on, it does.
type verdict int

const (
	uncongested verdict = iota
	modest
	greedy
	overloaded
	unselected
)

func (p *port) judge(flow *tally) verdict {
	switch average := p.queue.average(); {
	case average <= knee:
		return uncongested
	case !p.selective:
		return unselected
	case average > overload:
		return overloaded
	case p.shares.isGreedy(flow):
		return greedy
	}
	return modest
}

// QueueChanged also sees the other direction's acknowledgements, which can begin a cycle too.
func (p *port) QueueChanged(now units.Time, queue scheme.Queue) {
	if queue.Packets > p.queue.length {
		p.arrive(now)
	}
	p.queue.advance(now)
	p.queue.length = queue.Packets
}

func (p *port) arrive(now units.Time) {
	p.queue.advance(now)
	if p.queue.arrive(p.shortest) {
		p.shares.beginCycle()
	}
}

func (p *port) Forget(id wire.FlowID) {
	if flow := p.flows.Delete(id); flow != nil {
		p.shares.remove(flow)
	}
}

func (p *port) SetCapacity(capacity scheme.Capacity) {
	if !p.asPublished {
		p.shortest = capacity.Raw.TimeFor(shortestCycle * p.packetSize)
	}
}

func (p *port) Scramble(random *rand.Rand, flows []wire.FlowID) {
	p.queue.previous.area = 4 * random.Float64() * float64(p.queue.previous.span)
	for _, id := range flows {
		flow, _ := p.flows.Ensure(id)
		for range random.IntN(shortestCycle) {
			p.shares.add(flow)
		}
	}
}

// State shows counts as rates, and marks the flows below the fair level, which selection spares.
func (p *port) State(rows int) scheme.State {
	perPacket := p.packetSize.Per(p.queue.previous.span + p.queue.current.span)
	state := scheme.State{
		Advertised: perPacket * units.Rate(p.shares.fairLevel()),
		Known:      p.flows.Len(),
		Marked:     p.flows.Len() - p.shares.greedy(),
		Numbers: []scheme.Number{
			{Name: "average_queue_packets", Value: p.queue.average()},
			{Name: "fair_level_packets", Value: p.shares.fairLevel()},
			{Name: "bits_set", Value: float64(p.bitsSet)},
		},
	}
	for id, flow := range p.flows.All() {
		if len(state.Table) >= rows {
			break
		}
		row := scheme.Row{Flow: id, Recorded: perPacket * units.Rate(flow.count()), Marked: !p.shares.isGreedy(flow)}
		state.Table = append(state.Table, row)
	}
	return state
}
