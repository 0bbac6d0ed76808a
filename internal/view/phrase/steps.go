package phrase

import (
	"fmt"
	"maps"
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

// CostOfSteps reports false for an epoch that has no steps.
func CostOfSteps(e *result.Epoch) (cost StepCost, stepped bool) {
	var with, without units.Rate
	for _, name := range slices.Sorted(maps.Keys(e.Flows)) {
		f := e.Flows[name]
		if f.Unstepped == 0 {
			continue
		}
		with, without = with+f.Optimal, without+f.Unstepped
		if part := units.Fraction(f.Optimal / f.Unstepped); cost.Loser == "" || part < cost.Least {
			cost.Least, cost.Loser = part, name
		}
	}
	if without == 0 {
		return cost, false
	}
	cost.Kept = units.Fraction(with / without)
	return cost, true
}

// Steps says what they cost in an epoch, or nothing if it has none.
func Steps(e *result.Epoch) string {
	cost, stepped := CostOfSteps(e)
	if !stepped {
		return ""
	}
	return fmt.Sprintf("the optimal rates are whole steps: %.1f%% of plain max-min in all, and %.1f%% for the worst-off flow, %s",
		100*cost.Kept, 100*cost.Least, Harmless(cost.Loser))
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
