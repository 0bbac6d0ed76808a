package director

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"fairnet/internal/core/sample"
	"fairnet/result"
	"fairnet/topology"
	"fairnet/units"
)

// Network is the ports and hosts of a run, as its driver offers them.
type Network interface {
	Switches
	// Halt stops the sources.
	Halt(at units.Time)
	// Wait lets packets move for a moment, of at most the given length, and says how long it was.
	Wait(most time.Duration) time.Duration
	// Count returns the ledger of every live node. Discard first drops the packets that they hold, and
	// Flush first gives the judge their last samples.
	Count() []sample.Ledger
	Discard() []sample.Ledger
	Flush() []sample.Ledger
}

const (
	// longestDrain is scenario time, so that every net counts the same packets as unfinished.
	longestDrain = 3 * time.Second
	// longestSlowDrain bounds the wait under a slowdown, and hurriedDrain after Ctrl-C.
	longestSlowDrain = 5 * time.Second
	hurriedDrain     = 500 * time.Millisecond
	// lastWait is for the packets that were between two nodes when the rest were discarded.
	lastWait = time.Second
	// lastReadings are taken even if they outlast lastWait, as on a busy machine: ledgers only agree once nothing moves.
	lastReadings = 8
)

// Halt ends the measurements, at the run's end or at its last sample before now or a failure, and returns that time.
// Samples are complete up to heard.
func (d *Director) Halt(now, heard units.Time) (end units.Time) {
	if at := d.Transcript.failedAt(); at < now && at > d.timeline.Latest().Start {
		now = at // What came later is the failure's doing, such as the stall of a loop that never ends.
	}
	if end = d.timeline.End(); now < end {
		end = max(d.timeline.Latest().Beat.Floor(now), 1)
	}
	d.Judge.EndBy(end)
	d.Judge.Halt(now, heard)
	return end
}

// Drain stops the sources, gives the packets under way a few seconds to arrive, or less once hurry is
// closed, and returns the final ledgers.
func (d *Director) Drain(now units.Time, slowdown float64, hurry <-chan struct{}) []sample.Ledger {
	d.network.Halt(now)
	for _, id := range slices.Sorted(maps.Keys(d.states)) {
		if d.states[id] == topology.Paused {
			d.network.Resume(id, 0)
		}
	}
	limit := min(time.Duration(float64(longestDrain)*slowdown), longestSlowDrain)
	if !d.empties(d.network.Count, limit, 0, hurry) {
		d.empties(d.network.Discard, lastWait, lastReadings, nil)
	}
	return d.network.Flush()
}

// empties reads the ledgers until two readings running show that nothing is held and nothing moved. It
// gives up once both the time and the readings are spent.
func (d *Director) empties(read func() []sample.Ledger, limit time.Duration, readings int, hurry <-chan struct{}) bool {
	for movedBefore := int64(-1); limit > 0 || readings > 0; limit -= d.network.Wait(cmp.Or(max(limit, 0), lastWait)) {
		readings--
		select {
		case <-hurry:
			limit = min(limit, hurriedDrain)
		default:
		}
		var held, moved int64
		for _, ledger := range read() {
			held += ledger.Held
			for _, exchange := range ledger.Exchanges {
				moved += exchange.Sent + exchange.Received
			}
		}
		switch {
		case held > 0:
			movedBefore = -1
		case moved == movedBefore:
			return true
		default:
			movedBefore = moved
		}
	}
	return false
}

// Finish sums up a run that is judged up to end.
func (d *Director) Finish(end units.Time, complete bool, ledgers []sample.Ledger) *result.Recording {
	failure := d.Transcript.Failure()
	recording := d.Judge.Finish(d.timeline.Ending(end), complete && failure == nil, ledgers)
	if recording.Summary.Printed = d.Transcript.Lines(); failure != nil {
		recording.Summary.Failure = failure.Error()
	}
	return recording
}
