package topology

import (
	"slices"

	"go.yaml.in/yaml/v3"

	"fairnet/internal/spec"
	"fairnet/units"
)

// flowSpan is the run of flows that a name stands for, companions included. It is empty for a
// faulty entry, whose name is still known.
type flowSpan struct{ first, size int32 }

// readFlows reads the flows section, and gives the events at which its flows start and stop.
func (r *reader) readFlows(list, defaults *yaml.Node) []Event {
	s := r.scenario
	if !absent(defaults) {
		r.readFlowEntry(defaults, "defaults.flow", flowDefaultKeys, &s.flowDefaults)
	}
	if !r.makeRoom(list) {
		return nil
	}
	r.faultyFlows = map[string]Place{}
	var events []Event
	var talkers []talker
	var entry flowEntry
	var model Flow
	parts := connectedParts(s, func(PortID) bool { return true })
	nodes := r.items(list, "flows", MaxFlows)
	if r.long != nil {
		nodes = r.longItems
	}
	for node := range nodes {
		entry = s.flowDefaults
		if !r.readFlow(node, parts, &entry, &model) {
			r.noteFaulty(entry.name, node)
			continue
		}
		if len(s.Flows)+entry.size() > MaxFlows {
			r.fail(node, tooManyFlows, MaxFlows)
			s.Flows, r.flows = nil, nil
			return nil
		}
		span := flowSpan{int32(len(s.Flows)), int32(entry.size())}
		if s.Flows = entry.appendCopies(s.Flows, &model); !r.claimNames(&entry, span, lookup(node, "name")) {
			s.Flows = s.Flows[:span.first]
			continue
		}
		if entry.start > 0 && entry.offer.size == nil {
			events = append(events, r.startOrStop(&entry, span, "start", entry.start))
		}
		if entry.stop > entry.start && entry.stop < units.Never {
			events = append(events, r.startOrStop(&entry, span, "stop", entry.stop))
		}
		if entry.voice.partner != "" {
			talkers = append(talkers, talker{entry.name, entry.count, entry.voice})
		}
	}
	r.pairTalkers(talkers)
	if !absent(defaults) && len(r.faultyFlows) == 0 {
		r.checkTunnelQueue(defaults, slices.ContainsFunc(s.Flows, func(f Flow) bool { return f.Settings.Tunnel }))
	}
	if r.routeAtStart(); s.Flows == nil {
		return nil
	}
	return events
}

// makeRoom counts the flows before any is made, so that too many are refused at once.
func (r *reader) makeRoom(list *yaml.Node) bool {
	total := 0
	if r.long != nil {
		if r.long.items > MaxFlows {
			r.fail(list, tooManyFlows, MaxFlows)
			return false
		}
		// This may count too many; only the whole tree can tell.
		total = r.long.items*r.scenario.flowDefaults.size() + r.long.copies
		if r.long.failed = total > MaxFlows; r.long.failed {
			return false
		}
	} else if list != nil {
		for _, node := range list.Content {
			entry := flowEntry{count: r.scenario.flowDefaults.count, tunnel: r.scenario.flowDefaults.tunnel}
			if count := lookup(node, "count"); count != nil {
				entry.count, _ = parseCount(MaxFlows)(count.Value)
			}
			if tunnel := lookup(node, "tunnel"); tunnel != nil {
				entry.tunnel, _ = parseBool(tunnel.Value)
			}
			if total += entry.size(); total > MaxFlows {
				r.fail(node, tooManyFlows, MaxFlows)
				return false
			}
		}
	}
	r.scenario.Flows, r.flows = make([]Flow, 0, total), make(map[string]flowSpan, total)
	return true
}

// readFlow reads a flow into entry, and makes the model of its copies. It reports whether the flow
// can exist; one with a faulty setting can.
func (r *reader) readFlow(node *yaml.Node, parts []SwitchID, entry *flowEntry, model *Flow) bool {
	since := len(r.problems)
	for _, only := range workloadOnlyKeys {
		if value := lookup(node, only.name); value != nil {
			r.fail(value, "%s is for a workload; move this entry from flows to workloads", only.name)
			node = without(node, func(key string) bool { return key == only.name })
		}
	}
	if !r.readFlowEntry(node, "a flow", flowKeys, entry) {
		return false
	}
	if entry.name == "" {
		r.missing(node, since, "name", "the flow needs a name")
	}
	r.makeModel(node, entry, model)
	return r.findEnds(node, since, parts, entry, model) && entry.name != ""
}

