package daemon

import (
	"cmp"
	"encoding/gob"
	"slices"
	"sync"

	"fairnet/internal/core/config"
	"fairnet/internal/core/guard"
	"fairnet/internal/core/sample"
	"fairnet/internal/daemon/control"
	"fairnet/wire"
)

// reporter takes samples off the loop's hands, so that a slow lab or scrape never holds up packets.
type reporter struct {
	// lab is nil for a daemon that was started by hand.
	lab    *gob.Encoder
	gauges *gauges

	mutex   sync.Mutex
	pending control.Message
	wake    chan struct{}
}

func newReporter(daemon *config.Daemon, lab *gob.Encoder) *reporter {
	return &reporter{lab: lab, gauges: newGauges(daemon), wake: make(chan struct{}, 1)}
}

// mostPending bounds the samples that wait for a lab that has stopped reading.
const mostPending = 200_000

// submit takes the samples out of report.
func (r *reporter) submit(report *sample.Report, ledgers []sample.Ledger) {
	r.mutex.Lock()
	pending := &r.pending.Report
	if pending.Len()-len(pending.Transfers)-len(pending.Steps) > mostPending {
		// Counters are cumulative, so only detail is lost. Each flow's newest rate must survive, and every transfer and step.
		rates, transfers, steps := newestRates(pending.Rates), pending.Transfers, pending.Steps
		pending.Reset()
		pending.Rates, pending.Transfers, pending.Steps = rates, transfers, steps
	}
	pending.Append(report)
	if ledgers != nil {
		r.pending.Ledgers = ledgers
	}
	r.mutex.Unlock()
	report.Reset()
	r.nudge()
}

// ask passes on hosts' requests for routes.
func (r *reporter) ask(wanted []config.Ends) {
	r.mutex.Lock()
	r.pending.Wanted = append(r.pending.Wanted, wanted...)
	r.mutex.Unlock()
	r.nudge()
}

// tell passes on the scheme's news.
func (r *reporter) tell(news guard.News) {
	r.mutex.Lock()
	r.pending.News = guard.News{Lines: append(r.pending.News.Lines, news.Lines...), Failure: cmp.Or(r.pending.News.Failure, news.Failure)}
	r.mutex.Unlock()
	r.nudge()
}

func (r *reporter) nudge() {
	select {
	case r.wake <- struct{}{}:
	default:
	}
}

func newestRates(changes []sample.RateChange) (newest []sample.RateChange) {
	seen := map[wire.FlowID]bool{}
	for _, change := range slices.Backward(changes) {
		if !seen[change.Flow] {
			seen[change.Flow], newest = true, append(newest, change)
		}
	}
	return newest
}

func (r *reporter) run() {
	var message control.Message
	for range r.wake {
		message.Report.Reset()
		message.Ledgers, message.Wanted, message.News = nil, nil, guard.News{}
		r.mutex.Lock()
		message, r.pending = r.pending, message
		r.mutex.Unlock()
		r.gauges.add(&message.Report)
		if r.lab != nil {
			_ = r.lab.Encode(&message) // If the lab is gone, the reader of the channel ends the daemon.
		}
	}
}
