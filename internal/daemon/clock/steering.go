package clock

import (
	"sync/atomic"
	"time"
)

// Correction turns readings of this machine's clock into readings of a reference clock.
type Correction struct {
	// Offset is how far the reference is ahead at the local instant From.
	From   Monotonic
	Offset time.Duration
	// Drift is how much the offset grows in each unit of local time. 100 ppm is 1e-4.
	Drift float64
}

// OffsetAt is how far the reference is ahead at a local instant.
func (c Correction) OffsetAt(local Monotonic) time.Duration {
	return c.Offset + time.Duration(c.Drift*float64(local-c.From))
}

func (c Correction) reference(local Monotonic) Monotonic { return local.Add(c.OffsetAt(local)) }

// Local is an instant at which the reference has just reached a reading.
func (c Correction) Local(reference Monotonic) Monotonic {
	const rounding = 2
	uncorrected := reference.Add(-c.Offset)
	return uncorrected - Monotonic(float64(uncorrected-c.From)*c.Drift/(1+c.Drift)) + rounding
}

// Steering follows a reference clock through one correction after another, and never goes back. After a
// correction backwards it stands still until the reference has caught up. One goroutine may steer while others read.
// Until it is first steered, it reads as the local clock.
type Steering struct{ course atomic.Pointer[course] }

// course is a correction that took over at the local instant since, when the reading was floor.
type course struct {
	Correction
	before       Correction
	since, floor Monotonic
}

// Steer takes up a correction at the local instant now.
func (s *Steering) Steer(next Correction, now Monotonic) {
	c := &course{Correction: next, before: next, since: now, floor: next.reference(now)}
	if last := s.course.Load(); last != nil {
		c.before, c.floor = last.Correction, s.Reference(now)
	}
	s.course.Store(c)
}

// Reference is the reference clock's reading at a local instant.
func (s *Steering) Reference(local Monotonic) Monotonic {
	switch c := s.course.Load(); {
	case c == nil:
		return local
	case local < c.since:
		return c.before.reference(local)
	default:
		return max(c.reference(local), c.floor)
	}
}

// Local is a local instant at which the reference clock has just reached a reading.
func (s *Steering) Local(reference Monotonic) Monotonic {
	switch c := s.course.Load(); {
	case c == nil:
		return reference
	case reference <= c.floor:
		return min(c.before.Local(reference), c.since)
	default:
		return max(c.Local(reference), c.since)
	}
}
