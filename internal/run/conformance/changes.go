package conformance

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"fairnet/scheme"
)

// comeAndGo adds two epochs: flows join, and then others leave while a capacity changes.
func (n *network) comeAndGo() {
	for i := 1; i < len(n.flows); i++ {
		if n.flows[i].sinks == nil {
			n.joinOrLeave(&n.flows[i], pick(n, stays, stays, joins, leaves))
		}
	}
	n.changeACapacity(2*n.stage, "5Mbit/s", "7.5Mbit/s", "12Mbit/s")
	n.duration = 3 * n.stage
}

type visit int

const (
	stays visit = iota
	joins
	leaves
)

func (n *network) joinOrLeave(f *flow, which visit) {
	switch which {
	case joins:
		f.start = n.stage
	case leaves:
		f.stop = 2 * n.stage
	}
}

func (n *network) changeACapacity(at time.Duration, choices ...string) {
	n.event(at, pick(n, n.links...).subject(), "capacity: %s", pick(n, choices...))
}

// onEveryLink adds the same event for each link.
func (n *network) onEveryLink(at time.Duration, keys string) {
	for _, l := range n.links {
		n.event(at, l.subject(), "%s", keys)
	}
}

// weigh gives the flows weights from draw, and adds two epochs in which some of them change. One network in
// three has no weights until the first of those.
func (n *network) weigh(draw func() float64) {
	late := pick(n, false, false, true)
	for i := range n.flows {
		f := &n.flows[i]
		if f.keys = slices.DeleteFunc(f.keys, func(key string) bool { return strings.HasPrefix(key, "weight:") }); !late {
			f.keys = append(f.keys, "weight: "+decimal(draw()))
		}
		if i == 0 || pick(n, true, false) {
			n.event(n.stage, f.subject(), "weight: %s", decimal(draw()))
		}
	}
	n.event(2*n.stage, n.flows[0].subject(), "weight: 1")
	n.event(2*n.stage, pick(n, n.links...).subject(), "capacity: 12Mbit/s")
	n.duration = 3 * n.stage
}

func decimal(number float64) string {
	return strings.TrimSuffix(strings.TrimRight(fmt.Sprintf("%.6f", number), "0"), ".")
}

// unlikePaces gives each source and each port a pace of its own, from half the usual to twice it.
func (n *network) unlikePaces(at time.Duration) {
	scaled := func(span time.Duration) time.Duration {
		return time.Duration(float64(span) * pick(n, 0.5, 0.75, 1, 1.5, 2))
	}
	for _, f := range n.flows {
		n.event(at, f.subject(), "control_interval: %v", scaled(scheme.DefaultNetwork().ControlInterval))
	}
	for _, l := range n.links {
		for _, port := range []string{switchList(l.a, l.b), switchList(l.b, l.a)} {
			var own []string
			for _, parameter := range n.scheme.Parameters {
				if usual := n.scheme.Defaults().Duration(parameter.Name); parameter.PerPort && parameter.Kind == scheme.Duration && usual > 0 {
					own = append(own, fmt.Sprintf("%s: %v", parameter.Name, scaled(usual)))
				}
			}
			if len(own) > 0 {
				n.event(at, "port: "+port, "parameters: {%s}", strings.Join(own, ", "))
			}
		}
	}
}

// plantTrees adds flows with several sinks, after the other flows. It returns the first of them.
func (n *network) plantTrees() *flow {
	// Spurs have no way round, so their sinks can be cut off.
	for range 1 + n.random.IntN(4) {
		n.join(n.random.IntN(n.switches), n.switches)
		n.switches++
	}
	// Fewer of the other flows leave room for the trees' minimums.
	others := min(len(n.flows), 4)
	n.flows = n.flows[:others]
	for i := range 1 + n.random.IntN(3) {
		ends := n.random.Perm(n.switches)[:3+n.random.IntN(n.switches-2)]
		n.flows = append(n.flows, flow{name: fmt.Sprint("t", i), path: ends[:1], sinks: ends[1:], keys: n.demand()})
	}
	if n.scheme.OpenLoop {
		// With no control, only demands that fit are met.
		for i := range n.flows {
			if n.flows[i].keys, n.flows[i].premises = nil, []string{"peak: 500kbit/s"}; i >= others {
				n.flows[i].premises = []string{"peak: 600kbit/s"}
			}
		}
	}
	return &n.flows[others]
}
