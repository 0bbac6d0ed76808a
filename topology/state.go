package topology

import (
	"slices"
)

// State is the network at one instant. Its slices are indexed as the scenario's are.
type State struct {
	Ports    []Port
	Flows    []Flow
	Switches []SwitchState

	scenario *Scenario
	routes   routes
	// added counts the numbers that added flows have taken.
	added    uint32
	recycles bool
}

// Changed lists what some events altered, sorted and each once.
type Changed struct {
	Ports, Scrambled []PortID
	// Flows includes those that moved or were added.
	Flows    []FlowID
	Switches []SwitchID
}

// NewState is the state before any event.
func NewState(s *Scenario) *State {
	state := &State{Ports: slices.Clone(s.Ports), Flows: slices.Clone(s.Flows), Switches: allRunning(s), scenario: s}
	state.routeNew()
	return state
}

func allRunning(s *Scenario) []SwitchState {
	return slices.Repeat([]SwitchState{Running}, len(s.Switches))
}

// Clone is a copy that can change without affecting s.
func (s *State) Clone() *State {
	clone := *s
	clone.Ports, clone.Flows, clone.Switches = slices.Clone(s.Ports), slices.Clone(s.Flows), slices.Clone(s.Switches)
	return &clone
}

// Apply applies the events of one instant in order. If a link or a switch failed or returned, it
// then moves the routed flows.
func (s *State) Apply(events ...Event) Changed {
	var done outcome
	for _, event := range events {
		if done.at = event.At; event.change != nil {
			event.change.apply(s, &done)
		}
	}
	if done.reroute {
		done.Flows = append(done.Flows, s.reroute()...)
	} else {
		done.Flows = append(done.Flows, s.route(done.unrouted)...)
	}
	return Changed{distinct(done.Ports), distinct(done.Scrambled), distinct(done.Flows), distinct(done.Switches)}
}

func distinct[ID ~int32](ids []ID) []ID {
	slices.Sort(ids)
	return slices.Compact(ids)
}

// Broken reports whether a flow's path is down in either direction, or meets a switch that is not running.
// A tree is broken only if that is so for each of its sinks.
func (s *State) Broken(flow FlowID) bool {
	if f := &s.Flows[flow]; f.IsTree() {
		return !slices.ContainsFunc(f.Branches, func(b Branch) bool { return s.Carries(b.Path) })
	}
	return !s.Carries(s.Flows[flow].Path)
}

func (s *State) works(id PortID) bool {
	port := &s.Ports[id]
	return !port.Link.Down && !s.Ports[id.Reverse()].Link.Down && s.Switches[port.From] == Running && s.Switches[port.To] == Running
}

// touch notes that a flow changed, and brings its companion into step.
func (s *State) touch(id FlowID, changed []FlowID) []FlowID {
	if flow := &s.Flows[id]; flow.Settings.Tunnel && !flow.Companion {
		s.Flows[id+1] = companionOf(flow)
		return append(changed, id, id+1)
	}
	return append(changed, id)
}
