package topology

import (
	"iter"
	"time"
)

// router finds best paths over the ports that are usable at one instant.
type router struct {
	towards, away *pathTree
	// arcs is the effort of growing a whole tree.
	arcs int
	// searches counts those between two switches, and effort sums theirs.
	searches, effort int
}

func newRouter(s *State, delays []time.Duration) *router {
	switches := s.scenario.Switches
	// A link has a port each way, so as many ports enter a switch as leave it.
	degrees := make([]int, len(switches))
	for id := range s.Ports {
		degrees[s.Ports[id].From]++
	}
	arriving, leaving, arena := make([][]arc, len(switches)), make([][]arc, len(switches)), make([]arc, 2*len(s.Ports))
	for id, degree := range degrees {
		arriving[id], leaving[id], arena = arena[:0:degree], arena[degree:degree:2*degree], arena[2*degree:]
	}
	for id, delay := range delays {
		if port := &s.Ports[id]; delay != unreachable {
			arriving[port.To] = append(arriving[port.To], arc{delay, PortID(id), port.From})
			leaving[port.From] = append(leaving[port.From], arc{delay, PortID(id), port.To})
		}
	}
	return &router{towards: newPathTree(switches, arriving), away: newPathTree(switches, leaving), arcs: len(delays)}
}

// bestPaths yields the best path, or nil, of those among the flows that choose their way to one sink. Where
// many end at one switch, one whole tree serves them all; otherwise each has a search of its own.
func (r *router) bestPaths(flows []Flow, ids []FlowID) iter.Seq2[FlowID, []PortID] {
	ending := make([][]FlowID, len(r.towards.switches))
	for _, id := range ids {
		if flow := &flows[id]; flow.Routed && !flow.Removed && !flow.IsTree() {
			ending[flow.To] = append(ending[flow.To], id)
		}
	}
	return func(yield func(FlowID, []PortID) bool) {
		for to, group := range ending {
			whole := false
			for i, id := range group {
				if !whole {
					if whole = (len(group)-i)*r.effort > r.searches*r.arcs; whole {
						r.towards.grow(SwitchID(to))
					} else {
						r.search(flows[id].From, SwitchID(to))
					}
				}
				if !yield(id, r.towards.pathFrom(flows[id].From)) {
					return
				}
			}
		}
	}
}

// search grows just enough of the tree towards one switch to hold the best path from another. It
// works from both ends, which in a well-connected network of n switches visits about √n of them.
func (r *router) search(from, to SwitchID) {
	towards, away := r.towards, r.away
	towards.plant(to)
	away.plant(from)
	through := func(id SwitchID) distance { return away.branches[id].plus(towards.branches[id].distance) }
	// Once the frontiers are further apart than the best path so far, each switch on any path that
	// ties with it has its final distance in one of the trees.
	best := outOfReach
	for len(towards.frontier) > 0 && len(away.frontier) > 0 && !best.below(towards.frontier[0].plus(away.frontier[0])) {
		tree := towards
		if away.effort < towards.effort {
			tree = away
		}
		nearest := tree.frontier.pop()
		tree.extend(nearest)
		if length := through(nearest.of); length.below(best) {
			best = length
		}
	}
	// Ties go by the names from the source on, which only the tree towards the sink can settle.
	for len(towards.frontier) > 0 {
		if nearest := towards.frontier.pop(); best != outOfReach && !best.below(through(nearest.of)) {
			towards.extend(nearest)
		}
	}
	r.searches, r.effort = r.searches+1, r.effort+towards.effort+away.effort
}
