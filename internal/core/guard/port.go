package guard

import (
	"math"
	"math/rand/v2"

	"fairnet/internal/schemes/registry"
	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

type port struct {
	watched
	half scheme.Port
	// shown is the state last reported, which stands in after a failure.
	shown scheme.State
}

// NewPort makes a scheme's port half. Find its optional parts with As.
func (g *Guard) NewPort(d *scheme.Descriptor, config scheme.PortConfig, site Site) scheme.Port {
	if registry.BuiltIn(d) {
		return d.NewPort(config)
	}
	site.scheme = d.Name
	p := &port{watched: watched{g, site}}
	config.Log = p.log
	if p.run(func() { p.half = d.NewPort(config) }) && p.half == nil {
		g.fail("NewPort returned nil")
	}
	return p
}

// inner is the guard itself for a half that could not be made, so that cores find every part that they need.
func (p *port) inner() any {
	if p.half == nil {
		return p
	}
	return p.half
}

func (p *port) Forward(packet scheme.Packet) {
	p.lend(packet.Header, "Forward", func() { p.half.Forward(packet) })
}

func (p *port) Feedback(answer scheme.Packet) {
	p.lend(answer.Header, "Feedback", func() { p.half.(scheme.FeedbackWatcher).Feedback(answer) })
}

func (p *port) Backward(answer scheme.Packet) (keep bool) {
	return !p.lend(answer.Header, "Backward", func() { keep = p.half.(scheme.BackwardPort).Backward(answer) }) || keep
}

func (p *port) Notify(packet scheme.Packet) (notify bool) {
	return p.lend(packet.Header, "Notify", func() { notify = p.half.(scheme.Notifier).Notify(packet) }) && notify
}

func (p *port) Leave(packet scheme.Packet) {
	p.lend(packet.Header, "Leave", func() { p.half.(scheme.Leaver).Leave(packet) })
}

func (p *port) Forget(flow wire.FlowID) { p.run(func() { p.half.Forget(flow) }) }

func (p *port) SetCapacity(capacity scheme.Capacity) { p.run(func() { p.half.SetCapacity(capacity) }) }

func (p *port) QueueChanged(now units.Time, queue scheme.Queue) {
	p.run(func() { p.half.(scheme.QueueWatcher).QueueChanged(now, queue) })
}

func (p *port) Tune(values scheme.Values, now units.Time) {
	p.run(func() { p.half.(scheme.Tunable).Tune(values, now) })
}

func (p *port) Scramble(random *rand.Rand, flows []wire.FlowID) {
	p.run(func() { p.half.(scheme.Scrambler).Scramble(random, flows) })
}

func (p *port) Deadline() units.Time { return deadlineOf(&p.watched, p.half) }

func (p *port) Tick(now units.Time) { tick(&p.watched, p.half, now) }

func (p *port) State(rows int) (state scheme.State) {
	if p.run(func() { state = p.half.(scheme.Reporter).State(rows) }) {
		p.requireFinite(state.Advertised, "Advertised")
		for _, row := range state.Table {
			p.requireFinite(row.Recorded, "a row's Recorded")
		}
		for _, number := range state.Numbers {
			if math.IsNaN(number.Value) || math.IsInf(number.Value, 0) {
				p.guard.fail("State gave %s as %g, but every figure must be finite", number.Name, number.Value)
			}
		}
	}
	if p.guard.failed {
		return p.shown
	}
	p.shown = scheme.State{Advertised: state.Advertised, Known: state.Known, Marked: state.Marked}
	return state
}

func (p *port) requireFinite(rate units.Rate, name string) {
	if !(rate >= 0 && rate.Finite()) {
		p.guard.fail("State gave %s as %g, but a rate there must be finite, and not negative", name, float64(rate))
	}
}
