// Package trace owns a link's capacity over time, and the arithmetic of sending packets at it.
package trace

import (
	"errors"
	"fmt"
	"math"
	"sort"
	"time"

	"fairnet/units"
)

// Trace is a capacity that is constant within each step, and starts again after the last.
// It is never written to once made.
type Trace struct {
	// Ends holds the instant at which each step ends, rising.
	Ends []units.Time
	// Bits holds how much may be sent from time 0 to the end of each step.
	Bits []int64
}

// Period is the time after which the trace repeats.
func (t *Trace) Period() time.Duration { return time.Duration(t.Ends[len(t.Ends)-1]) }

// Average is the mean rate over one period.
func (t *Trace) Average() units.Rate { return units.Rate(t.total() / t.Period().Seconds()) }

func (t *Trace) total() float64 { return float64(t.Bits[len(t.Bits)-1]) }

// Mean is the mean rate between two instants, or the rate at from if to is no later.
func (t *Trace) Mean(from, to units.Time) units.Rate {
	from = max(from, 0)
	to = max(to, from+1)
	fromLoops, fromBits := t.position(from)
	toLoops, toBits := t.position(to)
	bits := float64(toLoops-fromLoops)*t.total() + toBits - fromBits
	return units.Rate(max(bits, 0) / to.Sub(from).Seconds())
}

// Step is when the step that holds an instant begins and ends.
func (t *Trace) Step(at units.Time) (began, ends units.Time) {
	within := at % units.Time(t.Period())
	i := t.stepAt(within)
	began, _ = t.before(i)
	return at - within + began, (at - within).Add(time.Duration(t.Ends[i]))
}

func (t *Trace) stepAt(within units.Time) int {
	return sort.Search(len(t.Ends), func(i int) bool { return t.Ends[i] > within })
}

// Finish is when a packet whose service starts at start has been sent.
func (t *Trace) Finish(start units.Time, size units.Size) units.Time {
	if size <= 0 {
		return start
	}
	// Without slack, rounding could keep a packet that just fits a step waiting through the outage after it.
	const slack = 1e-3
	loops, bits := t.position(max(start, 0))
	bits += size.Bits()
	more := math.Floor((bits - slack) / t.total())
	bits -= more * t.total()
	if (float64(loops)+more+1)*float64(t.Period()) >= float64(units.Never) {
		return units.Never
	}
	i := sort.Search(len(t.Bits)-1, func(i int) bool { return float64(t.Bits[i]) >= max(bits-slack, slack) })
	began, before := t.before(i)
	part := min((bits-before)/max(float64(t.Bits[i])-before, 1), 1)
	within := began + units.Time(part*float64(t.Ends[i]-began))
	return max(start, units.Time(loops+int64(more))*units.Time(t.Period())+within)
}

// position is the number of whole periods before an instant, and the bits since the last of them.
func (t *Trace) position(at units.Time) (loops int64, bits float64) {
	period := units.Time(t.Period())
	within := at % period
	i := t.stepAt(within)
	began, before := t.before(i)
	return int64(at / period), before + (float64(t.Bits[i])-before)*float64(within-began)/float64(t.Ends[i]-began)
}

// before is the instant at which step i begins, and the bits up to then.
func (t *Trace) before(i int) (units.Time, float64) {
	if i == 0 {
		return 0, 0
	}
	return t.Ends[i-1], float64(t.Bits[i-1])
}

// Check reports what is wrong with a trace that came from outside this package.
func (t *Trace) Check() error {
	if len(t.Ends) == 0 || len(t.Ends) != len(t.Bits) {
		return errors.New("the trace needs at least one step, each with a length and a number of bits")
	}
	var began units.Time
	var before int64
	for i, end := range t.Ends {
		if end <= began || end >= units.Never {
			return fmt.Errorf("step %d of the trace has no length, or is too long", i+1)
		}
		if t.Bits[i] < before {
			return fmt.Errorf("step %d of the trace has a rate that is negative or too large", i+1)
		}
		began, before = end, t.Bits[i]
	}
	if before == 0 {
		return errors.New("the trace never lets anything through")
	}
	return nil
}
