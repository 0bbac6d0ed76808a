package topology

import (
	"iter"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"fairnet/units"
)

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

func (r *reader) readFlowChange(node *yaml.Node, subject field, index flowIndex) change {
	lasting := append(keyNames(lastingFlowKeys), "name", "among")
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
	since := len(r.problems)
	if r.checkCarrierChange(node, subject.value.Value, flow, &entry); len(r.problems) > since {
		return nil
	}
	r.checkTunnelQueue(node, flow.Settings.Tunnel)
	if flow.IsTree() || entry.sinks != nil {
		r.checkTreeChange(node, units.Quote(subject.value.Value), flow, &entry)
		return flowChange{ids: ids, edits: entry.edits, routed: entry.from.given || entry.to.given}
	}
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
	return flowChange{ids: ids, edits: entry.edits, offer: entry.offer, path: entry.path, routed: entry.from.given || entry.to.given}
}

func (r *reader) findFlows(subject field, index flowIndex) []FlowID {
	name, ok := readValue(r, subject, ParseText)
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
		noun := "flow"
		if subject.key == "workload" {
			noun = subject.key
		}
		r.fail(subject.value, "there is no %s %s; %s", noun, units.Quote(name), r.hint(name, flowNames(index.flows), "check its name"))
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
