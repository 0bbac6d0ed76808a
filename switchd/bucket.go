package switchd

import (
	"time"

	"fairnet/internal/spec"
	"fairnet/units"
)

// bucket is a token bucket, kept as the time up to which the link's capacity is spoken for.
type bucket struct {
	paidUntil units.Time
	// remainder is the part of a nanosecond that paidUntil leaves out; at gigabits it adds up.
	remainder float64
}

// pay returns when a packet whose service starts at start has been sent.
func (b *bucket) pay(link *spec.Link, start units.Time, size units.Size) units.Time {
	earliest := start
	if link.Burst > 0 {
		earliest = start.Add(-link.Capacity.TimeFor(link.Burst))
	}
	if b.paidUntil < earliest {
		b.paidUntil, b.remainder = earliest, 0
	}
	if link.Trace != nil {
		b.paidUntil = link.Trace.Finish(b.paidUntil, size)
	} else {
		nanos := size.Bits()*1e9/float64(link.Capacity) + b.remainder
		if nanos > float64(units.Forever) { // min would lengthen the wait for the division.
			nanos = float64(units.Forever)
		}
		whole := time.Duration(nanos)
		b.paidUntil, b.remainder = b.paidUntil.Add(whole), nanos-float64(whole)
	}
	return max(b.paidUntil, start)
}
