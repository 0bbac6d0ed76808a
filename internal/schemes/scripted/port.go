package scripted

import (
	"cmp"
	"math/rand/v2"
	"time"

	"go.starlark.net/starlark"

	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

// port is a script's half at a port, and the script's own object for it.
type port struct {
	object
	half
	network scheme.Network
	random  *rand.Rand

	capacity, advertised units.Rate
	// advertises is set once the script has written advertised, which follows the capacity until then.
	advertises bool
	queue      units.Size
	flows      *starlark.Dict

	now, ticked units.Time
	interval    time.Duration
}

// crossedPort is a port whose script sees the answers that cross it.
type crossedPort struct{ *port }

func (s *Script) newPort(config scheme.PortConfig) scheme.Port {
	p := &port{
		half: half{machine: s.mustMachine(config.Values), log: config.Log}, network: config.Network, random: config.Random,
		flows: new(starlark.Dict), ticked: config.Now,
	}
	p.passOnPrinted()
	p.Tune(config.Values, config.Now)
	p.SetCapacity(config.Capacity)
	if p.hooks[crossing] != nil {
		return crossedPort{p}
	}
	return p
}

func (p *port) Tune(values scheme.Values, now units.Time) {
	p.machine, p.now = p.script.mustMachine(values), now
	p.interval = cmp.Or(values.Duration(intervalName), p.network.ControlInterval)
}

func (p *port) Forward(packet scheme.Packet) {
	p.reach(packet.Now)
	if p.script.settings.signals(packet.Header) {
		p.visit(forward, p, packet, 1)
	} else if p.hooks[data] != nil {
		p.visit(data, p, packet, 1)
	}
}

func (p *port) Backward(answer scheme.Packet) (keep bool) {
	if p.reach(answer.Now); p.hooks[backward] != nil && p.script.settings.signals(answer.Header) {
		p.visit(backward, p, answer, 1)
	}
	return true
}

func (p crossedPort) Feedback(answer scheme.Packet) {
	if p.reach(answer.Now); p.script.settings.signals(answer.Header) {
		p.visit(crossing, p.port, answer, p.network.FeedbackShare(answer.Header.Size()))
	}
}

func (p *port) Deadline() units.Time {
	if p.hooks[tick] == nil {
		return units.Never
	}
	return p.ticked.Add(p.interval)
}

func (p *port) Tick(now units.Time) {
	p.reach(now)
	p.ticked = now
	p.call(tick, p, nil, nil)
}

func (p *port) Forget(flow wire.FlowID) {
	key := starlark.MakeInt64(int64(flow))
	if _, known, _ := p.flows.Get(key); known && p.hooks[forget] != nil {
		p.call(forget, p, key, nil)
	}
	_, _, _ = p.flows.Delete(key) // The dict is neither frozen nor in a loop.
}

func (p *port) SetCapacity(capacity scheme.Capacity) {
	if p.capacity = capacity.Usable(); !p.advertises {
		p.advertised = p.capacity
	}
}

func (p *port) QueueChanged(now units.Time, queue scheme.Queue) {
	p.reach(now)
	p.queue = queue.Waiting
}

// reach keeps a script's time from going back after an answer, which late packets may follow.
func (p *port) reach(now units.Time) { p.now = max(p.now, now) }

func (p *port) kept() (map[string]*starlark.Dict, int) {
	return map[string]*starlark.Dict{"state": p.state, "flows": p.flows}, portMemory
}

func (p *port) Type() string        { return "port" }
func (p *port) String() string      { return describe(p) }
func (p *port) AttrNames() []string { return fieldsOf["port"].all() }

func (p *port) Attr(name string) (starlark.Value, error) {
	switch name {
	case "flows":
		return p.flows, nil
	case "state":
		return p.stateDict(), nil
	case "capacity":
		return starlark.Float(p.capacity), nil
	case "advertised":
		return starlark.Float(p.advertised), nil
	case "queue":
		return starlark.MakeInt64(int64(p.queue)), nil
	case "now":
		return starlark.Float(p.now.Seconds()), nil
	case "parameters":
		return p.parameters, nil
	case "random":
		return starlark.NewBuiltin("random", p.draw), nil
	}
	return nil, checkField("port", name, false)
}

func (p *port) draw(_ *starlark.Thread, b *starlark.Builtin, arguments starlark.Tuple, named []starlark.Tuple) (starlark.Value, error) {
	return starlark.Float(p.random.Float64()), starlark.UnpackPositionalArgs(b.Name(), arguments, named, 0)
}

func (p *port) SetField(name string, value starlark.Value) error {
	switch name {
	case "advertised":
		p.advertises = true
		return setRate(&p.advertised, "port", name, value)
	case "flows":
		return setDict(&p.flows, "port", name, value)
	case "state":
		return setDict(&p.state, "port", name, value)
	}
	return checkField("port", name, true)
}
