package topology

import (
	"slices"

	"go.yaml.in/yaml/v3"

	"fairnet/units"
)

// workload is what the carriers of one workload share.
type workload struct {
	pairs int
	// fullRate is what each carrier offers at a load of 100%, on the routes that they began with.
	fullRate units.Rate
}

func (f *Flow) workload() *workload {
	if f.origin == nil {
		return nil
	}
	return f.origin.workload
}

// notForWorkloads has the flow keys that a workload refuses, and why.
var notForWorkloads = map[string]string{
	"min":          "no rate can be promised to each of any number of transfers; remove it",
	"count":        "to start more transfers, raise load or arrivals",
	"tunnel":       "a tunnel carries the packets of real programs; make it a flow of its own",
	tunnelQueueKey: "it is not a tunnel; remove it",
	"traffic":      "a transfer sends until it is done; remove it",
}

var (
	// workloadOnlyKeys make a workload of what is added to a lab.
	workloadOnlyKeys = slices.Concat(paceKeys, []key[flowEntry]{{"among", (*reader).readAmong}})
	workloadKeys     = slices.Concat(
		slices.DeleteFunc(slices.Clone(flowKeys), func(k key[flowEntry]) bool { return notForWorkloads[k.name] != "" }), workloadOnlyKeys)
)

func hasKey[T any](keys []key[T], name string) bool {
	return slices.ContainsFunc(keys, func(k key[T]) bool { return k.name == name })
}

func (r *reader) refuseForWorkload(key *yaml.Node) {
	r.fail(key, "a workload takes no %s: %s", key.Value, notForWorkloads[key.Value])
}

func (r *reader) readAmong(f field, e *flowEntry) {
	since, seen := len(r.problems), map[SwitchID]bool{}
	names := switchList(f.value)
	if len(names) < 2 {
		r.fail(f.value, "among needs at least two switches, such as [a, b, c]")
		names = nil
	}
	for _, name := range names {
		id, known := r.readSwitch(field{f.key, name})
		if known && seen[id] {
			r.fail(name, "among names the switch %s twice; remove one", r.quoted(id))
		}
		seen[id], e.among = known, append(e.among, id)
	}
	e.lost = e.lost || len(r.problems) > since
}

// readWorkloads reads the workloads section. Their carriers follow the scenario's flows.
func (r *reader) readWorkloads(list, defaults *yaml.Node) {
	s := r.scenario
	if !absent(defaults) && defaults.Kind == yaml.MappingNode {
		// What is wrong with the defaults has been said already.
		told := len(r.problems)
		r.readFlowEntry(without(defaults, func(key string) bool {
			return !hasKey(workloadKeys, key) || !hasKey(flowDefaultKeys, key)
		}), "defaults.flow", workloadKeys, &s.workloadDefaults)
		r.problems = r.problems[:told]
	}
	if r.flows == nil || absent(list) {
		return
	}
	parts := connectedParts(s, func(PortID) bool { return true })
	offers := map[flowSpan]offer{}
	for node := range r.items(list, "workloads", MaxFlows) {
		entry := s.workloadDefaults
		carriers := r.readWorkload(node, parts, &entry, MaxFlows-len(s.Flows))
		if carriers == nil {
			r.noteFaulty(entry.name, node)
			continue
		}
		span := flowSpan{int32(len(s.Flows)), int32(len(carriers))}
		if s.Flows = append(s.Flows, carriers...); !r.claimNames(&entry, span, lookup(node, "name")) {
			s.Flows = s.Flows[:span.first]
			continue
		}
		offers[span] = entry.offer
	}
	if r.routeAtStart(); s.Flows != nil {
		for span, offer := range offers {
			setPace(s.Ports, s.Flows[span.first:][:span.size], offer)
		}
	}
}

