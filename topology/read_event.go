package topology

import (
	"iter"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"fairnet/internal/units"
)

var (
	subjects = []string{"link", "port", "flow", "switch"}

	portEventKeys   = slices.Concat(portKeys, []key[linkSettings]{{name: "scramble"}, {name: "port"}, {name: "at"}})
	linkEventKeys   = slices.Concat(linkDefaultKeys, []key[linkSettings]{{name: "scramble"}, {name: "link"}, {name: "at"}})
	flowEventKeys   = slices.Concat(changingFlowKeys, []key[flowEntry]{{name: "flow"}, {name: "at"}})
	switchEventKeys = []key[switchChange]{
		plain("state", parseChoice(Killed, Paused, Running), func(c *switchChange) *SwitchState { return &c.state }),
		{name: "switch"}, {name: "at"},
	}
)

func (r *reader) readEvents(list *yaml.Node) []Event {
	var events []Event
	// Events that name the same flows share one list of them.
	named := map[string][]FlowID{}
	find := func(name string) ([]FlowID, bool) {
		span, known := r.flows[name]
		if named[name] == nil {
			named[name] = r.members(span)
		}
		return named[name], known || r.flows == nil
	}
	for node := range r.items(list, "events", maxValues) {
		since := len(r.problems)
		if node.Kind != yaml.MappingNode {
			r.fail(node, "an event must be a mapping, such as {at: 3s, link: [a, b], capacity: 5Mbit/s}")
			continue
		}
		event := r.readEvent(node, flowIndex{r.scenario.Flows, find})
		if at := lookup(node, "at"); at != nil {
			event.At, _ = readValue(r, field{"at", at}, parseTime)
		} else {
			r.missing(node, since, "at", "the event needs a time, such as at: 3s")
		}
		if len(r.problems) == since && event.change != nil {
			events = append(events, event)
		}
	}
	return events
}

// flowIndex finds flows by name, in a file or in a running lab.
type flowIndex struct {
	flows []Flow
	// find leaves out companions. It may know a name and yet give no flows, if they were faulty.
	find func(name string) (ids []FlowID, known bool)
}

func flowNames(flows []Flow) iter.Seq[string] {
	return func(yield func(string) bool) {
		for i := range flows {
			if flow := &flows[i]; !flow.Removed && (flow.group() != "" && !yield(flow.group()) || !yield(flow.Name)) {
				return
			}
		}
	}
}

func (f *Flow) group() string {
	if f.origin == nil {
		return ""
	}
	return f.origin.group
}

// readEvent reads all of an event but its time.
func (r *reader) readEvent(node *yaml.Node, index flowIndex) Event {
	var found []field
	for key, value := range pairs(node) {
		if slices.Contains(subjects, key.Value) {
			found = append(found, field{key.Value, value})
		}
	}
	if len(found) != 1 {
		r.fail(node, "an event needs exactly one subject: link: [a, b], port: [a, b], flow: NAME or switch: NAME")
		return Event{}
	}
	subject := found[0]
	changes := without(node, func(key string) bool { return key == "at" || key == subject.key || ignored(key) })
	if len(changes.Content) == 0 {
		r.fail(node, "the event changes nothing; add the keys of the %s that change", subject.key)
	}
	event := Event{Place: r.place(node)}
	name := brief(subject.value)
	switch subject.key {
	case "flow":
		event.change = r.readFlowChange(node, subject, index)
	case "switch":
		var change switchChange
		change.id, _ = r.readSwitch(subject)
		readKeys(r, node, "a switch event", switchEventKeys, &change)
		event.change = change
	case "link":
		name = strings.Replace(name, ">", "–", 1)
		fallthrough
	default:
		event.change = r.readPortChange(node, subject)
	}
	event.Text = name + " " + plainWords.Replace(brief(changes))
	return event
}

var plainWords = strings.NewReplacer("active true", "starts", "active false", "stops", "down true", "down", "down false", "up",
	"scramble true", "scrambled", "state ", "")

