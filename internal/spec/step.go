package spec

import (
	"math"

	"fairnet/units"
)

// WholeSteps rounds a rate down to a whole multiple of step, or leaves it if step is 0. A rate that falls
// short of a multiple only by rounding counts as that multiple.
func WholeSteps(rate, step units.Rate) units.Rate {
	if step == 0 {
		return rate
	}
	const slack = 1e-12
	return units.Rate(math.Floor(float64(rate/step)*(1+slack))) * step
}

// WeightedSteps is WholeSteps for a flow, each of whose steps is weight times as large.
func WeightedSteps(rate, step units.Rate, weight float64) units.Rate {
	if step == 0 {
		return rate
	}
	return min(WholeSteps(rate/units.Rate(weight), step)*units.Rate(weight), rate)
}
