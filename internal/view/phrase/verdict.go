package phrase

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"fairnet/result"
	"fairnet/units"
)

// Grade sorts verdicts.
type Grade string

// A run is Untrusted when the machine did not keep up, whatever its rates did.
const (
	Passed    Grade = "passed"
	Failed    Grade = "failed"
	Untrusted Grade = "untrusted"
	Unjudged  Grade = "unjudged"
)

// Verdict is a few sentences on a whole run. What went wrong comes first.
func Verdict(s *result.Summary) (Grade, string) {
	switch {
	case s.Conditions == nil:
		return Unjudged, "These are the optimal rates; nothing was run."
	case s.Failure != "":
		return Failed, "The scheme failed, so there is no verdict on its rates."
	case s.Fidelity.Unjudged != "" || len(s.Epochs) == 0:
		return Unjudged, "Nothing was measured, so there is no verdict."
	case !s.Fidelity.OK:
		return Untrusted, "This machine did not keep up, so these figures say nothing about the algorithm."
	}
	v := verdict{s}
	sentences := []string{v.transferTrouble(), v.transferTimes(), v.unfair(), v.unsettled(), v.noisy(), v.cutOff(), v.sinksCutOff(), v.unjudged(), v.tunnels()}
	grade := Failed
	if s.Passed() {
		good := v.good(strings.Join(sentences, "") != "")
		if grade, sentences = Passed, append(sentences, good); good == "" || v.mostlyUnjudged() {
			grade = Unjudged
		}
	}
	if sentences = slices.DeleteFunc(sentences, func(text string) bool { return text == "" }); len(sentences) == 0 {
		return Unjudged, "No flow was active, so there is no verdict."
	}
	if steps := StepCaveat(s); steps != "" {
		sentences = append(sentences, steps)
	}
	return grade, strings.Join(sentences, " ")
}

// verdict makes the sentences. Each is empty if it has nothing to say.
type verdict struct{ *result.Summary }

// where lists the indexes of the epochs that had flows, and of which something is true.
func (v verdict) where(is func(*result.Epoch) bool) (indexes []int) {
	for i := range v.Epochs {
		if e := &v.Epochs[i]; e.Outcome != nil && len(e.Flows) > 0 && is(e) {
			indexes = append(indexes, i)
		}
	}
	return indexes
}

// in is " in epochs 2, 3", or nothing for a run of one epoch.
func (v verdict) in(indexes ...int) string {
	if len(v.Epochs)+v.EpochsOmitted == 1 {
		return ""
	}
	numbers := make([]string, len(indexes))
	for i, index := range indexes {
		numbers[i] = fmt.Sprint(v.EpochsOmitted + index + 1)
	}
	if len(numbers) == 1 {
		return " in epoch " + numbers[0]
	}
	return " in epochs " + few(numbers)
}

// few lists the first items: "a, b and c", or "a, b, c and 4 more".
func few(items []string) string {
	const most = 4
	switch last := len(items) - 1; {
	case last < 1:
		return strings.Join(items, "")
	case last < most:
		return strings.Join(items[:last], ", ") + " and " + items[last]
	}
	return strings.Join(items[:most-1], ", ") + " and " + Grouped(int64(len(items)-most+1)) + " more"
}

// flows names the flows of some epochs of which something is true, each once.
func (v verdict) flows(indexes []int, is func(result.EpochFlow) bool) (names []string) {
	seen := map[string]bool{}
	for _, i := range indexes {
		for _, name := range Flows(v.Summary, &v.Epochs[i], math.MaxInt) {
			if !seen[name] && is(v.Epochs[i].Flows[name]) {
				seen[name], names = true, append(names, Harmless(name))
			}
		}
	}
	return names
}

func (v verdict) unfair() string {
	indexes := v.where(func(e *result.Epoch) bool { return e.Unfair() })
	if len(indexes) == 0 {
		return ""
	}
	// The flow to name is the shortest, or failing that the one that got most.
	worst, worstIndex, worstRank := "", indexes[0], math.Inf(1)
	for _, i := range indexes {
		for name, f := range v.Epochs[i].Flows {
			if rank, has := Share(f); has && IsUnfair(f) {
				if rank > 1 {
					rank = 1 + 1/rank
				}
				if rank < worstRank || rank == worstRank && i == worstIndex && name < worst {
					worst, worstIndex, worstRank = name, i, rank
				}
			}
		}
	}
	if worst == "" {
		return "Not fair" + v.in(indexes...) + "."
	}
	e := &v.Epochs[worstIndex]
	f, sink := atWorstSink(e.Flows[worst])
	if sink != "" {
		sink = " at " + Harmless(sink)
	}
	share, _ := Share(f)
	text := fmt.Sprintf("Not fair: flow %s received %.0f%% of its share%s%s (%v of %v)",
		Harmless(worst), 100*share, sink, v.in(worstIndex), f.Delivered, *f.Expected)
	if port, dropped := mostDrops(e, f.Path); dropped > 0 && share < 1 {
		text += fmt.Sprintf("; port %s dropped %s", Harmless(port), Count(dropped, "packet"))
	}
	if others := len(v.flows(indexes, IsUnfair)); others > 1 || len(indexes) > 1 {
		text += fmt.Sprintf(". In all, %s got too little or too much%s", Count(others, "flow"), v.in(indexes...))
	}
	return text + "."
}

