package tcpmodel

import (
	"math"

	"fairnet/units"
)

// The constants of RFC 9438: C, in packets a second cubed; β; and the α with which Reno's rule would
// reach Reno's mean rate under that β.
const (
	cubicC     = 0.4
	cubicBeta  = 0.7
	cubicAlpha = 3 * (1 - cubicBeta) / (1 + cubicBeta)
)

// cubic is section 4 of RFC 9438.
type cubic struct {
	start hystart
	// plateau is W_max, where the curve levels off.
	plateau float64
	// The curve began at began, which is Never until congestion avoidance does. It reaches the plateau k seconds later.
	began units.Time
	k     float64
	// renoSize is W_est, the window that Reno would have.
	renoSize float64
	heardAt  units.Time
}

func newCubic() *cubic { return &cubic{began: units.Never} }

func (c *cubic) grow(w *window, a arrival) (applied rule) {
	switch {
	case a.unused:
		if c.began != units.Never {
			c.began += a.now - c.heardAt // The curve stands still (section 5.8).
		}
		applied = unusedWindow
	case math.IsInf(w.threshold, 1):
		c.start.grow(w, a)
		applied = firstSlowStart
	case w.slowStart():
		applied = reno{}.grow(w, a)
	default:
		applied = c.avoidCongestion(w, a)
	}
	c.heardAt = a.now
	return applied
}

func (c *cubic) avoidCongestion(w *window, a arrival) rule {
	if c.began == units.Never {
		c.plateau = max(c.plateau, w.size)
		c.began, c.k, c.renoSize = a.now, math.Cbrt((c.plateau-w.size)/cubicC), w.size
	}
	// RFC 9438 raises α to 1 once the window is back where it was cut. Linux keeps it, as RFC 8312 did, and under
	// random loss the difference is about 15% of the rate.
	c.renoSize += cubicAlpha * w.partOf(a.packets)

	t := a.now.Sub(c.began).Seconds()
	if c.curve(t) < c.renoSize {
		w.size = max(w.size, c.renoSize)
		return renoFriendly
	}
	target := min(max(c.curve(t+a.smoothed.Seconds()), w.size), 1.5*w.size)
	w.size += (target - w.size) * min(w.partOf(a.packets), 1)
	return cubicCurve
}

// curve is W_cubic, t seconds after it began.
func (c *cubic) curve(t float64) float64 { return cubicC*(t-c.k)*(t-c.k)*(t-c.k) + c.plateau }

func (c *cubic) backOff(size float64, timeout bool) float64 {
	switch {
	case timeout:
		c.plateau = 0 // The next curve starts from its plateau (section 4.8).
	case size < c.plateau:
		c.plateau = size * (1 + cubicBeta) / 2 // Fast convergence makes room for a newcomer (section 4.7).
	default:
		c.plateau = size
	}
	c.began = units.Never
	return size * cubicBeta
}
