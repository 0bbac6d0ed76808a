package spec

import (
	"time"

	"fairnet/internal/spec/trace"
	"fairnet/units"
)

// Follow makes a link follow those traces that are not nil. A delay or a loss that never changes
// becomes a plain setting.
func (l *Link) Follow(rate *trace.Trace, delay *trace.Series[time.Duration], loss *trace.Series[units.Fraction]) {
	if rate != nil {
		l.Trace, l.Capacity = rate, rate.Average()
	}
	if delay != nil {
		if l.Delay, l.DelayTrace = delay.Average(), delay; delay.Least == delay.Most {
			l.DelayTrace = nil
		}
	}
	if loss != nil {
		if l.Loss.Chance, l.LossTrace = loss.Average(), loss; loss.Least == loss.Most {
			l.LossTrace = nil
		}
	}
}

// Traced reports whether the link's rate, delay or loss changes by itself.
func (l *Link) Traced() bool { return l.Trace != nil || l.DelayTrace != nil || l.LossTrace != nil }

// DelayAt is the delay of a packet that leaves the port at an instant.
func (l *Link) DelayAt(at units.Time) time.Duration {
	if l.DelayTrace != nil {
		return l.DelayTrace.At(at)
	}
	return l.Delay
}

// LeftBy is the instant up to which the packets that left the port have arrived by some time. They
// keep their order, so it is when the first that is still under way left.
func (l *Link) LeftBy(arrival units.Time) units.Time {
	if l.DelayTrace == nil {
		return arrival.Add(-l.Delay)
	}
	for at := arrival.Add(-l.DelayTrace.Most); ; {
		end, last := l.DelayTrace.StepEnd(at), arrival.Add(-l.DelayTrace.At(at))
		if last < end {
			return max(at, last)
		}
		at = end
	}
}

// LeastDelay is the shortest delay that the link ever has.
func (l *Link) LeastDelay() time.Duration {
	if l.DelayTrace != nil {
		return l.DelayTrace.Least
	}
	return l.Delay
}

// MostDelay is the longest delay that the link ever has, before jitter and reordering.
func (l *Link) MostDelay() time.Duration {
	if l.DelayTrace != nil {
		return l.DelayTrace.Most
	}
	return l.Delay
}

// LossAt is the loss that a packet meets if it leaves the port at an instant.
func (l *Link) LossAt(at units.Time) Loss {
	if l.LossTrace != nil {
		return Loss{Chance: l.LossTrace.At(at), Run: l.Loss.Run}
	}
	return l.Loss
}

// Faultless reports whether the link passes every packet on once, whole and on time.
func (l *Link) Faultless() bool {
	return l.LossTrace == nil && l.Jitter == 0 && l.Loss.Chance+l.Reorder+l.Duplicate+l.Corrupt == 0
}

// MeanLoss is the mean chance of loss between two instants.
func (l *Link) MeanLoss(from, to units.Time) units.Fraction {
	if l.LossTrace != nil {
		return l.LossTrace.Mean(from, to)
	}
	return l.Loss.Chance
}

// Detour is how much longer a reordered packet takes: one more delay, but at least the time for
// two packets of some size, so that on a short link the next can still pass it.
func (l *Link) Detour(delay time.Duration, packet units.Size) time.Duration {
	return max(delay, min(l.Capacity.TimeFor(2*packet), MaxDelay))
}
