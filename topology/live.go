package topology

import (
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"fairnet/units"
)

// ParseSet reads a change to a running lab: "link A B", "port A B", "flow NAME", "workload NAME" or
// "switch NAME", and then KEY=VALUE words. Like ParseAdd and ParseRemove, it leaves the state as it is, and the
// event's time to the caller; its error is Problems.
func (s *State) ParseSet(words []string) (Event, error) {
	r, at := s.liveReader("set", words...)
	if len(words) == 0 || !slices.Contains(subjects, words[0]) {
		return Event{}, problemAt(r.place(at), "say what to change: link A B, port A B, flow NAME, workload NAME or switch NAME, and then KEY=VALUE")
	}
	kind, words := words[0], words[1:]
	var subject *yaml.Node
	switch twoSwitches := kind == "link" || kind == "port"; {
	case len(words) > 1 && (!twoSwitches || strings.Contains(words[0], ">")):
		subject, words = scalarAt(at, words[0]), words[1:]
	case len(words) > 2:
		subject = &yaml.Node{Kind: yaml.SequenceNode, Line: at.Line, Content: []*yaml.Node{scalarAt(at, words[0]), scalarAt(at, words[1])}}
		words = words[2:]
	case twoSwitches:
		return Event{}, problemAt(r.place(at), "write %s A B KEY=VALUE…, such as %[1]s a b capacity=5Mbit/s", kind)
	default:
		return Event{}, problemAt(r.place(at), "write %s NAME KEY=VALUE…", kind)
	}
	node := r.typedMapping(words, at, "at", kind)
	if len(r.problems) > 0 {
		return Event{}, r.problems
	}
	event := r.readEvent(with(node, scalarAt(at, kind), subject), s.flowIndex())
	if change, ok := event.change.(flowChange); ok {
		for _, id := range change.ids {
			if flow := s.Flows[id]; !flow.edit(change.edits) {
				r.fail(at, minAbovePeak, units.Quote(flow.Name), flow.Settings.Peak)
				break
			}
		}
	}
	return r.result(event)
}

// ParseAdd reads a new flow for a running lab, or a workload if it has a load, arrivals or among. It
// inherits the scenario's defaults.flow.
func (s *State) ParseAdd(name string, keyValues []string) (Event, error) {
	r, at := s.liveReader("add", append([]string{name}, keyValues...)...)
	node := with(r.typedMapping(keyValues, at, "name", "start", "stop"), scalarAt(at, "name"), scalarAt(at, name))
	entry := s.scenario.flowDefaults
	isWorkload := slices.ContainsFunc(workloadOnlyKeys, func(k key[flowEntry]) bool { return lookup(node, k.name) != nil })
	if isWorkload {
		entry = s.scenario.workloadDefaults
	}
	entry.start, entry.stop = 0, 0
	added := &State{Ports: s.Ports, Switches: s.Switches, scenario: s.scenario}
	var model Flow
	switch parts := connectedParts(s.scenario, func(PortID) bool { return true }); {
	case len(r.problems) > 0:
	case isWorkload:
		added.Flows = r.readWorkload(node, parts, &entry, MaxFlows-len(s.Flows))
	case !r.readFlow(node, parts, &entry, &model):
	case len(s.Flows)+entry.size() > MaxFlows:
		r.fail(at, "the lab would have more than the limit of %d flows", MaxFlows)
	default:
		added.Flows = entry.appendCopies(nil, &model)
	}
	if added.Flows == nil {
		if len(r.problems) == 0 {
			r.fail(at, "the flow inherits a faulty way from defaults.flow")
		}
		return Event{}, r.problems
	}
	added.routeNew()
	if !r.refuseTooFar(added, func(*Flow) Place { return r.place(at) }) && isWorkload {
		setPace(s.Ports, added.Flows, entry.offer)
	}
	s.checkNewcomers(r, at, &entry, added.Flows)
	return r.result(Event{Place: r.place(at), Text: entry.name + " added", change: addition(added.Flows)})
}

// checkNewcomers checks the names and the partners of new flows against those in the lab.
func (s *State) checkNewcomers(r *reader, at *yaml.Node, entry *flowEntry, added []Flow) {
	present := map[string]*Flow{}
	for i := range s.Flows {
		if flow := &s.Flows[i]; !flow.Removed {
			present[flow.Name], present[flow.group()] = flow, flow
		}
	}
	for i := range added {
		for _, name := range []string{entry.name, added[i].Name} {
			if present[name] != nil {
				r.fail(at, "the lab already has a flow %s; choose another name, or remove that one first", units.Quote(name))
				return
			}
		}
		if name := entry.voice.partnerOf(entry.count, i); name != "" {
			partner := present[name]
			if name == added[i].Name {
				partner = &added[i]
			}
			if partner != nil && !r.checkPartner(added[i].Name, name, partner.Settings, entry.voice) {
				return
			}
		}
	}
}

// ParseRemove reads the removal of a flow, of all its copies, or of a workload, from a running lab.
func (s *State) ParseRemove(name string) (Event, error) {
	r, at := s.liveReader("remove", name)
	ids := r.findFlows(field{"the flow's name", scalarAt(at, name)}, s.flowIndex())
	remove := func(flow *Flow) { flow.Removed = true }
	return r.result(Event{Place: r.place(at), Text: name + " removed", change: flowChange{ids: ids, edits: []func(*Flow){remove}}})
}

func (s *State) liveReader(command string, words ...string) (*reader, *yaml.Node) {
	r := newReader(s.scenario)
	r.traces = newTraceSet()
	return r, r.typedInput(strings.Join(append([]string{command}, words...), " "))
}

// typedMapping reads KEY=VALUE words, among which the refused keys have no place.
func (r *reader) typedMapping(words []string, at *yaml.Node, refused ...string) *yaml.Node {
	node := mappingAt(at)
	for _, word := range words {
		node = r.assign(node, word, at)
	}
	for _, key := range refused {
		if lookup(node, key) != nil {
			r.fail(at, "%s= has no meaning here, since a live change names its subject first and applies at once; leave it out", key)
		}
	}
	return node
}

func (r *reader) result(event Event) (Event, error) {
	if len(r.problems) > 0 {
		return Event{}, r.problems
	}
	return event, nil
}

func (s *State) flowIndex() flowIndex {
	return flowIndex{s.Flows, func(name string) (ids []FlowID, known bool) {
		for id := range s.Flows {
			if flow := &s.Flows[id]; !flow.Removed && !flow.Companion && (flow.Name == name || flow.group() == name) {
				ids = append(ids, FlowID(id))
			}
		}
		return ids, len(ids) > 0
	}}
}
