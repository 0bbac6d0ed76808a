package clock

import "time"

// worthTelling is how far the estimate may move before every daemon is woken to hear of it.
const worthTelling = 15 * time.Microsecond

// Follower decides which corrections a machine's processes are told, and bounds how wrong they have been.
// Its zero value is ready for use.
type Follower struct {
	estimator Estimator
	told      Correction
	worst     time.Duration
}

// Add takes an exchange with the reference, and reports whether the processes must be told a new Correction.
func (f *Follower) Add(exchange Exchange) (changed bool) {

	first := len(f.estimator.recent) == 0
	if f.estimator.Add(exchange); !first {
		f.worst = max(f.worst, f.estimator.Bound(f.told, exchange.Back))
	}
	best := f.estimator.Correction()
	if changed = first || (best.OffsetAt(exchange.Back)-f.told.OffsetAt(exchange.Back)).Abs() > worthTelling; changed {
		f.told = best
	}
	return changed
}

// Correction is what the processes were last to be told.
func (f *Follower) Correction() Correction { return f.told }

// Error bounds how wrong the processes' time has been, from the last call until now.
func (f *Follower) Error(now Monotonic) time.Duration {
	worst := max(f.worst, f.estimator.Bound(f.told, now))
	f.worst = 0
	return worst
}
