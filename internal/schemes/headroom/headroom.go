// Package headroom is the spare capacity that gafni and the link controls keep.
package headroom

import (
	"errors"
	"math"

	"fairnet/scheme"
	"fairnet/units"
)

// Headroom is the function g, which turns a port's spare capacity into a rate for each unit of
// weight: x² / (Spread²·C) when Spread is set, and otherwise Gain·x. It is 0 below 0.
type Headroom struct{ Gain, Spread float64 }

// Of reads the parameters gain and spread. It is zero when neither is set.
func Of(values scheme.Values) Headroom {
	return Headroom{Gain: values.Float("gain"), Spread: values.Float("spread")}
}

// Check refuses a pair that names no one function, or one too steep to compute.
func (h Headroom) Check() error {
	switch {
	case h.Gain > 0 && h.Spread > 0:
		return errors.New("gain makes the headroom linear and spread makes it quadratic; set only one of them")
	case h.Spread > 0 && h.Spread < 1e-6:
		return errors.New("spread must be at least 0.000001")
	}
	return nil
}

// Level is g(spare) at a port of the given capacity.
func (h Headroom) Level(spare, capacity units.Rate) units.Rate {
	level := units.Rate(h.Slope(spare, capacity)) * max(spare, 0)
	if h.Spread > 0 {
		return level / 2
	}
	return level
}

// Slope is g′(spare).
func (h Headroom) Slope(spare, capacity units.Rate) float64 {
	switch {
	case spare < 0 || capacity <= 0:
		return 0
	case h.Spread > 0:
		return 2 * float64(spare/capacity) / (h.Spread * h.Spread)
	}
	return h.Gain
}

// Full is the level x at which x = g(capacity − load), for an objective. With no headroom, the load is then the capacity.
func (h Headroom) Full(capacity units.Rate, load scheme.PortLoad) units.Rate {
	switch spare := float64(capacity - load.Held); {
	case spare <= 0:
		return 0
	case h.Spread > 0:
		scale := h.Spread * h.Spread * float64(capacity)
		left := 2 * spare / (1 + math.Sqrt(1+4*load.Rising*spare/scale))
		return units.Rate(left * left / scale)
	case h.Gain > 0:
		return units.Rate(spare / (1/h.Gain + load.Rising))
	default:
		return units.Rate(spare / load.Rising)
	}
}
