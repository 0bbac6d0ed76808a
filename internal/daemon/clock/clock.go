// Package clock maps the machine's monotonic clock, which all of its processes share, to scenario time.
// In a lab on several machines, it also follows the clock of the first.
package clock

import (
	"time"

	"fairnet/units"
)

// Monotonic is a reading of the monotonic clock, in nanoseconds.
type Monotonic int64

// Never is later than any reading.
const Never = Monotonic(units.Never)

// Go keeps its monotonic readings to itself, so they are tied to the kernel's once.
var originTime, originInstant = origin()

// Now reads the clock.
func Now() Monotonic { return originInstant + Monotonic(time.Since(originTime)) }

// Of is the reading that time.Now took.
func Of(t time.Time) Monotonic { return originInstant + Monotonic(t.Sub(originTime)) }

// Add is the instant span after i.
func (i Monotonic) Add(span time.Duration) Monotonic { return i + Monotonic(span) }

// Sub is the span from earlier to i.
func (i Monotonic) Sub(earlier Monotonic) time.Duration { return time.Duration(i - earlier) }

// Scenario is a run's own clock: it starts at Start, and goes Slowdown times slower.
type Scenario struct {
	Start    Monotonic
	Slowdown float64
	// Steering is nil unless Start is a reading of another machine's clock.
	Steering *Steering
}

// StartingIn is a clock that starts so soon. Steering may be nil.
func StartingIn(lead time.Duration, slowdown float64, steering *Steering) Scenario {
	start := Now().Add(lead)
	if steering != nil {
		start = steering.Reference(start)
	}
	return Scenario{start, slowdown, steering}
}

// At is the scenario time at an instant.
func (s Scenario) At(i Monotonic) units.Time {
	if s.Steering != nil {
		i = s.Steering.Reference(i)
	}
	if s.Slowdown == 1 {
		return units.Time(i - s.Start)
	}
	return units.Time(float64(i-s.Start) / s.Slowdown)
}

// Now is the scenario time.
func (s Scenario) Now() units.Time { return s.At(Now()) }

// When is the first instant at which the scenario time is at least t.
func (s Scenario) When(t units.Time) Monotonic {
	real := float64(t) * s.Slowdown
	switch {
	case real >= float64(Never/2):
		return Never
	case s.Steering != nil:
		return s.Steering.Local(s.Start + Monotonic(real) + 1)
	}
	return s.Start + Monotonic(real) + 1
}

// Until is the real time left before t.
func (s Scenario) Until(t units.Time) time.Duration { return s.When(t).Sub(Now()) }

// Span converts real time to scenario time.
func (s Scenario) Span(real time.Duration) time.Duration {
	return time.Duration(float64(real) / s.Slowdown)
}
