package phrase

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"fairnet/result"
	"fairnet/units"
)

// Algorithm is the algorithm and its parameters, as --algorithm takes them.
func Algorithm(s *result.Summary) string {
	return strings.Join(append([]string{Harmless(s.Algorithm)}, Assignments(s.Parameters)...), ":")
}

// FlowLabel is a flow's name, with its algorithm if it has its own: "bulk (cubic)".
func FlowLabel(name, algorithm string) string {
	if algorithm == "" {
		return name
	}
	return name + " (" + algorithm + ")"
}

// Setting says how a run was made: "charny, loopback, seed 1".
func Setting(s *result.Summary) string {
	text := Algorithm(s)
	if s.Conditions == nil {
		return text
	}
	text += fmt.Sprintf(", %s net, seed %d", Harmless(s.Net), s.Seed)
	if s.Slowdown > 1 {
		text += ", " + Number(s.Slowdown) + " times slower"
	}
	if noise := s.Fidelity.Noise; noise != nil {
		text += ", forgiving " + forgiven(noise)
	}
	return text
}

// Settling says how an epoch ended, beside the paper's bound. It is empty when there is nothing to say.
func Settling(e *result.Epoch) string {
	bound := ""
	if e.BoundLoops != nil {
		bound = "the paper's bound is " + Loops(*e.BoundLoops)
	}
	var text string
	switch {
	case e.Outcome == nil:
		return bound
	case e.Converged == nil:
		return NotJudged(e.Outcome)
	case *e.Converged && e.Settle != nil && *e.Settle == 0:
		text = "settled from the start"
	case *e.Converged && e.Settle != nil:
		text = "settled in " + Span(*e.Settle)
		if e.SettleLoops != nil {
			text += " = " + Loops(*e.SettleLoops) + " of " + Span(e.Loop)
		}
	default:
		text = "did not settle"
	}
	if bound != "" {
		text += " (" + bound + ")"
	}
	return text
}

// Loops is a number of control loops.
func Loops(n float64) string {
	if n = math.Round(n*10) / 10; n == 1 {
		return "1 loop"
	}
	return Number(n) + " loops"
}

// Limit names what holds a flow at its optimum.
func Limit(limit result.Limit, port string) string {
	switch limit {
	case result.ByPeak:
		return "its own peak"
	case result.ByBreak:
		return "path broken"
	case result.ByMin:
		if port != "" {
			return port + " (at its minimum)"
		}
		return "its minimum"
	}
	return port
}

// Bottleneck names what holds a flow at its optimum in an epoch.
func Bottleneck(f result.EpochFlow) string {
	if f.Bottleneck == nil {
		return Limit(f.LimitedBy, "")
	}
	return Limit(f.LimitedBy, *f.Bottleneck)
}

// Flows picks at most the given number of an epoch's flows, in the scenario's order. When some must
// go, those furthest from their optimum stay.
func Flows(s *result.Summary, e *result.Epoch, most int) []string {
	names := e.FlowOrder
	if len(names) != len(e.Flows) {
		names = slices.Sorted(maps.Keys(e.Flows))
	}
	if len(names) <= most || e.Outcome == nil || s.Conditions == nil {
		return names[:min(len(names), most)]
	}
	misses, order := make([]float64, len(names)), make([]int, len(names))
	for i, name := range names {
		order[i], misses[i] = i, max(miss(s.JudgedBy, e.Flows[name]), float64(s.Tolerance))
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(misses[b], misses[a]) })
	picked := make([]string, 0, most)
	for _, i := range slices.Sorted(slices.Values(order[:most])) {
		picked = append(picked, names[i])
	}
	return picked
}

func miss(judgedBy string, f result.EpochFlow) float64 {
	if f.LimitedBy == result.ByBreak || len(CutOff(f.Sinks)) > 0 {
		return 1
	} else if f.FlowOutcome == nil || f.Optimal == 0 {
		return 0
	}
	if f.Tolerance > 0 {
		judgedBy = "delivered"
	}
	var off float64
	if judgedBy != "delivered" {
		off = math.Abs(float64(f.Allowed/f.Optimal) - 1)
	}
	if share, has := Share(f); has && (judgedBy == "delivered" || IsUnfair(f)) {
		off = max(off, math.Abs(share-1))
	}
	return off
}

// Packets is the balance of a run's packets.
func Packets(p *result.Packets) string {
	text := Grouped(p.Sent) + " sent, "
	if p.Notices > 0 {
		text = Grouped(p.Sent) + " sent (" + Count(p.Notices, "notice") + " from ports), "
	}
	if p.Duplicated > 0 {
		text += Grouped(p.Duplicated) + " duplicated, "
	}
	if text += Grouped(p.Delivered) + " delivered"; p.Merged > 0 {
		text += " (" + Count(p.Merged, "answer") + " merged)"
	}
	text += ", " + Grouped(p.Dropped.Total()) + " dropped"
	var reasons []string
	for reason, count := range p.Dropped.All() {
		if count != 0 {
			reasons = append(reasons, reason+" "+Grouped(count))
		}
	}
	if len(reasons) > 0 {
		text += " (" + strings.Join(reasons, ", ") + ")"
	}
	text += ", " + Grouped(p.Unaccounted) + " unaccounted for"
	if p.Rejected > 0 {
		text += "; " + Count(p.Rejected, "datagram") + " did not decode"
	}
	return text
}

// Fidelity says in a line whether the machine kept up. Reasons and warnings are not in it.
func Fidelity(f result.Fidelity) string {
	text := "ok, the machine kept up"
	if f.Unjudged != "" {
		return "no verdict, since " + Harmless(f.Unjudged)
	} else if !f.OK {
		text = "FAILED, the machine did not keep up"
	}
	if f.LateP99 == 0 {
		return text
	}
	return fmt.Sprintf("%s (tick %s; 99%% of packets left within %s of their time)", text, Span(f.Tick), Span(f.LateP99))
}

// RateUnit is the unit that suits rates up to highest, and its size.
func RateUnit(highest units.Rate) (name string, size units.Rate) {
	size = 1
	for _, prefix := range []string{"", "k", "M", "G"} {
		if highest < 1000*size {
			return prefix + "bit/s", size
		}
		size *= 1000
	}
	return "Tbit/s", size
}