// readWorkload reads a workload into entry, and gives its carriers, of which there is room for so
// many. They have no arrivals yet. It gives nil if the workload cannot exist.
func (r *reader) readWorkload(node *yaml.Node, parts []SwitchID, entry *flowEntry, room int) []Flow {
	since := len(r.problems)
	if node.Kind == yaml.MappingNode {
		for key := range pairs(node) {
			if notForWorkloads[key.Value] != "" {
				r.refuseForWorkload(key)
			}
		}
		node = without(node, func(key string) bool { return notForWorkloads[key] != "" })
	}
	if !r.readFlowEntry(node, "a workload", workloadKeys, entry) {
		return nil
	}
	if r.checkOnePace(node); entry.name == "" {
		r.missing(node, since, "name", "the workload needs a name")
	}
	if entry.offer.size == nil {
		r.missing(node, since, "size", "the workload needs a size, such as 30kB or {kind: pareto, mean: 30kB, shape: 1.2}")
	}
	if lookup(node, "load") == nil && lookup(node, "arrivals") == nil {
		r.missing(node, since, "load", "the workload needs a load, such as load: 70%, or else arrivals, such as arrivals: 200/s")
	}
	var model Flow
	r.makeModel(node, entry, &model)
	carriers := r.pairUp(node, since, parts, entry, &model, room)
	if carriers == nil || entry.name == "" || entry.offer.size == nil {
		return nil
	}
	origin := &flowOrigin{keys: entry.keys, workload: &workload{pairs: len(carriers)}}
	for i := range carriers {
		carrier := &carriers[i]
		if carrier.Name, carrier.origin = entry.name, origin; entry.among != nil {
			origin.group = entry.name
			carrier.Name += "." + r.scenario.Switches[carrier.From].Name + ">" + r.scenario.Switches[carrier.To].Name
		}
		carrier.Settings.Transfers = entry.transfersOf(entry.name, carrier.Name)
	}
	return carriers
}

// pairUp gives a copy of model for each pair of a workload's ends, or nil.
func (r *reader) pairUp(node *yaml.Node, since int, parts []SwitchID, entry *flowEntry, model *Flow, room int) []Flow {
	among := lookup(node, "among")
	switch count := max(len(entry.among)*(len(entry.among)-1), 1); {
	case entry.lost:
		return nil
	case count > room:
		r.fail(node, tooManyFlows+", with one for each pair of a workload's ends", MaxFlows)
		return nil
	case among == nil && entry.path == nil && !entry.from.given && !entry.to.given:
		r.missing(node, since, "among", "the workload needs ends: from: a, to: c, or path: [a, b, c], or among: [a, b, c]")
		return nil
	case among == nil && entry.sinks != nil:
		r.fail(node, "a transfer has one sink, so a workload cannot be a tree; name one switch in to, or draw the ends with among")
		return nil
	case among == nil:
		if !r.findEnds(node, since, parts, entry, model) {
			return nil
		}
		return []Flow{*model}
	case lookup(node, "path") != nil || lookup(node, "from") != nil || lookup(node, "to") != nil:
		r.fail(among, "among draws the ends of each transfer, so it goes with no path, from or to; keep one or the other")
		return nil
	}
	model.Path, model.Routed = nil, true
	carriers := make([]Flow, 0, len(entry.among)*(len(entry.among)-1))
	for _, from := range entry.among {
		for _, to := range entry.among {
			if parts[from] != parts[to] {
				r.fail(among, noLinks, r.quoted(from), r.quoted(to))
				return nil
			}
			if model.From, model.To = from, to; from != to {
				carriers = append(carriers, *model)
			}
		}
	}
	return carriers
}

// setPace gives their arrivals to the carriers of one workload, which have just been routed.
func setPace(ports []Port, carriers []Flow, o offer) {
	crossing := map[PortID]units.Rate{}
	for i := range carriers {
		for _, port := range carriers[i].Path {
			crossing[port]++
		}
	}
	w := carriers[0].workload()
	w.fullRate = units.Unlimited
	for port, count := range crossing {
		w.fullRate = min(w.fullRate, ports[port].Link.Capacity/count)
	}
	for i := range carriers {
		carriers[i].renew(o, 0)
	}
}
