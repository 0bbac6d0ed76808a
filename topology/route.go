package topology

import (
	"slices"
	"time"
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

// routeOver moves flows to their best paths in a graph. One that has none stays where it is.
func (s *State) routeOver(ids []FlowID, usable func(PortID) bool) (moved []FlowID) {
	if len(ids) == 0 {
		return nil
	}
	router := newRouter(s, s.delays(usable))
	for id, path := range router.bestPaths(s.Flows, ids) {
		moved = s.move(id, path, moved)
	}
	return append(moved, s.routeTrees(router, ids)...)
}

func (s *State) move(id FlowID, path []PortID, moved []FlowID) []FlowID {
	if flow := &s.Flows[id]; path != nil && !slices.Equal(path, flow.Path) {
		flow.Path = path
		return s.touch(id, moved)
	}
	return moved
}

// delays has the delay of each port, or unreachable.
func (s *State) delays(usable func(PortID) bool) []time.Duration {
	delays := make([]time.Duration, len(s.Ports))
	for id := range s.Ports {
		if delays[id] = unreachable; usable(PortID(id)) {
			delays[id] = s.Ports[id].Link.Delay
		}
	}
	return delays
}

// connectedParts labels the switches, so that two have the same label if usable links join them.
func connectedParts(s *Scenario, usable func(PortID) bool) []SwitchID {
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
		if usable(PortID(i)) {
			parts[root(s.Ports[i].From)] = root(s.Ports[i].To)
		}
	}
	for id := range parts {
		parts[id] = root(SwitchID(id))
	}
	return parts
}

// BestPaths gives the working path of least delay between the ends of each flow, which need not be the
// state's own, or nil if there is none. A path through a paused switch is the last resort.
func (s *State) BestPaths(flows []Flow) [][]PortID {
	paths, routed := make([][]PortID, len(flows)), make([]Flow, len(flows))
	var pathless []FlowID
	for id := range flows {
		routed[id], pathless = Flow{From: flows[id].From, To: flows[id].To, Routed: true}, append(pathless, FlowID(id))
	}
	holds := func(id PortID) bool {
		port := &s.Ports[id]
		return !port.Link.Down && !s.Ports[id.Reverse()].Link.Down && s.Switches[port.From] != Killed && s.Switches[port.To] != Killed
	}
	for _, usable := range []func(PortID) bool{s.works, holds} {
		if len(pathless) == 0 {
			break
		}
		for id, path := range newRouter(s, s.delays(usable)).bestPaths(routed, pathless) {
			paths[id] = path
		}
		pathless = slices.DeleteFunc(pathless, func(id FlowID) bool { return paths[id] != nil })
	}
	return paths
}
