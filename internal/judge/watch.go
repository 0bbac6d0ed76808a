package judge

import (
	"math"
	"slices"
	"time"

	"fairnet/internal/scenario/plan"
	"fairnet/result"
	"fairnet/units"
)

// watch follows one leg of a flow through one epoch as its samples come, and notes when it was last away from
// its fair rate. What it has seen never changes, so neither thinning nor the epoch's length moves a
// time to settle.
type watch struct {
	epoch *openEpoch
	sink  *series[sinkPoint]
	yardstick
	// allowedFrom is the last instant at which the allowed rate left a value that was not near the optimum.
	allowedFrom units.Time
	// allowedTo is the last at which it left one that was, and allowedCalm the last long stretch of those that has ended.
	allowedTo   units.Time
	allowedCalm window

	// The delivered rate is read over windows that overlap. next is the start of the first that is not yet in waiting.
	shortest time.Duration
	next     units.Time
	waiting  []begun
	// reach is by result.ReachTolerance, and settle by the scheme's own.
	reach, settle streak
	// moved says that the flow should get another rate than just before the epoch.
	moved bool
	// soonest is when a rise can first show at the sink. An overshoot may hide the wait from a window.
	soonest units.Time
}

// begun is a window that has not ended, and the sink's count at its start.
type begun struct {
	window
	count float64
}

// streak is the run of windows, up to the latest, in which a rate was near enough.
type streak struct {
	holds bool
	from  units.Time
	// calm is the last long run that has ended, up to the end of the window that ended it.
	calm window
}

// lasted reports whether a stretch took at least a third of the epoch up to its end.
func (w *watch) lasted(stretch window) bool {
	return stretch.to-stretch.from > (stretch.to-w.epoch.Start)/3
}

func (w *watch) extend(s *streak, holds bool, latest window) {
	if holds && !s.holds {
		s.from = latest.from
	} else if run := (window{s.from, latest.to}); s.holds && !holds && w.lasted(run) {
		s.calm = run
	}
	s.holds = holds
}

func (s streak) since() units.Time {
	if s.holds {
		return s.from
	}
	return units.Never
}

func newWatch(epoch *openEpoch, share *plan.Share, sink *series[sinkPoint], before units.Rate) watch {
	y := newYardstick(&epoch.Epoch, share, window{epoch.Start, epoch.SolvedTo})
	w := watch{epoch: epoch, sink: sink, yardstick: y, allowedFrom: epoch.Start, next: epoch.Start}
	w.moved = y.judged() && math.Abs(float64(before/y.optimal)-1) > float64(result.ReachTolerance)
	if w.moved && before < y.optimal {
		w.soonest = epoch.Start.Add(share.RoundTrip / 2)
	}
	if w.shortest = max(2*share.RoundTrip, y.timeToTell()); !y.judged() {
		w.next = units.Never
	}
	return w
}

func (w *watch) nearOptimum(rate float64) bool {
	// A millionth of a bit a second lets rounding pass where the optimum is 0.
	return math.Abs(rate-float64(w.optimal)) <= float64(w.algorithm.Tolerance)*float64(w.optimal)+1e-6
}

func (w *watch) noteStep(at units.Time, s step) {
	switch {
	case at <= w.allowedFrom || at >= w.epoch.End:
	case w.nearOptimum(s.low) && w.nearOptimum(s.high):
		w.allowedTo = at
	default:
		if run := (window{w.allowedFrom, w.allowedTo}); w.lasted(run) {
			w.allowedCalm = run
		}
		w.allowedFrom = at
	}
}

// allowedSince is the time from which the allowed rate stayed near the optimum until end, or Never.
func (w *watch) allowedSince(track *flowTrack, end units.Time) units.Time {
	if w.allowedFrom >= end && w.allowedFrom > w.epoch.Start || !w.nearOptimum(float64(track.allowedBefore(end))) {
		return units.Never
	}
	return w.allowedFrom
}

// A window is at least a quarter as long as the epoch was old at its start, so a steady swing averages
// out in time and a late step still shows. Eight of them overlap.
const (
	agesInWindow = 4
	overlapping  = 8
)

// read takes the sink's counts up to a time.
func (w *watch) read(upTo units.Time) {
	upTo, beat := min(upTo, w.epoch.End), w.epoch.Beat.Every
	// Windows begin and end on the beat, where the counts are exact.
	wholeBeats := func(span time.Duration) time.Duration { return max((span + beat - 1).Truncate(beat), beat) }
	for {
		switch {
		case len(w.waiting) > 0 && w.waiting[0].to <= min(upTo, w.next):
			first := w.waiting[0]
			w.waiting = w.waiting[:copy(w.waiting, w.waiting[1:])]
			delivered, slack := first.rate(w.sink.at(first.to).delivered-first.count), w.swing(first.window)
			from := first.from
			if w.moved || from > w.epoch.Start {
				// A window can be near enough though it began a little too soon. What it lacks tells by how much.
				from += units.Time(min(math.Abs(float64(delivered/w.expected)-1), 0.5) * float64(first.to-first.from))
			}
			from = max(from, w.soonest)
			w.extend(&w.reach, w.near(delivered, result.ReachTolerance+slack), window{from, first.to})
			w.extend(&w.settle, w.near(delivered, w.algorithm.Tolerance+slack), window{from, first.to})
		case w.next <= upTo:
			length := wholeBeats(max(w.shortest, w.next.Sub(w.epoch.Start)/agesInWindow))
			w.waiting = append(w.waiting, begun{window{w.next, w.next.Add(length)}, w.sink.at(w.next).delivered})
			w.next = w.next.Add(wholeBeats(length / overlapping))
		default:
			return
		}
	}
}

// deliveredUntil is the streaks of the delivered rate as they stand at end. It
// takes the counts that have not come as standing still, and so works on a copy.
func (w *watch) deliveredUntil(end units.Time) (reach, settle streak) {
	trial := *w
	trial.waiting = slices.Clone(w.waiting)
	trial.read(end)
	return trial.reach, trial.settle
}
