package report

import (
	"fmt"
	"maps"
	"slices"

	"fairnet/internal/view/phrase"
	"fairnet/result"
)

// Doubt says why a run's figures cannot be taken at their word, or is empty.
func Doubt(s *result.Summary) string {
	switch {
	case s.Conditions == nil:
		return ""
	case s.Failure != "":
		return "The scheme failed in this run"
	case s.Fidelity.Failed() && !s.Complete:
		return "Cut short, and the machine did not keep up"
	case s.Fidelity.Failed():
		return "The machine did not keep up in this run"
	case !s.Complete:
		return "This run was cut short"
	}
	return ""
}

// trouble is what went wrong in an epoch, as the summary has it.
type trouble struct {
	// cutOff and unfair are indexes of flows.
	cutOff, unfair []int
	failed         bool
	down           int
	// broke says that more flows are cut off, or more ports down, than in the epoch before.
	broke bool
}

func (t trouble) any() bool { return t.failed || len(t.cutOff) > 0 || t.down > 0 }

func (r *run) findTroubles() {
	var before trouble
	for i, e := range r.epochs {
		t := trouble{failed: e.Outcome != nil && e.Failed()}
		for _, member := range r.members[i] {
			if f := e.Flows[r.flows[member].Name]; f.LimitedBy == result.ByBreak {
				t.cutOff = append(t.cutOff, member)
			} else if phrase.IsUnfair(f) {
				t.unfair = append(t.unfair, member)
			}
		}
		for _, p := range e.Ports {
			if p.Down {
				t.down++
			}
		}
		t.broke = len(t.cutOff) > len(before.cutOff) || t.down > before.down
		r.troubles, before = append(r.troubles, t), t
	}
}

// byUrgency orders the epochs: those in which a link or switch failed, those that the judge failed,
// those in which a failure went on, and the rest. The first two kinds take turns, so that neither
// crowds out the other.
func (r *run) byUrgency() (order []int) {
	var broke, failed, lasting, rest []int
	for i, t := range r.troubles {
		switch {
		case t.broke:
			broke = append(broke, i)
		case t.failed:
			failed = append(failed, i)
		case t.any():
			lasting = append(lasting, i)
		default:
			rest = append(rest, i)
		}
	}
	both := min(len(broke), len(failed))
	for i := range both {
		order = append(order, broke[i], failed[i])
	}
	return slices.Concat(order, broke[both:], failed[both:], lasting, rest)
}

// featured is the epoch that the page's first map shows.
func (r *run) featured() int {
	if first := r.byUrgency()[0]; r.troubles[first].any() {
		return first
	}
	return r.busiest
}

// flowsByUrgency picks flows: those that were cut off or unfairly served, those furthest from their fair
// rates, and then the first. Each comes with what went wrong for it, if anything.
func (r *run) flowsByUrgency(most int) (picked []int, wrong map[int]string) {
	wrong = map[int]string{}
	pick := func(flows []int, why string) {
		for _, i := range flows {
			if _, has := wrong[i]; !has && len(picked) < most {
				picked, wrong[i] = append(picked, i), why
			}
		}
	}
	for _, epoch := range r.byUrgency() {
		pick(r.troubles[epoch].cutOff, "cut off")
		pick(r.troubles[epoch].unfair, "not fair")
	}
	if len(r.flows) > most {
		furthest := phrase.Flows(&r.Summary, &r.epochs[r.featured()], most)
		pick(slices.DeleteFunc(r.allFlows(), func(i int) bool { return !slices.Contains(furthest, r.flows[i].Name) }), "")
	}
	pick(r.allFlows(), "")
	return picked, wrong
}

func (r *run) allFlows() []int { return indexes(len(r.flows)) }

// describe lists what went wrong in an epoch, beyond its verdicts.
func (r *run) describe(epoch int) (facts []Fact) {
	t, halted := r.troubles[epoch], r.epochs[epoch].Switches
	const mostNames = 24
	name := func(flows []int, label string) {
		names := make([]string, len(flows))
		for place, i := range flows {
			names[place] = r.flows[i].Name
		}
		if len(names) > 0 {
			facts = append(facts, Fact{phrase.Count(len(names), "flow") + label, phrase.List(names, mostNames)})
		}
	}
	name(t.cutOff, " cut off")
	var lost []string
	for _, member := range r.members[epoch] {
		if f := r.epochs[epoch].Flows[r.flows[member].Name]; f.LimitedBy != result.ByBreak {
			for _, sink := range phrase.CutOff(f.Sinks) {
				lost = append(lost, r.flows[member].Name+" to "+sink)
			}
		}
	}
	if len(lost) > 0 {
		facts = append(facts, Fact{phrase.Count(len(lost), "sink") + " cut off", phrase.List(lost, mostNames)})
	}
	name(t.unfair, " got too little or too much")
	if len(halted) > 0 {
		var states []string
		for _, name := range slices.Sorted(maps.Keys(halted)) {
			states = append(states, name+" "+halted[name])
		}
		facts = append(facts, Fact{fmt.Sprintf("%d of %d switches not running", len(states), len(r.Switches)), phrase.List(states, mostNames)})
	} else if t.down > 0 {
		facts = append(facts, Fact{Label: phrase.Count(t.down, "port") + " down"})
	}
	return facts
}
