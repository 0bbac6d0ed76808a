// Package units has the types for rates, sizes, times and fractions, and reads and writes them as
// scenario files do.
//
// A [Rate] is in bits a second and a [Size] in bytes, so units.Rate(8e6) is 8 Mbit/s. A [Time] is an
// instant of a run, a span is a [time.Duration], and results give both as [Seconds].
package units

import (
	"math"
	"time"
)

// Rate is in bits per second of UDP payload.
type Rate float64

// Unlimited is the rate of a flow with no peak.
var Unlimited = Rate(math.Inf(1))

// Finite reports whether r is a real limit.
func (r Rate) Finite() bool { return r < Unlimited }

// TimeFor is how long size takes at rate r, or Forever when r is 0.
func (r Rate) TimeFor(size Size) time.Duration {
	if nanos := size.Bits() * 1e9 / float64(r); nanos < float64(Forever) {
		return time.Duration(nanos)
	}
	return Forever
}

// SizeIn is how much rate r carries in span.
func (r Rate) SizeIn(span time.Duration) Size { return Size(float64(r) * span.Seconds() / 8) }

// Size is in bytes.
type Size int64

// Bits is the size in bits.
func (s Size) Bits() float64 { return float64(s) * 8 }

// Per is the rate that carries s in span, or 0 for an empty span.
func (s Size) Per(span time.Duration) Rate {
	if span <= 0 {
		return 0
	}
	return Rate(s.Bits() / span.Seconds())
}

// Fraction is a chance or a share: 0.5 is 50%.
type Fraction float64

// Time is an instant of scenario time, in nanoseconds after the start.
type Time int64

// Never is later than any instant, and Forever longer than any span. Their sum does not overflow.
const (
	Never   = Time(1 << 61)
	Forever = time.Duration(1 << 61)
)

// Add is the instant span after t, at most Never.
func (t Time) Add(span time.Duration) Time { return min(t+Time(span), Never) }

// Sub is the span from earlier to t.
func (t Time) Sub(earlier Time) time.Duration { return time.Duration(t - earlier) }

// Seconds is t as it is written in JSON and CSV.
func (t Time) Seconds() Seconds { return SecondsOf(time.Duration(t)) }

func (t Time) String() string { return time.Duration(t).String() }

// Seconds is an instant or a span in results.
type Seconds float64

// SecondsOf converts a span.
func SecondsOf(span time.Duration) Seconds { return Seconds(float64(span) / 1e9) }

// Duration converts back to a span.
func (s Seconds) Duration() time.Duration { return time.Duration(math.Round(float64(s) * 1e9)) }
