package gafni

import (
	"math/rand/v2"

	"fairnet/internal/schemes/headroom"
	"fairnet/internal/schemes/reason"
	"fairnet/internal/schemes/weightfield"
	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

// fullest stands in for a utilization of 1, whose gain would be infinite.
const fullest = 0.9999

type port struct {
	chosen      headroom.Headroom
	asPublished bool
	capacity    scheme.Capacity
	ledger
	// peakRatio is the highest F / C so far: the promise is that it stays at most 1.
	peakRatio float64
}

func newPort(config scheme.PortConfig) scheme.Port {
	return &port{
		chosen:      headroom.Of(config.Values),
		asPublished: config.Values.Bool("as_published"),
		capacity:    config.Capacity,
	}
}

// spare is C − F, where F counts a tree at the rate that it is known to have.
func (p *port) spare() units.Rate { return p.capacity.Raw - p.total + p.unused }

// headroom is g: the user's, or else the line that holds the port at its utilization.
func (p *port) headroom() headroom.Headroom {
	if p.chosen != (headroom.Headroom{}) || p.weight <= 0 {
		return p.chosen
	}
	utilization := min(float64(p.capacity.Utilization), fullest)
	return headroom.Headroom{Gain: utilization / ((1 - utilization) * p.weight)}
}

// Forward lowers the proposal by the paper's iteration (16).
func (p *port) Forward(packet scheme.Packet) {
	if !packet.Control {
		return
	}
	flow, added := p.flows.Ensure(packet.Flow)
	rate, weight := min(packet.Current, p.capacity.Raw), weightfield.At(packet.Extra)
	switch {
	case flow.answered && flow.round.After(roundOf(packet.Header)):
		// A straggler: what it says of its flow is out of date.
		reason.Say(packet, "The packet is of an earlier round than the one recorded, so the table stays as it is.")
	case weight == 0:
		// The source has stopped. Behind a broken link no answer will come back to say so.
		p.enter(flow, 0, 0)
		reason.Say(packet, "The source has stopped, so the port records a rate of 0.")
	case added:
		// The rate is above 0 only when this port has lost its table.
		p.record(flow, min(rate, p.roomFor(flow)), weight)
		reason.Say(packet, "The flow is new here, so the port records the rate that it has, as far as there is room.")
	case packet.Route.Tree && flow.round != roundOf(packet.Header):
		// Amended: only the next round tells how much of this port's grant the other branches have left standing.
		p.setUnused(flow, 0)
		p.enter(flow, min(flow.recorded, rate), weight)
		reason.Say(packet, "A tree's new round shows what its other branches have left standing, so the port records no more than that rate (amended).")
	default:
		p.enter(flow, flow.recorded, weight)
	}

	g := p.headroom()
	target := units.Rate(weight) * g.Level(p.spare(), p.capacity.Raw)         // H
	step := units.Rate(1 / (1 + g.Slope(p.spare(), p.capacity.Raw)*p.weight)) // γ
	proposal := max(rate+step*(target-rate), 0)
	if packet.Explain != nil {
		packet.Explain("The spare capacity is C − F = %v, so the flow's target is H = weight × g(C − F) = %v. From its rate r = %v, a step of γ = %.4g "+
			"gives r + γ·(H − r) = %v, so the proposal (explicit) %s.",
			p.spare(), target, rate, float64(step), proposal, reason.Lowered(packet.Explicit, min(packet.Explicit, proposal)))
	}
	if packet.Explicit = min(packet.Explicit, proposal); p.isFlagged(flow) {
		packet.Explicit = min(packet.Explicit, rate)
		reason.Say(packet, "The flow is flagged: it has had its turn here, and may not rise above r until every other flow has had one.")
	}
}

// Backward records the first answer of each round.
func (p *port) Backward(answer scheme.Packet) (keep bool) {
	if !answer.Control {
		return true
	}
	flow, round := p.flows.Get(answer.Flow), roundOf(answer.Header)
	if flow == nil || flow.answered && flow.round.After(round) {
		reason.Say(answer, "The port does not know the flow, or has recorded a later round, so it cannot stand by this grant.")
		return false
	}
	repeat := flow.answered && flow.round == round
	putRepeat(answer.Header, repeat)
	switch {
	case repeat:
		answer.Explicit = min(answer.Explicit, flow.recorded)
		reason.Say(answer, "The port has recorded this round already, so the answer is a repeat, and grants no more than was recorded.")
		return true
	case p.asPublished:
		answer.Explicit = min(answer.Explicit, p.capacity.Raw)
		p.flag(flow)
		reason.Say(answer, "As published, the port takes the proposal as it is, and flags the flow.")
	default:
		// Amended: others may have grown since this proposal was made, so it is cut to what is left.
		granted := min(answer.Explicit, p.roomFor(flow))
		if answer.Explain != nil {
			answer.Explain("The other flows leave room for %v, so the proposal %s.", p.roomFor(flow), reason.Lowered(answer.Explicit, granted))
		}
		answer.Explicit = granted
	}
	flow.round, flow.answered = round, true
	if p.record(flow, answer.Explicit, flow.weight); answer.Route.Tree {
		p.setUnused(flow, max(answer.Explicit-answer.Current, 0))
	}
	if answer.Explain != nil {
		answer.Explain("It records %v for the flow, and its records now sum to %v of C = %v.", flow.recorded, p.total, p.capacity.Raw)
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
