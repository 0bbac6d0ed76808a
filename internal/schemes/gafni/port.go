package gafni

import (
	"math/rand/v2"

	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

// fullest stands in for a utilization of 1, whose gain would be infinite.
const fullest = 0.9999

type port struct {
	chosen      scheme.Headroom
	asPublished bool
	capacity    scheme.Capacity
	ledger
	// peakRatio is the highest F / C so far: the promise is that it stays at most 1.
	peakRatio float64
}

func newPort(config scheme.PortConfig) scheme.Port {
	return &port{
		chosen:      scheme.HeadroomOf(config.Values),
		asPublished: config.Values.Bool("as_published"),
		capacity:    config.Capacity,
	}
}

// spare is C − F, where F counts a tree at the rate that it is known to have.
func (p *port) spare() units.Rate { return p.capacity.Raw - p.total + p.unused }

// headroom is g: the user's, or else the line that holds the port at its utilization.
func (p *port) headroom() scheme.Headroom {
	if p.chosen != (scheme.Headroom{}) || p.weight <= 0 {
		return p.chosen
	}
	utilization := min(float64(p.capacity.Utilization), fullest)
	return scheme.Headroom{Gain: utilization / ((1 - utilization) * p.weight)}
}

// Forward lowers the proposal by the paper's iteration (16).
func (p *port) Forward(packet scheme.Packet) {
	if !packet.Control {
		return
	}
	flow, added := p.flows.Ensure(packet.Flow)
	rate, weight := min(packet.Current, p.capacity.Raw), scheme.WeightAt(packet.Extra)
	switch {
	case flow.answered && flow.round.After(roundOf(packet.Header)):
		// A straggler: what it says of its flow is out of date.
	case weight == 0:
		// The source has stopped. Behind a broken link no answer will come back to say so.
		p.enter(flow, 0, 0)
	case added:
		// The rate is above 0 only when this port has lost its table.
		p.record(flow, min(rate, p.roomFor(flow)), weight)
	case packet.Route.Tree && flow.round != roundOf(packet.Header):
		// Amended: only the next round tells how much of this port's grant the other branches have left standing.
		p.setUnused(flow, 0)
		p.enter(flow, min(flow.recorded, rate), weight)
	default:
		p.enter(flow, flow.recorded, weight)
	}

	g := p.headroom()
	target := units.Rate(weight) * g.Level(p.spare(), p.capacity.Raw)         // H
	step := units.Rate(1 / (1 + g.Slope(p.spare(), p.capacity.Raw)*p.weight)) // γ
	packet.Explicit = min(packet.Explicit, max(rate+step*(target-rate), 0))
	if p.isFlagged(flow) {
		packet.Explicit = min(packet.Explicit, rate)
	}
}

// Call records the first answer of each round.
func (p *port) Call(answer scheme.Packet) (keep bool) {
	if !answer.Control {
		return true
	}
	flow, round := p.flows.Get(answer.Flow), roundOf(answer.Header)
	if flow == nil || flow.answered && flow.round.After(round) {
		return false
	}
	repeat := flow.answered && flow.round == round
	putRepeat(answer.Header, repeat)
	switch {
	case repeat:
		answer.Explicit = min(answer.Explicit, flow.recorded)
		return true
	case p.asPublished:
		answer.Explicit = min(answer.Explicit, p.capacity.Raw)
		p.flag(flow)
	default:
		// Amended: others may have grown since this proposal was made, so it is cut to what is left.
		answer.Explicit = min(answer.Explicit, p.roomFor(flow))
	}
	flow.round, flow.answered = round, true
	if p.record(flow, answer.Explicit, flow.weight); answer.Route.Tree {
		p.setUnused(flow, max(answer.Explicit-answer.Current, 0))
	}
	return true
}

// roomFor is the capacity that the other flows leave.
func (p *port) roomFor(flow *entry) units.Rate { return max(p.capacity.Raw-p.total+flow.recorded, 0) }

func (p *port) record(flow *entry, rate units.Rate, weight float64) {
	p.enter(flow, rate, weight)
	if p.capacity.Raw > 0 {
		p.peakRatio = max(p.peakRatio, float64(p.total/p.capacity.Raw))
	}
}

func (p *port) Forget(flow wire.FlowID) { p.remove(flow) }

// SetCapacity shrinks the recorded rates in proportion when they no longer fit.
func (p *port) SetCapacity(capacity scheme.Capacity) {
	p.capacity = capacity
	p.shrinkTo(capacity.Raw)
}

// Scramble leaves the rounds alone: they order packets, and are no opinion about rates.
func (p *port) Scramble(random *rand.Rand, flows []wire.FlowID) {
	for _, id := range flows {
		flow, _ := p.flows.Ensure(id)
		p.enter(flow, p.capacity.Raw*units.Rate(random.Float64()), 0.1+10*random.Float64())
	}
	p.shrinkTo(p.capacity.Raw)
}

func (p *port) State(rows int) scheme.State {
	state := scheme.State{
		Advertised: p.headroom().Level(p.spare(), p.capacity.Raw),
		Known:      p.flows.Len(),
		Marked:     p.flagged,
		Numbers: []scheme.Number{
			{Name: "recorded_total_bps", Value: float64(p.total)},
			{Name: "recorded_peak_ratio", Value: p.peakRatio},
			{Name: "weight_total", Value: p.weight},
		},
	}
	for id, flow := range p.flows.All() {
		if len(state.Table) >= rows {
			break
		}
		state.Table = append(state.Table, scheme.Row{Flow: id, Recorded: flow.recorded, Marked: p.isFlagged(flow)})
	}
	return state
}
