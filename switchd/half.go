package switchd

import (
	"fairnet/internal/core/guard"
	"fairnet/scheme"
)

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
	half := p.Guard.NewPort(p.Scheme, scheme.PortConfig{
		Values: p.values(), Network: scheme.Network(p.Network), Capacity: p.measureCapacity(), Random: p.random, Now: p.clock,
	}, guard.Site{Kind: "port", Name: p.name, Clock: &p.clock})
	p.half = halves{Port: half}
	p.half.watcher = guard.As[scheme.FeedbackWatcher](half)
	p.half.notifier = guard.As[scheme.Notifier](half)
	p.half.leaver = guard.As[scheme.Leaver](half)
	p.half.queue = guard.As[scheme.QueueWatcher](half)
	p.half.timed = guard.As[scheme.Timed](half)
	p.half.reporter = guard.As[scheme.Reporter](half)
	if p.Scheme.Backward {
		p.half.backward = guard.As[scheme.BackwardPort](half)
	}
}

func (h *halves) state(rows int) scheme.State {
	if h.reporter == nil {
		return scheme.State{}
	}
	return h.reporter.State(rows)
}
