package phrase

import (
	"cmp"
	"fmt"
	"slices"

	"fairnet/result"
	"fairnet/units"
)

// StepCost is what holding rates to whole steps costs an epoch's flows, against their optimum without steps.
type StepCost struct {
	// Kept is the part of the total rate that is left, and Least the smallest part that a flow is left with.
	Kept, Least units.Fraction
	// Loser is that flow.
	Loser string
}

// steppedFlow is a flow's optimum with steps, and without.
type steppedFlow struct {
	name          string
	with, without units.Rate
}

// CostOfSteps reports false for an epoch that has no steps.
func CostOfSteps(e *result.Epoch) (cost StepCost, stepped bool) {
	var flows []steppedFlow
	for name, f := range e.Flows {
		if f.Unstepped > 0 {
			flows = append(flows, steppedFlow{name, f.Optimal, f.Unstepped})
		}
	}
	return costOf(flows), len(flows) > 0
}

func costOf(flows []steppedFlow) (cost StepCost) {
	slices.SortFunc(flows, func(a, b steppedFlow) int { return cmp.Compare(a.name, b.name) })
	var with, without units.Rate
	for i, f := range flows {
		with, without = with+f.with, without+f.without
		if part := units.Fraction(f.with / f.without); i == 0 || part < cost.Least {
			cost.Least, cost.Loser = part, f.name
		}
		cost.Kept = units.Fraction(with / without)
	}
	return cost
}

func (c StepCost) words() string {
	return fmt.Sprintf("%.1f%% of plain max-min in all, and %.1f%% for the worst-off flow, %s", 100*c.Kept, 100*c.Least, Harmless(c.Loser))
}

// Steps says what they cost in an epoch, or nothing if it has none.
func Steps(e *result.Epoch) string {
	cost, stepped := CostOfSteps(e)
	if !stepped {
		return ""
	}
	return "the optimal rates are whole steps: " + cost.words()
}

// LiveSteps says what they cost in a lab now, or nothing if it has none.
func LiveSteps(s *result.Snapshot) string {
	var flows []steppedFlow
	for i := range s.Flows {
		if f := &s.Flows[i]; f.Unstepped > 0 {
			flows = append(flows, steppedFlow{f.Name, f.Optimal, f.Unstepped})
		}
	}
	if len(flows) == 0 {
		return ""
	}
	return "The fair rates are whole steps: " + costOf(flows).words()
}

// StepCaveat keeps a verdict against rates in whole steps from being taken for one against max-min. It is
// empty for a run without steps.
func StepCaveat(s *result.Summary) string {
	v := verdict{s}
	worst, worstIndex := StepCost{}, -1
	for i := range v.Epochs {
		if cost, stepped := CostOfSteps(&v.Epochs[i]); stepped && (worstIndex < 0 || cost.Least < worst.Least) {
			worst, worstIndex = cost, i
		}
	}
	if worstIndex < 0 {
		return ""
	}
	return fmt.Sprintf("The fair rates here are whole steps, which leave flow %s with %.1f%% of its max-min rate%s.",
		Harmless(worst.Loser), 100*worst.Least, v.in(worstIndex))
}
