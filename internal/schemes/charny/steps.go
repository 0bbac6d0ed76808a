package charny

import (
	"errors"

	"fairnet/scheme"
	"fairnet/units"
)

// steppedShare is μ under rate_step: the lowest whole number of steps from which the flows that have come
// so far cannot all take another. Those with a lower stamp are held back elsewhere, and keep it.
//
// Rounding the usual μ down would not do. Two flows at 3 on a C of 7 would each be offered 4 in turn, for ever.
func (p *port) steppedShare() units.Rate {
	var level units.Rate
	for {
		held, rising := p.unmarked.Split(level)
		if rising == 0 {
			return level
		}
		// Every step up to next has room, even if no further flow stops on the way.
		next := ((p.capacity - held) / units.Rate(rising)).Truncate(p.step)
		if next <= level {
			return level
		}
		level = next
	}
}

func checkStep(values scheme.Values, _ scheme.Facts) error {
	switch step := values.Rate("rate_step"); {
	case step == 0:
		return nil
	case step < 1:
		return errors.New("rate_step must be at least 1bit/s, or 0 for none")
	case values.Bool("as_published"):
		return errors.New("the thesis has no rules for rate_step, so as_published cannot apply; remove one of them")
	case values["marking"] == "fair-share":
		return errors.New("rate_step has its own rule for a port's share, so marking cannot apply; remove one of them")
	}
	return nil
}

// inSteps rounds down the rate of a flow, each of whose steps is weight times as large.
func inSteps(rate, step units.Rate, weight float64) units.Rate {
	if step == 0 {
		return rate
	}
	return min((rate/units.Rate(weight)).Truncate(step)*units.Rate(weight), rate)
}
