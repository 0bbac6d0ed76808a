package decbit

import "math"

const decrease = 0.875

// window is the source's rule: additive increase and multiplicative decrease, once in two round
// trips.
type window struct {
	size float64 // w
	// stale counts down the acknowledgements that were sent under the old size.
	stale int
	// seen and congested count those that were sent under this one.
	seen, congested int
	mostOutstanding int
}

func (w *window) packets() int { return int(math.Round(w.size)) }

// acknowledge reports whether this bit completed a decision. explain may be nil.
func (w *window) acknowledge(congested bool, explain func(string, ...any)) (decided bool) {
	if w.stale > 0 {
		if w.stale--; explain != nil {
			explain("The packet left before the window last changed, so its bit is not counted. The source passes over %d more.", w.stale)
		}
		return false
	}
	w.seen++
	if congested {
		w.congested++
	}
	if w.seen < w.packets() {
		if explain != nil {
			explain("The source counts the bit: %d of %d so far are set. It decides when it has a whole window of %d.", w.congested, w.seen, w.packets())
		}
		return false
	}
	// A window that its source does not fill has not been tested, and may not run ahead.
	size, cut := min(w.size, float64(w.mostOutstanding))+1, 2*w.congested >= w.seen
	if cut {
		size = max(decrease*w.size, 1)
	}
	if explain != nil {
		w.explainDecision(explain, size, cut)
	}
	*w = window{size: size, stale: w.packets()}
	return true
}
