package switchd

import "fairnet/scheme"

// halves is the scheme's port half, with the optional parts that it has.
type halves struct {
	scheme.Port
	watcher  scheme.FeedbackWatcher
	backward scheme.BackwardPort
	notifier scheme.Notifier
	leaver   scheme.Leaver
	queue    scheme.QueueWatcher
	timed    scheme.Timed
	reporter scheme.Reporter
}

// newHalf gives the port a half that knows nothing yet.
func (p *port) newHalf() {
	half := p.Scheme.NewPort(scheme.PortConfig{
		Values: p.values(), Network: scheme.Network(p.Network), Capacity: p.measureCapacity(), Random: p.random, Now: p.clock,
	})
	p.half = halves{Port: half}
	p.half.watcher, _ = half.(scheme.FeedbackWatcher)
	p.half.notifier, _ = half.(scheme.Notifier)
	p.half.leaver, _ = half.(scheme.Leaver)
	p.half.queue, _ = half.(scheme.QueueWatcher)
	p.half.timed, _ = half.(scheme.Timed)
	p.half.reporter, _ = half.(scheme.Reporter)
	if p.Scheme.Backward {
		p.half.backward = half.(scheme.BackwardPort)
	}
}

func (h *halves) state(rows int) scheme.State {
	if h.reporter == nil {
		return scheme.State{}
	}
	return h.reporter.State(rows)
}
