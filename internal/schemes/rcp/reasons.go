package rcp

import (
	"time"

	"fairnet/internal/schemes/reason"
	"fairnet/scheme"
	"fairnet/units"
)

// update is what went into the last change of R, and what came out.
type update struct {
	at                  units.Time
	from, unbounded, to units.Rate
	capacity            units.Rate
	waiting             units.Size
	loop, period        time.Duration
	periods             int64
	alpha, beta         float64
}

func (p *port) explain(packet scheme.Packet) {
	packet.Explain("The port offers every flow R = %v, so the explicit rate %s.", p.rate, reason.Lowered(packet.Explicit, min(packet.Explicit, p.rate)))
	u := &p.last
	switch {
	case u.periods == 0:
		packet.Explain("It has not updated R yet.")
		return
	case u.to != p.rate:
		packet.Explain("A change of capacity, or a scramble, has moved R since its last update.")
		return
	}
	packet.Explain("At %v it multiplied R = %v by 1 + (T/d)·(α·(C − y) − β·q/d)/C, with α = %g, β = %g, C = %v, arrivals y = %v, a queue q = %.0f bits, "+
		"T = %v and d = %v.",
		u.at, u.from, u.alpha, u.beta, u.capacity, p.arrivalRate, u.waiting.Bits(), u.period.Round(time.Microsecond), u.loop.Round(time.Microsecond))
	if u.periods > 1 {
		packet.Explain("It did so %d times, once for each period in which it had been idle.", u.periods)
	}
	if u.to < u.unbounded {
		packet.Explain("That came to more than C, where R stops.")
	} else if u.to > u.unbounded {
		packet.Explain("That came to less than the floor, where R stops.")
	}
}
