package plan

import (
	"slices"

	"fairnet/internal/core/config"
	"fairnet/internal/core/sample"
	"fairnet/scheme"
	"fairnet/topology"
	"fairnet/units"
	"fairnet/wire"
)

// Script is what each port, source and switch is to do from some time on.
type Script struct {
	Ports map[topology.PortID][]config.PortChange
	Flows map[topology.FlowID]FlowScript
	// Switches is in time order.
	Switches []SwitchChange
	// Beats has one for each epoch from the one that the script starts in, and one for the end.
	Beats []sample.Beat
}

// FlowScript is one flow's part of a script.
type FlowScript struct {
	Number  wire.FlowID
	Name    string
	From    topology.SwitchID
	Sinks   []topology.SwitchID
	Changes []config.FlowChange
}

// SwitchChange kills, pauses or restores a switch.
type SwitchChange struct {
	At     units.Time
	Switch topology.SwitchID
	State  topology.SwitchState
}

// Script plays every event of a timeline that has not started.
func (t *Timeline) Script() *Script {
	return t.script(0, topology.Changed{Flows: allFlows(t.State)})
}

// Rescript plays the events from a live change on. Whatever an earlier script still had to do is
// stated again, because the change may have altered it or made it needless.
func (t *Timeline) Rescript(from units.Time, earlier *Script) *Script {
	var stale topology.Changed
	for id, changes := range earlier.Ports {
		if changes[len(changes)-1].At >= from {
			stale.Ports = append(stale.Ports, id)
		}
	}
	for id, flow := range earlier.Flows {
		if flow.Changes[len(flow.Changes)-1].At >= from {
			stale.Flows = append(stale.Flows, id)
		}
	}
	return t.script(from, stale)
}

func (t *Timeline) script(from units.Time, restated topology.Changed) *Script {
	script := &Script{Ports: map[topology.PortID][]config.PortChange{}, Flows: map[topology.FlowID]FlowScript{}}
	state, events := t.StateAt(from-1), t.pending[firstAfter(t.pending, from-1):]
	count := firstAfter(events, from)
	rows := countRows(state)
	noteBeat := func(at units.Time, changed topology.Changed) {
		rows.add(state, changed.Flows)
		script.Beats = append(script.Beats, beat(at, rows.flows, len(state.Ports)))
	}
	if earlier := t.pending[:len(t.pending)-len(events)]; len(earlier) > 0 {
		noteBeat(earlier[len(earlier)-1].At, topology.Changed{})
	} else if t.latest != nil && t.latest.Start < from {
		script.Beats = append(script.Beats, t.latest.Beat)
	}
	first := state.Apply(events[:count]...)
	if count > 0 || from == 0 {
		noteBeat(from, first)
	}
	t.plan.note(script, state, from, restated)
	t.plan.note(script, state, from, first)
	for instant := range instants(events[count:]) {
		changed := state.Apply(instant...)
		t.plan.note(script, state, instant[0].At, changed)
		noteBeat(instant[0].At, changed)
	}
	if t.end < units.Never {
		noteBeat(t.end, topology.Changed{})
	}
	return script
}

// note adds to a script the settings of whatever changed.
func (p *Plan) note(script *Script, state *topology.State, at units.Time, changed topology.Changed) {
	notePort := func(id topology.PortID, scramble bool) {
		changes := script.Ports[id]
		if last := len(changes) - 1; last >= 0 && changes[last].At == at {
			changes = changes[:last]
		}
		script.Ports[id] = append(changes, config.PortChange{At: at, Link: state.Ports[id].Link, Scramble: scramble})
	}
	flows, openLoops := changed.Flows, p.Uses(func(d *scheme.Descriptor) bool { return d.OpenLoop })
	for _, id := range changed.Ports {
		notePort(id, false)
		if openLoops {
			flows = append(flows, p.startingOn(state, id)...)
		}
	}
	for _, id := range changed.Scrambled {
		notePort(id, true)
	}
	for _, id := range flows {
		flow, changes := &state.Flows[id], script.Flows[id].Changes
		if last := len(changes) - 1; last >= 0 && changes[last].At == at {
			changes = changes[:last]
		}
		change := config.FlowChange{At: at, Active: flow.Active, Removed: flow.Removed, Flow: flow.Settings}
		change.Route, change.Routes = p.routes(flow)
		for port := range firstPorts(state, flow) {
			if rate := lineRate(&state.Ports[port].Link); change.LineRate == 0 || rate < change.LineRate {
				change.LineRate = rate
			}
		}
		script.Flows[id] = FlowScript{
			Number: wire.FlowID(state.Number(id)), Name: flow.Name, From: flow.From, Sinks: flow.Sinks(), Changes: append(changes, change),
		}
	}
	for _, id := range changed.Switches {
		script.Switches = append(script.Switches, SwitchChange{At: at, Switch: id, State: state.Switches[id]})
	}
}

// startingOn lists the flows with no control that start on the given port: they send at its capacity.
func (p *Plan) startingOn(state *topology.State, port topology.PortID) (flows []topology.FlowID) {
	for id := range state.Flows {
		if flow := &state.Flows[id]; flow.From == state.Ports[port].From && slices.Contains(flow.Path, port) && !flow.Removed && p.AlgorithmOf(&flow.Settings).Scheme.OpenLoop {
			flows = append(flows, topology.FlowID(id))
		}
	}
	return flows
}

// routes gives a flow's route, or for a tree that to each sink that it has a branch to.
func (p *Plan) routes(flow *topology.Flow) (route []wire.Label, routes [][]wire.Label) {
	if !flow.IsTree() {
		return p.route(flow.Path), nil
	}
	for _, branch := range flow.Branches {
		if branch.Path != nil {
			routes = append(routes, p.route(branch.Path))
		}
	}
	return nil, routes
}

func (p *Plan) route(path []topology.PortID) []wire.Label {
	labels := make([]wire.Label, len(path))
	for hop, port := range path {
		labels[hop] = p.labels[port/2]
	}
	return labels
}
