package topology

import (
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

// readSinks reads to: one switch, or several as [c, d] or as "c,d".
func (r *reader) readSinks(f field, e *flowEntry) {
	e.sinks = nil
	if _, known := r.switches[f.value.Value]; f.value.Kind != yaml.SequenceNode && (known || !strings.Contains(f.value.Value, ",")) {
		e.to = r.readEndpoint(f, e)
		return
	}
	names, since := switchList(f.value), len(r.problems)
	switch {
	case len(names) == 0:
		r.fail(f.value, "to needs at least one switch, such as c or [c, d]")
	case len(names) > MaxHops:
		r.fail(f.value, "to has more than the limit of %d switches", MaxHops)
		names = nil
	}
	var sinks []SwitchID
	for _, name := range names {
		if id, known := r.readSwitch(field{f.key, name}); known && slices.Contains(sinks, id) {
			r.fail(name, "to names the switch %s twice; remove one", r.quoted(id))
		} else if known {
			sinks = append(sinks, id)
		}
	}
	if len(r.problems) > since || len(sinks) < len(names) {
		e.to, e.lost = endpoint{}, true
		return
	}
	if e.to = (endpoint{sinks[0], true}); len(sinks) > 1 {
		e.sinks = sinks
	}
}

// plantTree gives a flow the sinks of its entry, and reports whether it can have them.
func (r *reader) plantTree(node *yaml.Node, parts []SwitchID, entry *flowEntry, flow *Flow) bool {
	since := len(r.problems)
	for _, sink := range entry.sinks {
		if flow.Branches = append(flow.Branches, Branch{Sink: sink}); sink == flow.From {
			r.fail(node, "to includes %s, where the flow starts; a flow must cross a link to each of its sinks", r.quoted(sink))
		} else if parts[sink] != parts[flow.From] {
			r.fail(node, noLinks, r.quoted(flow.From), r.quoted(sink))
		}
	}
	const oneSink = "; give the flow one sink, or use a flow for each"
	switch {
	case entry.offer.size != nil:
		r.failAt(flow.placeOf("size"), "a flow with a size sends again what its one sink lacks, so it cannot be a tree"+oneSink)
	case entry.tunnel:
		r.failAt(flow.placeOf("tunnel"), "a tunnel joins two hosts, so it cannot be a tree"+oneSink)
	case entry.voice.talk > 0:
		r.failAt(flow.placeOf("traffic"), "a voice flow takes turns with one partner, so it cannot be a tree"+oneSink)
	}
	return len(r.problems) == since
}

// checkTreeChange refuses an event that would give a tree other ends or a path, or a path several sinks.
func (r *reader) checkTreeChange(node *yaml.Node, name string, flow *Flow, entry *flowEntry) {
	switch {
	case entry.path != nil && flow.IsTree():
		r.fail(node, "%s is a tree, which joins the paths of least delay to its sinks, so it takes no path", name)
	case entry.to.given && !slices.Equal(distinct(slices.Clone(entry.sinks)), distinct(flow.Sinks())):
		r.fail(node, "the sinks of %s cannot change once it exists; for other sinks, use a second flow", name)
	case entry.from.given && entry.from.id != flow.From:
		r.fail(node, "%s must still start at %s, where its host is; for other ends, use a second flow", name, r.quoted(flow.From))
	}
}

// refuseTooFar names the first of some new flows that lacks a way, although links join its ends.
func (r *reader) refuseTooFar(s *State, at func(*Flow) Place) (refused bool) {
	var parts []SwitchID
	for i := range s.Flows {
		flow := &s.Flows[i]
		if flow.IsTree() && parts == nil {
			parts = connectedParts(s.scenario, s.works)
		}
		missed := func(b Branch) bool { return b.Path == nil && parts[b.Sink] == parts[flow.From] }
		switch {
		case flow.IsTree() && (len(flow.Path) == 0 || slices.ContainsFunc(flow.Branches, missed)):
			r.failAt(at(flow), "the tree from %s to its %d sinks has more than the limit of %d links; share the sinks out among several flows",
				r.quoted(flow.From), len(flow.Branches), MaxHops)
		case len(flow.Path) == 0:
			r.failAt(at(flow), tooFar, r.quoted(flow.From), r.quoted(flow.To), MaxHops)
		default:
			continue
		}
		return true
	}
	return false
}
