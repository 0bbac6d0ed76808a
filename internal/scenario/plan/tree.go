package plan

import (
	"fmt"
	"iter"
	"slices"
	"time"

	"fairnet/result"
	"fairnet/scheme"
	"fairnet/topology"
	"fairnet/units"
	"fairnet/wire"
)

// Tree is the shape, in one epoch, of a flow with several sinks.
type Tree struct {
	// Ports is all that its packets name. The flow's Path has only those that lead to a sink within reach.
	Ports    []topology.PortID
	Branches []Branch
}

// Branch is a tree's way to one sink.
type Branch struct {
	topology.Branch
	// CutOff says that the way is missing or broken.
	CutOff    bool
	RoundTrip time.Duration
}

// growTree gives the share of a tree its branches. It loads only the ports of those that work, since its
// switches leave out the rest, and its round trip is that of the slowest.
func (p *Plan) growTree(share *Share, state *topology.State, flow *topology.Flow) {
	share.Tree, share.RoundTrip = &Tree{Ports: flow.Path, Branches: make([]Branch, len(flow.Branches))}, 0
	var live []topology.Branch
	for i, way := range flow.Branches {
		branch := Branch{way, !state.Carries(way.Path), p.roundTrip(state, way.Path)}
		if share.Tree.Branches[i] = branch; !branch.CutOff {
			live, share.RoundTrip = append(live, way), max(share.RoundTrip, branch.RoundTrip)
		}
	}
	if len(live) == 0 {
		share.RoundTrip = p.longestTrip(state, flow)
	} else if len(live) < len(flow.Branches) {
		share.Path = topology.Join(live)
	}
}

// longestTrip is the round trip to a flow's furthest sink.
func (p *Plan) longestTrip(state *topology.State, flow *topology.Flow) (longest time.Duration) {
	if !flow.IsTree() {
		return p.roundTrip(state, flow.Path)
	}
	for _, branch := range flow.Branches {
		longest = max(longest, p.roundTrip(state, branch.Path))
	}
	return longest
}

// Legs yields the flow as each of its sinks sees it: a share with one path. A flow with one sink is its own only leg.
func (s *Share) Legs() iter.Seq[*Share] {
	return func(yield func(*Share) bool) {
		if s.Tree == nil {
			yield(s)
			return
		}
		for _, branch := range s.Tree.Branches {
			leg := *s
			if leg.To, leg.Path, leg.RoundTrip = branch.Sink, branch.Path, branch.RoundTrip; branch.CutOff {
				leg.LeftOut = s.LimitedBy != result.ByBreak
				leg.Optimal, leg.curve, leg.LimitedBy, leg.Bottleneck = 0, nil, result.ByBreak, -1
			}
			if !yield(&leg) {
				return
			}
		}
	}
}

// LegCount is how many Legs yields.
func (s *Share) LegCount() int {
	if s.Tree == nil {
		return 1
	}
	return len(s.Tree.Branches)
}

// before is the place in a share's Path of the port that leads to the one at hop, or -1 for a first port.
func (p *Plan) before(share *Share, hop int) int {
	if share.Tree == nil {
		return hop - 1
	}
	ports := p.Scenario.Ports
	return slices.IndexFunc(share.Path[:hop], func(id topology.PortID) bool { return ports[id].To == ports[share.Path[hop]].From })
}

// controlSize is the length of a flow's control packets.
func (p *Plan) controlSize(share *Share) units.Size { return p.headerOf(share, share.Algorithm, true) }

// headerOf is HeaderSize for a flow in an epoch. A tree's header has its shape, and names even the ports that are cut off.
func (p *Plan) headerOf(share *Share, algorithm *Algorithm, control bool) units.Size {
	if tree := share.Tree; tree != nil {
		return p.HeaderSize(algorithm, tree.Ports, share.Demand.Weight, control) + units.Size(wire.TreeOverhead(len(tree.Ports)))
	}
	return p.HeaderSize(algorithm, share.Path, share.Demand.Weight, control)
}

// firstPorts yields those of a flow's ports that leave its source's switch.
func firstPorts(state *topology.State, flow *topology.Flow) iter.Seq[topology.PortID] {
	return func(yield func(topology.PortID) bool) {
		for _, id := range flow.Path {
			if state.Ports[id].From == flow.From && (!yield(id) || !flow.IsTree()) {
				return
			}
		}
	}
}

// refuseForTree names what keeps a flow from being a tree.
func (c *checker) refuseForTree(flow *topology.Flow, refuse func(key, reason string)) {
	switch {
	case c.Scheme.Merge == nil:
		refuse("to", fmt.Sprintf("%s cannot merge the answers of several sinks; give the flow one sink, or use %s",
			c.Scheme.Name, c.schemesWith(func(d *scheme.Descriptor) bool { return d.Merge != nil })))
	case flow.Settings.Algorithm != "":
		refuse("algorithm", "the switches merge a tree's answers by the scenario's algorithm, so it cannot have its own; remove it, or give the flow one sink")
	case c.Scenario.Network.Police:
		refuse("to", "police holds a flow to the grant that passes its first port, and a tree may have several; remove police, or give the flow one sink")
	}
}
