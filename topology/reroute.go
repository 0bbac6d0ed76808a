package topology

import (
	"slices"
	"time"
)

// routes is what the last reroute found. Clones of a state share it, so it is never written to.
type routes struct {
	delays []time.Duration
	// best has each flow's best path under those delays, or nil.
	best [][]PortID
}

// reroute moves every routed flow to its best working path, and gives those that moved. It searches
// only for flows that can have a new one: a port of theirs has failed or slowed since the last time,
// or a port that has returned or quickened offers a way that is no longer than theirs.
func (s *State) reroute() (moved []FlowID) {
	routed := s.routedFlows(func(*Flow) bool { return true })
	if len(routed) == 0 {
		return nil
	}
	before, now := s.routes, routes{s.delays(s.works), make([][]PortID, len(s.Flows))}
	var doubtful, sound []FlowID
	for _, id := range routed {
		path := s.Flows[id].Path
		if int(id) < len(before.best) && len(path) > 0 && slices.Equal(path, before.best[id]) &&
			!slices.ContainsFunc(path, func(port PortID) bool { return now.delays[port] > before.delays[port] }) {
			sound, now.best[id] = append(sound, id), path
		} else {
			doubtful = append(doubtful, id)
		}
	}
	router := newRouter(s, now.delays)
	doubtful = append(doubtful, s.tempted(router, sound, s.improvedAt(before.delays, now.delays))...)
	for id, path := range router.bestPaths(s.Flows, doubtful) {
		if moved, now.best[id] = s.move(id, path, moved), nil; path != nil {
			now.best[id] = s.Flows[id].Path
		}
	}
	s.routes = now
	return append(moved, s.routeTrees(router, routed)...)
}

// improvedAt gives a few switches, one of which is at an end of each port whose delay has fallen.
func (s *State) improvedAt(before, now []time.Duration) (switches []SwitchID) {
	var improved []*Port
	ends := map[SwitchID]int{}
	for id := range before {
		if port := &s.Ports[id]; now[id] < before[id] {
			improved = append(improved, port)
			ends[port.From]++
			ends[port.To]++
		}
	}
	for _, port := range improved {
		one, other := min(port.From, port.To), max(port.From, port.To)
		if ends[other] > ends[one] {
			one = other
		}
		switches = append(switches, one)
	}
	return distinct(switches)
}

// tempted picks the flows for which a way through one of the switches is no longer than their path.
func (s *State) tempted(router *router, ids []FlowID, switches []SwitchID) (tempted []FlowID) {
	// Each switch takes two whole trees, and routing a flow at most one.
	if 2*len(switches) >= min(len(ids), len(s.Switches)) {
		return ids
	}
	for _, through := range switches {
		router.towards.grow(through)
		router.away.grow(through)
		ids = slices.DeleteFunc(ids, func(id FlowID) bool {
			flow := &s.Flows[id]
			length := distance{hops: int32(len(flow.Path))}
			for _, port := range flow.Path {
				length.delay += s.Ports[port].Link.Delay
			}
			if length.below(router.towards.branches[flow.From].plus(router.away.branches[flow.To].distance)) {
				return false
			}
			tempted = append(tempted, id)
			return true
		})
	}
	return tempted
}
