package topology

import (
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

var (
	subjects = []string{"link", "port", "flow", "workload", "switch"}

	portEventKeys   = slices.Concat(portKeys, []key[linkSettings]{{name: "scramble"}, {name: "port"}, {name: "at"}})
	linkEventKeys   = slices.Concat(linkDefaultKeys, []key[linkSettings]{{name: "scramble"}, {name: "link"}, {name: "at"}})
	flowEventKeys   = slices.Concat(changingFlowKeys, paceKeys, []key[flowEntry]{{name: "flow"}, {name: "workload"}, {name: "at"}})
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

// readEvent reads all of an event but its time.
func (r *reader) readEvent(node *yaml.Node, index flowIndex) Event {
	var found []field
	for key, value := range pairs(node) {
		if slices.Contains(subjects, key.Value) {
			found = append(found, field{key.Value, value})
		}
	}
	if len(found) != 1 {
		r.fail(node, "an event needs exactly one subject: link: [a, b], port: [a, b], flow: NAME, workload: NAME or switch: NAME")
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
	case "flow", "workload":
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
		event.LinkParameters, r.parameters = r.parameters, nil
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
