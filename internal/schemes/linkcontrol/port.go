package linkcontrol

import (
	"math/rand/v2"
	"time"

	"fairnet/internal/schemes/weightfield"
	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

// fastest keeps sums of recorded rates finite, whatever a packet claims.
const fastest units.Rate = 1e18

type entry struct {
	recorded units.Rate
	weight   float64
}

type port struct {
	formula                         string
	ruleFor                         func(scheme.Values) rule
	random                          *rand.Rand
	rule                            rule
	protocol                        bool
	updateInterval, attemptInterval time.Duration

	capacity units.Rate
	control  units.Rate // p
	flows    scheme.Table[entry]
	due      units.Time

	// last is the load at the last attempt. Its slice is used again by the next.
	last              load
	updates, deferred int
	basis             basis
}

func newPort(config scheme.PortConfig, formula string, ruleFor func(scheme.Values) rule) *port {
	p := &port{formula: formula, ruleFor: ruleFor, random: config.Random, capacity: config.Capacity.Usable()}
	p.Tune(config.Values, config.Now)
	return p
}

// Tune draws the phase of a new pace at random, so that ports do not fall into step.
func (p *port) Tune(values scheme.Values, now units.Time) {
	p.rule, p.protocol, p.attemptInterval = p.ruleFor(values), values.Bool("protocol"), values.Duration("attempt_interval")
	if interval := values.Duration("update_interval"); interval != p.updateInterval {
		p.updateInterval, p.due = interval, now.Add(1+time.Duration(p.random.Int64N(int64(interval))))
	}
	p.due = min(p.due, now.Add(max(p.updateInterval, p.attemptInterval)))
}

// Forward records only the flows that are talking. The others still collect the control, so that
// they know what to send at when they begin.
func (p *port) Forward(packet scheme.Packet) {
	weight := weightfield.At(packet.Extra)
	talking := weight > 0 && packet.Stamp > 0
	if talking {
		flow, _ := p.flows.Ensure(packet.Flow)
		*flow = entry{recorded: min(packet.Current, fastest), weight: weight}
	} else {
		p.Forget(packet.Flow)
	}
	if packet.Explain != nil {
		p.explain(packet, talking)
	}
	packet.Explicit = min(packet.Explicit, p.control)
}

func (p *port) Deadline() units.Time { return p.due }

func (p *port) Tick(now units.Time) {
	wait := p.updateInterval
	if !p.update() {
		wait = p.attemptInterval
	}
	// An idle port is ticked late. It keeps its phase, or ports would fall into step with arrivals.
	p.due = now.Add(wait - max(now.Sub(p.due), 0)%wait)
}

// update reports false when the protocol forbids it.
func (p *port) update() bool {
	p.last = load{capacity: p.capacity, control: p.control, rates: p.last.rates[:0]}
	if p.flows.Len() == 0 {
		p.control, p.basis = 0, basis{}
		return true
	}
	allHeard := true
	for _, flow := range p.flows.All() {
		p.last.rates = append(p.last.rates, flow.recorded)
		p.last.total += flow.recorded
		p.last.largest = max(p.last.largest, flow.recorded)
		p.last.weight += flow.weight
		allHeard = allHeard && p.obeyedBy(flow)
	}
	if p.protocol && !allHeard {
		p.deferred++
		p.basis.deferred++
		return false
	}
	p.control = p.rule(p.last)
	p.updates++
	p.basis = basis{load: p.last, flows: len(p.last.rates), gave: p.control}
	return true
}

func (p *port) obeyedBy(flow *entry) bool {
	return flow.recorded <= units.Rate(flow.weight)*p.control*(1+scheme.Epsilon)
}

func (p *port) Forget(flow wire.FlowID) {
	if p.flows.Delete(flow) != nil && p.flows.Len() == 0 {
		p.control, p.last.total, p.last.largest, p.basis = 0, 0, 0, basis{}
	}
}

// SetCapacity takes effect at the next update. An update out of turn would be one step too many
// for the rules that add to their last control.
func (p *port) SetCapacity(capacity scheme.Capacity) { p.capacity = capacity.Usable() }

func (p *port) Scramble(random *rand.Rand, flows []wire.FlowID) {
	p.control = p.capacity * units.Rate(random.Float64())
	for _, id := range flows {
		flow, _ := p.flows.Ensure(id)
		*flow = entry{recorded: 2 * p.capacity * units.Rate(random.Float64()), weight: 0.5 + random.Float64()}
	}
}

func (p *port) State(rows int) scheme.State {
	state := scheme.State{
		Advertised: p.control,
		Known:      p.flows.Len(),
		Numbers: []scheme.Number{
			{Name: "recorded_total_bps", Value: float64(p.last.total)},
			{Name: "recorded_largest_bps", Value: float64(p.last.largest)},
			{Name: "updates", Value: float64(p.updates)},
			{Name: "updates_deferred", Value: float64(p.deferred)},
		},
	}
	for id, flow := range p.flows.All() {
		if len(state.Table) >= rows {
			break
		}
		state.Table = append(state.Table, scheme.Row{Flow: id, Recorded: flow.recorded})
	}
	return state
}
