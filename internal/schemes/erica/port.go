package erica

import (
	"math/rand/v2"
	"time"

	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

type entry struct {
	current units.Rate // CR, from the last forward RM packet
	// seenIn is the last interval in which the flow was counted.
	seenIn int
}

type port struct {
	interval time.Duration
	delta    float64
	capacity units.Rate // C
	flows    scheme.Table[entry]

	// What the current interval has seen. Intervals are numbered from 1.
	number  int
	began   units.Time
	arrived units.Size
	seen    int
	largest units.Rate

	// What the last interval saw.
	arrivalRate units.Rate
	active      int
	previous    units.Rate
}

func newPort(config scheme.PortConfig) scheme.Port {
	p := &port{capacity: config.Capacity.Usable(), number: 1, began: config.Now}
	p.Tune(config.Values, config.Now)
	return p
}

func (p *port) Tune(values scheme.Values, _ units.Time) {
	p.interval, p.delta = values.Duration("interval"), values.Float("delta")
}

func (p *port) Forward(packet scheme.Packet) {
	p.arrived += packet.Size
	if packet.Control && packet.Explicit == 0 {
		// The flow asks for nothing, so it takes no share.
		p.Forget(packet.Flow)
		return
	}
	flow, _ := p.flows.Ensure(packet.Flow)
	if packet.Control && packet.Current.Finite() {
		flow.current = packet.Current
	}
	if flow.seenIn != p.number {
		flow.seenIn = p.number
		p.seen++
	}
}

func (p *port) Deadline() units.Time { return p.began.Add(p.interval) }

func (p *port) Tick(now units.Time) {
	p.arrivalRate, p.active, p.previous = p.arrived.Per(now.Sub(p.began)), p.seen, p.largest
	p.number, p.began, p.arrived, p.seen = p.number+1, now, 0, 0
	p.largest = p.share() // not checked against the source
}

// loadFactor is z.
func (p *port) loadFactor() float64 {
	if p.capacity == 0 {
		return 0
	}
	return float64(p.arrivalRate / p.capacity)
}

func (p *port) share() units.Rate { return p.capacity / units.Rate(max(p.active, 1)) }

func (p *port) Call(answer scheme.Packet) (keep bool) {
	if !answer.Control {
		return true
	}
	var current units.Rate
	if flow := p.flows.Get(answer.Flow); flow != nil {
		current = flow.current
	}
	share, load := p.share(), p.loadFactor()
	grant := share
	if load > 0 {
		grant = max(grant, current/units.Rate(load))
	}
	if load <= 1+p.delta {
		grant = max(grant, p.previous)
	}
	grant = min(grant, p.capacity)
	p.largest = max(p.largest, grant)
	if current < share {
		grant = share // not checked against the source
	}
	answer.Explicit = min(answer.Explicit, grant)
	return true
}

func (p *port) Forget(flow wire.FlowID) { p.flows.Delete(flow) }

func (p *port) SetCapacity(capacity scheme.Capacity) { p.capacity = capacity.Usable() }

func (p *port) Scramble(random *rand.Rand, flows []wire.FlowID) {
	garbage := func() units.Rate { return 2 * p.capacity * units.Rate(random.Float64()) }
	p.arrivalRate, p.previous, p.largest, p.active = garbage(), garbage(), garbage(), random.IntN(100)
	for _, id := range flows {
		flow, _ := p.flows.Ensure(id)
		flow.current = garbage()
	}
}

func (p *port) State(rows int) scheme.State {
	state := scheme.State{
		Advertised: min(max(p.share(), p.previous), p.capacity),
		Known:      p.flows.Len(),
		Numbers: []scheme.Number{
			{Name: "load_factor", Value: p.loadFactor()},
			{Name: "flows_active", Value: float64(p.active)},
			{Name: "equal_share_bps", Value: float64(p.share())},
		},
	}
	for id, flow := range p.flows.All() {
		if len(state.Table) >= rows {
			break
		}
		state.Table = append(state.Table, scheme.Row{Flow: id, Recorded: flow.current})
	}
	return state
}
