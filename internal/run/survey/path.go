package survey

import (
	"slices"
	"time"

	"fairnet/internal/core/sample"
	"fairnet/internal/daemon/clock"
)

// tripsKept is two seconds of round trips.
const tripsKept = 20

// path is what one machine's answers have shown. It does no I/O.
type path struct {
	Machine
	// place is the machine's place in the lab, if it is a neighbour.
	place     int
	neighbour bool
	// follower is nil unless it is the reference.
	follower *clock.Follower

	answers int
	trips   []time.Duration
	// newest is when the last question was asked that has had its answer.
	newest clock.Monotonic
	// unanswered counts the questions since then, and longest is the most there were since the last report. Questions
	// are counted and not time, so that a stall of this machine is not laid to the network.
	unanswered, longest int
	// lead is what the daemons were last told of the delay.
	lead time.Duration
}

func (p *path) asked() {
	p.longest = max(p.longest, p.unanswered)
	p.unanswered++
}

// answered takes an exchange, and reports whether the daemons must hear what it changed.
func (p *path) answered(exchange clock.Exchange) (changed bool) {
	if exchange.Asked <= p.newest || exchange.RoundTrip() < 0 {
		return false
	}
	p.newest, p.unanswered, p.answers = exchange.Asked, 0, p.answers+1
	p.trips = append(p.trips[max(len(p.trips)-tripsKept+1, 0):], exchange.RoundTrip())
	const worthTelling = 50 * time.Microsecond
	if delay := slices.Min(p.trips) / 2; p.neighbour && (p.lead == 0 || (delay-p.lead).Abs() > worthTelling) {
		p.lead, changed = delay, true
	}
	return p.follower != nil && p.follower.Add(exchange) || changed
}

// report covers the time since the last.
func (p *path) report() sample.Path {
	trips := slices.Sorted(slices.Values(p.trips))
	report := sample.Path{To: p.place, Delay: trips[0] / 2, Jitter: trips[len(trips)*3/4] - trips[0], Silence: time.Duration(p.longest) * askEvery}
	p.longest = 0
	return report
}