func (r *reader) readPortChange(node *yaml.Node, subject field) change {
	var entry linkEntry
	if subject.key == "link" {
		entry, _ = r.readLinkEntry(node, "a link event", linkEventKeys)
	} else {
		readKeys(r, node, "a port event", portEventKeys, &entry.both)
	}
	var change portChange
	if scramble := lookup(node, "scramble"); scramble != nil {
		change.scramble, _ = readValue(r, field{"scramble", scramble}, parseBool)
	}
	if len(switchList(subject.value)) != 2 {
		r.fail(subject.value, "%s takes two switches, such as [a, b]", subject.key)
		return nil
	}
	path := r.readPath(subject)
	if path == nil {
		return nil
	}
	first, second := entry.ways()
	change.ways = []wayChange{{path[0], first}}
	if subject.key == "link" {
		change.ways = append(change.ways, wayChange{path[0].Reverse(), second})
	}
	return change
}

func (r *reader) readFlowChange(node *yaml.Node, subject field, index flowIndex) change {
	lasting := append(keyNames(lastingFlowKeys), "name")
	for key := range pairs(node) {
		switch {
		case key.Value == "start" || key.Value == "stop":
			r.fail(key, "an event takes no %s; write active: %t", key.Value, key.Value == "start")
		case slices.Contains(lasting, key.Value):
			r.fail(key, "%s cannot change once a flow exists; use a second flow", key.Value)
		}
	}
	var entry flowEntry
	r.readFlowEntry(without(node, func(key string) bool { return slices.Contains(lasting, key) }), "a flow event", flowEventKeys, &entry)
	ids := r.findFlows(subject, index)
	if len(ids) == 0 || entry.lost {
		return nil
	}
	flow := &index.flows[ids[0]]
	from, to := flow.From, flow.To
	if entry.path != nil {
		from, to = ends(r.scenario.Ports, entry.path)
	}
	if entry.from.given {
		from = entry.from.id
	}
	if entry.to.given {
		to = entry.to.id
	}
	if from != flow.From || to != flow.To {
		r.fail(node, "the new way of %s must still lead from %s to %s, where its hosts are; for other ends, use a second flow",
			units.Quote(subject.value.Value), r.quoted(flow.From), r.quoted(flow.To))
	}
	return flowChange{ids: ids, edits: entry.edits, path: entry.path, routed: entry.from.given || entry.to.given}
}

func (r *reader) findFlows(subject field, index flowIndex) []FlowID {
	name, ok := readValue(r, subject, parseName)
	if !ok {
		return nil
	}
	ids, known := index.find(name)
	if tunnel, isBack := strings.CutSuffix(name, companionSuffix); isBack && len(ids) == 0 {
		if owners, _ := index.find(tunnel); len(owners) > 0 && index.flows[owners[0]].Settings.Tunnel {
			r.fail(subject.value, "%s follows its tunnel; change %s instead", units.Quote(name), units.Quote(tunnel))
			return nil
		}
	}
	if !known {
		r.fail(subject.value, "there is no flow %s; %s", units.Quote(name), r.hint(name, flowNames(index.flows), "check its name"))
	}
	return ids
}

// checkEvents plays the events that change flows, and drops those that put a minimum above a peak.
func (r *reader) checkEvents() {
	s := r.scenario
	edited := map[FlowID]Flow{}
	var flow Flow
	s.Events = slices.DeleteFunc(s.Events, func(event Event) bool {
		change, _ := event.change.(flowChange)
		for _, id := range change.ids {
			var ok bool
			if flow, ok = edited[id]; !ok {
				flow = s.Flows[id]
			}
			before := flow.Settings.Demand
			if !flow.edit(change.edits) {
				r.failAt(event.Place, "at %v, "+minAbovePeak, event.At, units.Quote(flow.Name), flow.Settings.Peak)
				return true
			}
			if flow.Settings.Demand != before {
				edited[id] = flow
			}
		}
		return false
	})
}

const minAbovePeak = "the min of %s would be above its peak of %v; lower min or raise peak"
