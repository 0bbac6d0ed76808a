package lab

import (
	"context"
	"errors"
	"fmt"
	"time"

	"fairnet/internal/core/sample"
	"fairnet/internal/daemon/control"
	"fairnet/internal/run/machine"
	"fairnet/units"
)

// answerTime is how long the daemons may take over a command before those that are silent count as
// hung. They share the processors, so many take longer than few.
func (l *Lab) answerTime() time.Duration {
	return 5*time.Second + time.Duration(len(l.daemons)/100)*time.Second
}

// finish stops the sources, lets the network drain, sums up and takes the lab apart.
func (l *Lab) finish() {
	l.directing.Lock()
	defer l.directing.Unlock()
	l.stopped, l.director.Ahead = true, 0
	l.awaitOrders()
	now, end := max(l.clock.Now(), 1), l.timeline.End()
	l.err = l.director.Reach(min(now, end-1))
	l.awaitOrders()
	complete := now >= end
	end = l.director.Halt(max(l.completeTo(now), l.timeline.Latest().Start, 1), l.heardBy(now))
	hurry := l.running.Done()
	if l.options.Endless {
		hurry = nil // Being stopped is the usual end of such a lab.
	}
	ledgers := l.director.Drain(now, l.options.Slowdown, hurry)
	l.director.Judge.Silent(nil)
	l.measureLast()

	l.end(nil)
	if cause := context.Cause(l.running); !errors.Is(cause, context.Canceled) {
		l.err = errors.Join(cause, l.err)
	}
	lost, dismantling := l.dismantle()
	l.err = errors.Join(l.director.Transcript.Failure(), lost, l.err, dismantling)
	l.recording = l.director.Finish(end, (complete || l.options.Endless) && l.err == nil, ledgers)
}

func (n *directed) Halt(at units.Time) {
	l := (*Lab)(n)
	l.broadcast(&control.Command{Verb: control.Halt, At: at})
	// Paused daemons must run to answer, and can no longer wait for their turn.
	for _, d := range l.live() {
		if d.paused {
			l.resume(d, l.clock.Now())
		}
	}
	l.waited = time.Now()
}

// Wait counts the time that the daemons took to answer, too.
func (n *directed) Wait(most time.Duration) time.Duration {
	// A packet between two machines is in no ledger, so the wait must outlast it.
	time.Sleep(min(2*n.tick+n.sampling.ReportEvery/20+2*time.Duration(n.site.longestTrip.Load()), most))
	before := n.waited
	n.waited = time.Now()
	return n.waited.Sub(before)
}

func (n *directed) Count() []sample.Ledger   { return (*Lab)(n).ask(control.Count) }
func (n *directed) Discard() []sample.Ledger { return (*Lab)(n).ask(control.Discard) }
func (n *directed) Flush() []sample.Ledger   { return (*Lab)(n).ask(control.Flush) }

// ask gets every daemon's ledgers. One that is dead, or hangs, is left out from then on.
func (l *Lab) ask(verb control.Verb) (ledgers []sample.Ledger) {
	l.broadcast(&control.Command{Verb: verb})
	overdue, cancel := context.WithTimeout(context.Background(), l.answerTime())
	defer cancel()
	for _, d := range l.live() {
		p, hung := d.process, false
		select {
		case answer := <-p.ledgers:
			ledgers = append(ledgers, answer...)
			continue
		case <-p.gone:
		case <-overdue.Done():
			if len(p.ledgers) > 0 { // It answered while an earlier daemon was waited for.
				ledgers = append(ledgers, <-p.ledgers...)
				continue
			}
			hung = true
			p.kill(0)
		}
		if <-p.gone; hung || p.exit.Lost {
			l.director.Judge.Silent(l.silencesOf(d, true))
		}
		d.process, d.paused = nil, false
		l.noteDeath(d)
		switch {
		case p.exit.Lost: // The site tells of its machine.
		case hung:
			l.err = errors.Join(l.err, fmt.Errorf("%s did not answer for %v", l.title(d), l.answerTime()))
		case !p.dismissed.Load() && errors.Is(context.Cause(l.running), context.Canceled):
			// The lab was already stopping, so this death was not the cause.
			l.err = errors.Join(l.err, p.obituary("ended unasked"))
		}
	}
	return ledgers
}

// dismantle ends every process, and lets go of the sockets and namespaces.
func (l *Lab) dismantle() (lost, err error) {
	live := l.live()
	for _, d := range live {
		// A daemon ends, and closes its captures, when its channel does.
		if d.process.dismissed.Store(true); !l.started {
			d.process.Signal(machine.Kill, 0)
		}
		d.process.Signal(machine.Dismiss, 0)
	}
	hurry := time.AfterFunc(l.answerTime(), func() {
		for _, d := range live {
			d.process.kill(0)
		}
	})
	defer hurry.Stop()
	for _, d := range live {
		if <-d.process.gone; !d.process.exit.Clean && !d.process.exit.Lost && l.started {
			err = errors.Join(err, d.process.obituary("failed as it ended"))
		}
	}
	for _, d := range l.daemons {
		for _, left := range d.devices {
			err = errors.Join(err, left.device.Close())
		}
	}
	lost, closing := l.site.close()
	return lost, errors.Join(err, closing)
}
