package erica

import (
	"math/rand/v2"
	"time"

	"fairnet/internal/schemes/reason"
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
		if p.Forget(packet.Flow); packet.Explain != nil {
			packet.Explain("The flow asks for nothing, so the port gives it no share.")
		}
		return
	}
	flow, _ := p.flows.Ensure(packet.Flow)
	if packet.Control && packet.Current.Finite() {
		if flow.current = packet.Current; packet.Explain != nil {
			packet.Explain("The port records the flow's current rate, CR = %v. It sets ER when the answer calls.", flow.current)
		}
	}
	if flow.seenIn != p.number {
		flow.seenIn = p.number
		p.seen++
	}
	if packet.Explain != nil {
		packet.Explain("So far in this interval, it has counted %s as active.", reason.Count(p.seen, "flow"))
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

func (p *port) Backward(answer scheme.Packet) (keep bool) {
	if !answer.Control {
		return true
	}
	var current units.Rate
	if flow := p.flows.Get(answer.Flow); flow != nil {
		current = flow.current
	}
	share, load := p.share(), p.loadFactor()
	grant, rule := share, "the equal share"
	if load > 0 && current/units.Rate(load) > grant {
		grant, rule = current/units.Rate(load), "CR / z, which is more than the equal share"
	}
	if load <= 1+p.delta && p.previous > grant {
		grant, rule = p.previous, "the last interval's largest grant, which evens the flows out while z ≤ 1 + δ"
	}
	if grant > p.capacity {
		grant, rule = p.capacity, "C, the most that any flow gets"
	}
	p.largest = max(p.largest, grant)
	if current < share {
		grant, rule = share, "the equal share, which is as far as a flow below it may rise at once" // not checked against the source
	}
	if answer.Explain != nil {
		answer.Explain("In the last interval the load factor was z = %.3f. C = %v among %s gives an equal share of %v, and this flow's CR is %v. "+
			"The port grants %v: %s. ER %s.", load, p.capacity, reason.Count(max(p.active, 1), "active flow"), share, current,
			grant, rule, reason.Lowered(answer.Explicit, min(answer.Explicit, grant)))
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
