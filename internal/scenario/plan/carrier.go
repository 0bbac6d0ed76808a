package plan

import (
	"fmt"
	"iter"
	"slices"

	"fairnet/internal/spec"
	"fairnet/topology"
)

// Carrier is a flow that starts transfers. It has no optimum, and is not among an epoch's Flows.
type Carrier struct {
	// Share has its number, its name, its ends and its path, and says whether that is too broken to deliver.
	Share
	Transfers *spec.Transfers
}

func countCarriers(state *topology.State, ids []topology.FlowID) (count int) {
	for _, id := range ids {
		if state.Flows[id].Settings.Transfers != nil {
			count++
		}
	}
	return count
}

// delivers reports whether data reaches the end of a path. It needs no way back, nor the last switch,
// since the port before that sends straight to the host.
func delivers(state *topology.State, path []topology.PortID) bool {
	return len(path) > 0 && !slices.ContainsFunc(path, func(id topology.PortID) bool {
		return state.Ports[id].Link.Down || state.Switches[state.Ports[id].From] != topology.Running
	})
}

// Senders yields the epoch's flows, and then its carriers.
func (e *Epoch) Senders() iter.Seq[*Share] {
	return func(yield func(*Share) bool) {
		for i := range e.Flows {
			if !yield(&e.Flows[i]) {
				return
			}
		}
		for i := range e.Carriers {
			if !yield(&e.Carriers[i].Share) {
				return
			}
		}
	}
}

// HeadStart says what a carrier's transfers have that their ideal lacks, if anything.
func (p *Plan) HeadStart(epoch *Epoch, carrier *Carrier) string {
	for _, id := range carrier.Path {
		switch link, name := &epoch.Ports[id].Link, p.Scenario.Ports[id].Name; {
		case link.Burst > 0:
			return fmt.Sprintf("has no burst, and port %s sends one at once", name)
		case link.Utilization < 1 && carrier.Algorithm.heedless():
			return fmt.Sprintf("has only %.3g%% of port %s, its utilization, and %s uses all of it", 100*link.Utilization, name, carrier.Algorithm.Scheme.Name)
		}
	}
	return ""
}
