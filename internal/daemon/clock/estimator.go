package clock

import (
	"math"
	"slices"
	"time"
)

// Exchange is a question to another machine, and its answer. Asked and Back are readings of the local clock, and
// Heard and Answered of the other machine's.
type Exchange struct{ Asked, Heard, Answered, Back Monotonic }

// RoundTrip is the time that the two messages were under way.
func (e Exchange) RoundTrip() time.Duration { return e.Back.Sub(e.Asked) - e.Answered.Sub(e.Heard) }

// No message arrives before it is sent, so the offset is at most what the question shows, and at least what the answer does.
func (e Exchange) most() time.Duration  { return e.Heard.Sub(e.Asked) }
func (e Exchange) least() time.Duration { return e.Answered.Sub(e.Back) }

const (
	// exchangesKept is 25 s of them at ten a second: enough to tell the drift, and too short for it to wander far.
	exchangesKept = 256
	// usualDrift is about how much two crystals differ, and usualJitter how much two quick round trips do.
	usualDrift  = 200e-6
	usualJitter = 10 * time.Microsecond
	// mostDrift is for two clocks that NTP slews apart as fast as it can.
	mostDrift = 1000e-6
	// The estimate of the drift is usually off by less than likelyWander. Bound allows for worstWander.
	likelyWander, worstWander = 2e-6, 100e-6
)

// Estimator works out another machine's clock from exchanges with it. It does no I/O and reads no clock.
// Its zero value is ready for use.
type Estimator struct {
	// recent is in order of time.
	recent     []Exchange
	quickest   time.Duration
	correction Correction
}

// Add takes an exchange that ended after those before it.
func (e *Estimator) Add(exchange Exchange) {
	if exchange.RoundTrip() < 0 {
		return // One of its readings is wrong.
	}
	if len(e.recent) == exchangesKept {
		e.recent = slices.Delete(e.recent, 0, 1)
	}
	e.recent, e.quickest = append(e.recent, exchange), exchange.RoundTrip()
	for _, earlier := range e.recent {
		e.quickest = min(e.quickest, earlier.RoundTrip())
	}
	e.correction = Correction{From: exchange.Back, Offset: exchange.least()}
	e.correction.Drift = e.fitDrift()
	e.correction.Offset += e.narrowOffset()
}

// Correction is the best estimate. Before the first exchange it corrects nothing.
func (e *Estimator) Correction() Correction { return e.correction }

// fitDrift fits a line to the offsets by least squares. An exchange counts for less the longer it was held up.
// A few exchanges close together say little, so the fit leans towards no drift.
func (e *Estimator) fitDrift() float64 {
	var total, sumT, sumY, sumTT, sumTY float64
	for _, exchange := range e.recent {
		doubt := float64(exchange.RoundTrip()-e.quickest+usualJitter) + float64(e.quickest)/20
		weight := 1 / (doubt * doubt)
		t, y := float64(exchange.Back-e.correction.From), float64(exchange.least()-e.correction.Offset+exchange.RoundTrip()/2)
		total, sumT, sumY, sumTT, sumTY = total+weight, sumT+weight*t, sumY+weight*y, sumTT+weight*t*t, sumTY+weight*t*y
	}
	drift := (sumTY - sumT*sumY/total) / (sumTT - sumT*sumT/total + 1/(usualDrift*usualDrift))
	return min(max(drift, -mostDrift), mostDrift)
}

// narrowOffset says how far the offset is from that of e.correction. It takes each message to have needed at least half
// of the quickest round trip, so each exchange leaves a range, which is narrow on the side of a message that met no queue.
// It intersects the ranges from the newest back, and stops at one that disagrees, since the drift may have changed.
func (e *Estimator) narrowOffset() time.Duration {
	low, high := time.Duration(math.MinInt64/2), time.Duration(math.MaxInt64/2)
	for _, exchange := range slices.Backward(e.recent) {
		least, most := rangeLeft(exchange, e.correction, e.correction.From, likelyWander)
		least, most = least+e.quickest/2, most-e.quickest/2
		switch {
		case least > high:
			return high
		case most < low:
			return low
		}
		low, high = max(low, least), min(high, most)
	}
	return low + (high-low)/2
}

// rangeLeft is how far the offset at an instant can be from a correction's, by one exchange, if the correction's
// drift is off by no more than wander.
func rangeLeft(exchange Exchange, c Correction, at Monotonic, wander float64) (least, most time.Duration) {
	stray := time.Duration(wander * float64(at-exchange.Asked))
	return exchange.least() - c.OffsetAt(exchange.Back) - stray, exchange.most() - c.OffsetAt(exchange.Asked) + stray
}

// Bound is the most by which a correction can be wrong at a local instant after the last exchange. It takes nothing
// for granted about which way is the slower, so it is at least half of the quickest round trip. It grows while no
// exchange succeeds. It needs one exchange.
func (e *Estimator) Bound(c Correction, at Monotonic) time.Duration {
	low, high := time.Duration(math.MinInt64/2), time.Duration(math.MaxInt64/2)
	for _, exchange := range slices.Backward(e.recent) {
		least, most := rangeLeft(exchange, e.correction, at, worstWander)
		if least > high || most < low {
			break
		}
		low, high = max(low, least), min(high, most)
	}
	apart := e.correction.OffsetAt(at) - c.OffsetAt(at)
	return max((low + apart).Abs(), (high + apart).Abs(), e.quickest/2+apart.Abs())
}
