package survey

import (
	"slices"
	"time"

	"fairnet/internal/core/sample"
	"fairnet/internal/daemon/clock"
)

// tripsKept is two seconds of round trips.
const tripsKept = 20

// trip is the time that a question and its answer took, by the two machines' corrected clocks.
type trip struct{ out, back time.Duration }

// path is what one machine's answers have shown. It does no I/O.
type path struct {
	Machine
	// place is the machine's place in the lab, if it is a neighbour.
	place     int
	neighbour bool
	// follower is nil unless it is the reference.
	follower *clock.Follower

	answers int
	trips   []trip
	ahead   time.Duration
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

// answered takes an exchange, and reports whether the daemons must hear what it changed. The other machine corrects
// its clock by ahead more than this one does.
func (p *path) answered(exchange clock.Exchange, ahead time.Duration) (changed bool) {
	if exchange.Asked <= p.newest || exchange.RoundTrip() < 0 {
		return false
	}
	// A machine's first correction may be of days. Trips from before it say nothing of the skew that is left.
	const leap = 10 * time.Millisecond
	if (ahead - p.ahead).Abs() > leap {
		p.trips = p.trips[:0]
	}
	p.ahead = ahead
	p.newest, p.unanswered, p.answers = exchange.Asked, 0, p.answers+1
	p.trips = append(p.trips[max(len(p.trips)-tripsKept+1, 0):], trip{exchange.Heard.Sub(exchange.Asked) + ahead, exchange.Back.Sub(exchange.Answered) - ahead})
	const worthTelling = 50 * time.Microsecond
	if delay := p.roundTrips()[0] / 2; p.neighbour && (p.lead == 0 || (delay-p.lead).Abs() > worthTelling) {
		p.lead, changed = delay, true
	}
	return p.follower != nil && p.follower.Add(exchange) || changed
}

// roundTrips lists the recent ones, from the quickest.
func (p *path) roundTrips() []time.Duration {
	trips := make([]time.Duration, len(p.trips))
	for i, t := range p.trips {
		trips[i] = t.out + t.back
	}
	slices.Sort(trips)
	return trips
}

// report covers the time since the last.
func (p *path) report() sample.Path {
	trips, least := p.roundTrips(), p.trips[0]
	for _, t := range p.trips {
		least = trip{min(least.out, t.out), min(least.back, t.back)}
	}
	report := sample.Path{To: p.place, Delay: trips[0] / 2, Jitter: trips[len(trips)*3/4] - trips[0], Silence: time.Duration(p.longest) * askEvery}
	report.Skew, p.longest = (least.out-least.back).Abs()/2, 0
	return report
}