func mostDrops(e *result.Epoch, path []string) (port string, dropped int64) {
	for hop := 1; hop < len(path); hop++ {
		name := path[hop-1] + ">" + path[hop]
		if outcome := e.Ports[name].PortOutcome; outcome != nil && outcome.Dropped > dropped {
			port, dropped = name, outcome.Dropped
		}
	}
	return port, dropped
}

func (v verdict) unsettled() string {
	indexes := v.where(func(e *result.Epoch) bool { return e.Unsettled() })
	if len(indexes) == 0 {
		return ""
	}
	return fmt.Sprintf("The rates did not settle within %v of the fair rates%s%s.", v.Tolerance, v.ownTolerance(), v.in(indexes...))
}

// ownTolerance says what flows with an algorithm of their own were held to, if that differs.
func (v verdict) ownTolerance() string {
	var widest units.Fraction
	whose := "for a flow with its own algorithm"
	for i := range v.Epochs {
		for _, f := range v.Epochs[i].Flows {
			if widest = max(widest, f.Tolerance); f.Tolerance > 0 && f.Algorithm == "" {
				whose = "where a port yields"
			}
		}
	}
	if widest == 0 || widest == v.Tolerance {
		return ""
	}
	return fmt.Sprintf(" (%v %s)", widest, whose)
}

// having is the epochs that have a certain kind of flow, and the names of those flows.
func (v verdict) having(is func(result.EpochFlow) bool) (indexes []int, names []string) {
	indexes = v.where(func(e *result.Epoch) bool {
		for _, f := range e.Flows {
			if is(f) {
				return true
			}
		}
		return false
	})
	return indexes, v.flows(indexes, is)
}

func (v verdict) cutOff() string {
	switch indexes, names := v.having(func(f result.EpochFlow) bool { return f.LimitedBy == result.ByBreak }); len(names) {
	case 0:
		return ""
	case 1:
		return fmt.Sprintf("Flow %s was cut off%s.", names[0], v.in(indexes...))
	default:
		return fmt.Sprintf("%s were cut off%s: %s.", Count(len(names), "flow"), v.in(indexes...), few(names))
	}
}

func (v verdict) unjudged() string {
	indexes := v.where(func(e *result.Epoch) bool {
		// Where every flow is cut off, cutOff has said all.
		return (e.Converged == nil || e.Fair == nil && e.Unjudged != "") && (e.UnjudgedKind != result.NoFlows || hasTunnel(e) || hasWholePath(e))
	})
	if len(indexes) == 0 {
		return ""
	}
	first := &v.Epochs[indexes[0]]
	text := "No verdict"
	if !slices.ContainsFunc(indexes, func(i int) bool { return v.Epochs[i].Converged == nil }) {
		text += " on what flows received"
	} else if first.UnjudgedKind == result.Finishing {
		text += " on rates"
	}
	if text += v.in(indexes...); slices.ContainsFunc(indexes, func(i int) bool { return v.Epochs[i].Unjudged != first.Unjudged }) {
		return text + "; in the first, " + reason(first.Outcome) + "."
	}
	return text + ": " + reason(first.Outcome) + "."
}

// mostlyUnjudged says that too little was judged to speak for the run, by epochs or by time.
func (v verdict) mostlyUnjudged() bool {
	var surplus int
	var surplusTime units.Seconds
	for _, i := range v.where(func(e *result.Epoch) bool { return e.UnjudgedKind != result.NoFlows }) {
		if e := &v.Epochs[i]; e.Converged == nil && e.Fair == nil {
			surplus, surplusTime = surplus+1, surplusTime+e.End-e.Start
		} else {
			surplus, surplusTime = surplus-1, surplusTime-(e.End-e.Start)
		}
	}
	return surplus > 0 || surplusTime > 0
}

func hasWholePath(e *result.Epoch) bool {
	for _, f := range e.Flows {
		if f.LimitedBy != result.ByBreak {
			return true
		}
	}
	return false
}

func hasTunnel(e *result.Epoch) bool {
	for _, f := range e.Flows {
		if f.Tunnel && f.LimitedBy != result.ByBreak {
			return true
		}
	}
	return false
}

// tunnels names those that ran beside flows that were judged.
func (v verdict) tunnels() string {
	names := v.flows(v.where(func(e *result.Epoch) bool { return e.Fair != nil }), func(f result.EpochFlow) bool { return f.Tunnel })
	if len(names) == 0 {
		return ""
	}
	return "Tunnels are not judged: " + few(names) + "."
}

// good says what went well, in a run where nothing failed.
func (v verdict) good(otherwise bool) string {
	settled := v.where(func(e *result.Epoch) bool {
		return e.Converged != nil && (e.Fair != nil || e.UnjudgedKind != result.NoFlows)
	})
	if len(settled) == 0 {
		return ""
	}
	text := "Every flow"
	if otherwise {
		text = "Otherwise every flow"
	}
	text += fmt.Sprintf(" settled within %v of its fair rate%s", v.Tolerance, v.ownTolerance())
	if len(v.where(func(e *result.Epoch) bool { return e.Fair != nil })) > 0 {
		text += " and received its share"
	}
	if len(settled) > 1 && !otherwise {
		text += ", in every epoch"
	}
	if first := &v.Epochs[settled[0]]; first.Fair == nil && first.Unjudged == "" {
		text += ". The release that saved this run did not judge what flows received"
	}
	return text + "."
}
