package topology

import (
	"cmp"
	"slices"
)

// routedFlows lists the flows that choose their own way, and for which wanted is true.
func (s *State) routedFlows(wanted func(*Flow) bool) []FlowID {
	var ids []FlowID
	for id := range s.Flows {
		if flow := &s.Flows[id]; flow.Routed && !flow.Companion && !flow.Removed && wanted(flow) {
			ids = append(ids, FlowID(id))
		}
	}
	return ids
}

// routeNew routes the flows that have no path yet. One that is cut off from the start gets the
// path that it would take if nothing had failed.
func (s *State) routeNew() {
	pathless := func(flow *Flow) bool { return len(flow.Path) == 0 }
	s.route(s.routedFlows(pathless))
	s.routeOver(s.routedFlows(pathless), func(PortID) bool { return true })
}

// route moves flows to their best working paths, and gives those that moved.
func (s *State) route(ids []FlowID) []FlowID { return s.routeOver(ids, s.works) }

// routeOver grows one tree for each switch at which flows end.
func (s *State) routeOver(ids []FlowID, usable func(PortID) bool) (moved []FlowID) {
	if len(ids) == 0 {
		return nil
	}
	ending := make([][]FlowID, len(s.Switches))
	for _, id := range ids {
		if flow := &s.Flows[id]; flow.Routed && !flow.Removed {
			ending[flow.To] = append(ending[flow.To], id)
		}
	}
	tree := newPathTree(s.Ports, nameRanks(s.scenario.Switches), usable)
	for to, flows := range ending {
		if len(flows) > 0 {
			tree.grow(SwitchID(to))
		}
		for _, id := range flows {
			flow := &s.Flows[id]
			if path := tree.pathFrom(flow.From); path != nil && !slices.Equal(path, flow.Path) {
				flow.Path = path
				moved = s.touch(id, moved)
			}
		}
	}
	return moved
}

// nameRanks gives each switch its position in the order of names.
func nameRanks(switches []Switch) []int32 {
	order := make([]int, len(switches))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(switches[a].Name, switches[b].Name) })
	ranks := make([]int32, len(switches))
	for rank, id := range order {
		ranks[id] = int32(rank)
	}
	return ranks
}

// connectedParts labels the switches, so that two have the same label if links join them.
func connectedParts(s *Scenario) []SwitchID {
	parts := make([]SwitchID, len(s.Switches))
	for id := range parts {
		parts[id] = SwitchID(id)
	}
	root := func(id SwitchID) SwitchID {
		for ; parts[id] != id; id = parts[id] {
			parts[id] = parts[parts[id]]
		}
		return id
	}
	for i := range s.Ports {
		parts[root(s.Ports[i].From)] = root(s.Ports[i].To)
	}
	for id := range parts {
		parts[id] = root(SwitchID(id))
	}
	return parts
}