// makeModel makes the flow of which an entry's are copies, and checks its keys against each other.
func (r *reader) makeModel(node *yaml.Node, entry *flowEntry, model *Flow) {
	*model = Flow{
		Path: entry.path, From: entry.from.id, To: entry.to.id, Routed: entry.path == nil, Active: true, Place: r.place(node),
		Settings: spec.Flow{Demand: spec.Demand{Peak: units.Unlimited, Weight: 1}, Cheat: 1, Tunnel: entry.tunnel},
	}
	if entry.count > 0 {
		model.origin = &flowOrigin{group: entry.name, keys: entry.keys}
	} else if len(entry.keys) > 0 {
		model.origin = &flowOrigin{keys: entry.keys}
	}
	if !model.edit(entry.edits) {
		r.failAt(model.placeOf("min"), "min is above the flow's peak of %v; lower min or raise peak", model.Settings.Peak)
	}
	if entry.start > 0 {
		// A carrier waits for its start by itself, so that this opens no epoch.
		model.Active = entry.offer.size != nil
	}
	if entry.offer.size != nil && (entry.tunnel || entry.voice.talk > 0) {
		r.failAt(model.placeOf("size"), "a flow with a size sends until it is done, so it takes no tunnel or traffic; remove them, or write size: none")
	}
	if entry.stop > 0 && entry.stop <= entry.start {
		r.failAt(model.placeOf("stop"), "stop %v is not after start %v; to pause a flow, use events with active: false and true", entry.stop, entry.start)
	}
	if entry.tunnel && (entry.voice.talk > 0 || model.Settings.Sizes.Kind != spec.FixedSizes) {
		r.failAt(model.placeOf("tunnel"), "a tunnel carries the packets of real programs, so it takes no traffic or packet_sizes; remove them")
	}
	if r.checkTunnelQueue(node, entry.tunnel); !entry.tunnel {
		model.Settings.TunnelQueue = spec.Amount{} // The default is for the tunnels.
	}
}

func (r *reader) findEnds(node *yaml.Node, since int, parts []SwitchID, entry *flowEntry, flow *Flow) bool {
	switch {
	case entry.lost:
	case entry.path != nil:
		flow.From, flow.To = ends(r.scenario.Ports, entry.path)
		return true
	case !entry.from.given && !entry.to.given:
		r.missing(node, since, "path", "the flow needs a way: path: [a, b, c], or from: a, to: c")
	case !entry.from.given:
		r.missing(node, since, "from", "the flow has to but no from; add the switch at which it starts")
	case !entry.to.given:
		r.missing(node, since, "to", "the flow has from but no to; add the switch at which it ends")
	case entry.sinks != nil:
		return r.plantTree(node, parts, entry, flow)
	case flow.From == flow.To:
		r.fail(node, "from and to are both %s; a flow must cross a link", r.quoted(flow.From))
	case parts[flow.From] != parts[flow.To]:
		r.fail(node, noLinks, r.quoted(flow.From), r.quoted(flow.To))
	default:
		return true
	}
	return false
}

// members lists the flows of a span. Companions are left out, since they follow their tunnels.
func (r *reader) members(span flowSpan) []FlowID {
	ids := make([]FlowID, 0, span.size)
	for id := FlowID(span.first); id < FlowID(span.first+span.size); id++ {
		if !r.scenario.Flows[id].Companion {
			ids = append(ids, id)
		}
	}
	return ids
}

func (r *reader) startOrStop(entry *flowEntry, span flowSpan, key string, at units.Time) Event {
	return Event{
		At: at, Place: r.scenario.PlaceOf(FlowID(span.first), key), Text: entry.name + " " + key + "s",
		change: flowChange{ids: r.members(span), edits: []func(*Flow){func(f *Flow) { f.Active = key == "start" }}},
	}
}

// routeAtStart gives every routed flow its first path.
func (r *reader) routeAtStart() {
	s := r.scenario
	state := &State{Ports: s.Ports, Flows: s.Flows, Switches: allRunning(s), scenario: s}
	state.routeNew()
	if r.refuseTooFar(state, func(f *Flow) Place { return f.Place }) {
		// Dropping these flows alone would renumber the rest.
		s.Flows, r.flows = nil, nil
	}
}

const (
	tooFar       = "the way from %s to %s has more than the limit of %d hops"
	noLinks      = "no links lead from %s to %s; add one that joins their parts of the network"
	tooManyFlows = "there are more than the limit of %d flows"
)

func ends(ports []Port, path []PortID) (from, to SwitchID) {
	return ports[path[0]].From, ports[path[len(path)-1]].To
}
