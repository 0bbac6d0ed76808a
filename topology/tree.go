package topology

import (
	"slices"
)

// Branch is a tree's way to one of its sinks.
type Branch struct {
	Sink SwitchID
	// Path is nil for a sink that was out of reach when the tree was last routed.
	Path []PortID
}

// IsTree reports whether the flow has several sinks.
func (f *Flow) IsTree() bool { return len(f.Branches) > 0 }

// Sinks lists the switches at which the flow ends.
func (f *Flow) Sinks() []SwitchID {
	if !f.IsTree() {
		return []SwitchID{f.To}
	}
	sinks := make([]SwitchID, len(f.Branches))
	for i, branch := range f.Branches {
		sinks[i] = branch.Sink
	}
	return sinks
}

// Carries reports whether a path is there, is up in both directions, and meets only running switches.
func (s *State) Carries(path []PortID) bool {
	return len(path) > 0 && !slices.ContainsFunc(path, func(port PortID) bool { return !s.works(port) })
}

// Join lists the ports of some branches, each once and after the one that leads to it. Best paths from one
// switch never meet again once they have parted, so together they are a tree.
func Join(branches []Branch) (ports []PortID) {
	seen := map[PortID]bool{}
	for _, branch := range branches {
		for _, port := range branch.Path {
			if !seen[port] {
				seen[port], ports = true, append(ports, port)
			}
		}
	}
	return ports
}

// routeTrees gives the trees among some flows the best path to each sink, and lists those that moved. A tree
// stays as it is while it has the best path to every sink within reach: its switches leave out a branch that
// falls silent. So does one that would have more than MaxHops links.
func (s *State) routeTrees(r *router, ids []FlowID) (moved []FlowID) {
	type pair struct{ from, to SwitchID }
	// The copies of a flow share their branches, and so their fate.
	type fate struct {
		branches []Branch
		ports    []PortID
	}
	var trees, searches []FlowID
	var pairs []Flow
	index, fates := map[pair]int{}, map[*Branch]*fate{}
	for _, id := range ids {
		flow := &s.Flows[id]
		if !flow.IsTree() || flow.Removed {
			continue
		}
		if trees = append(trees, id); fates[&flow.Branches[0]] != nil {
			continue
		}
		fates[&flow.Branches[0]] = new(fate)
		for _, branch := range flow.Branches {
			if _, known := index[pair{flow.From, branch.Sink}]; !known {
				index[pair{flow.From, branch.Sink}], searches = len(pairs), append(searches, FlowID(len(pairs)))
				pairs = append(pairs, Flow{From: flow.From, To: branch.Sink, Routed: true})
			}
		}
	}
	if len(trees) == 0 {
		return nil
	}
	for i, path := range r.bestPaths(pairs, searches) {
		pairs[i].Path = path
	}
	for _, id := range trees {
		flow := &s.Flows[id]
		next := fates[&flow.Branches[0]]
		if next.branches == nil {
			next.branches = slices.Clone(flow.Branches)
			better := false
			for i, branch := range flow.Branches {
				best := pairs[index[pair{flow.From, branch.Sink}]].Path
				next.branches[i].Path, better = best, better || best != nil && !slices.Equal(best, branch.Path)
			}
			if better {
				next.ports = Join(next.branches)
			}
		}
		if len(next.ports) > 0 && len(next.ports) <= MaxHops {
			flow.Branches, flow.Path, moved = next.branches, next.ports, append(moved, id)
		}
	}
	return moved
}
