package lab

import (
	"time"

	"fairnet/internal/core/sample"
	"fairnet/internal/daemon/control"
	"fairnet/internal/run/machine"
	"fairnet/internal/scenario/plan"
	"fairnet/topology"
	"fairnet/units"
)

// directed is the lab as a director.Network. Its methods need the lock named directing.
type directed Lab

// daemonsOf lists the daemons that run a switch's ports.
func (l *Lab) daemonsOf(id topology.SwitchID) (daemons []*daemon, shared bool) {
	for _, d := range l.daemons {
		own := 0
		for _, port := range d.Ports {
			if l.plan.Scenario.Ports[port].From == id {
				own++
			}
		}
		if own > 0 {
			daemons, shared = append(daemons, d), shared || own < len(d.Ports)
		}
	}
	return daemons, shared
}

// liveAt lists those of a switch's daemons that have a process.
func (n *directed) liveAt(id topology.SwitchID) []*daemon {
	daemons, _ := (*Lab)(n).daemonsOf(id)
	return withProcess(daemons)
}

// order gives the time at which a change that is due at some time can be made, and notes it.
func (l *Lab) order(due units.Time) units.Time {
	at := max(due, l.clock.Now(), 1)
	l.orderedTo = max(l.orderedTo, at)
	return at
}

// awaitOrders waits until the machines have done what they were told ahead.
func (l *Lab) awaitOrders() {
	time.Sleep(l.clock.Until(l.orderedTo))
	for _, d := range l.daemons {
		if d.doomed != nil {
			<-d.doomed.gone
		}
	}
}

func (n *directed) Kill(id topology.SwitchID, at units.Time) {
	at = (*Lab)(n).order(at)
	for _, d := range n.liveAt(id) {
		d.doomed, d.process, d.paused, d.killedAt = d.process, nil, false, at
		d.doomed.doomed.Store(true)
		d.doomed.kill(n.clock.When(at))
	}
}

// noteDeath tells the judge that a daemon's counts end here. It needs no lock.
func (l *Lab) noteDeath(d *daemon) {
	now := l.clock.Now()
	for _, id := range d.Ports {
		l.director.Judge.Killed(id, sample.Span{Since: l.heardBy(now), At: now})
	}
	for _, id := range d.Hosts {
		l.director.Judge.Lost(l.site.addresses.Hosts[id])
	}
}

// Restart starts a switch's daemons with no state, and the settings of the moment. They take up their work
// from the time that is due, however long their processes take to start.
func (n *directed) Restart(id topology.SwitchID, at units.Time) error {
	l := (*Lab)(n)
	daemons, _ := l.daemonsOf(id)
	for _, d := range daemons {
		at := max(at, d.killedAt)
		state := l.timeline.StateAt(at)
		if err := l.launch(d, l.configure(d, state, l.timeline.Rescript(at+1, &plan.Script{})), l.clock.When(l.order(at))); err != nil {
			return err
		}
		if state.Switches[id] == topology.Paused {
			// It will be stopped before it runs, and must know why before it reads what has waited.
			d.process.Send(&control.Command{Verb: control.Pause, At: at})
		}
		d.process.Send(&control.Command{Verb: control.Start, Origin: l.clock.Start, At: at})
	}
	return nil
}

func (n *directed) Pause(id topology.SwitchID, at units.Time) {
	at = (*Lab)(n).order(at)
	for _, d := range n.liveAt(id) {
		for _, port := range d.Ports {
			n.director.Judge.Paused(port, at)
		}
		d.paused, d.resumeAt = true, units.Never
		d.process.Send(&control.Command{Verb: control.Pause, At: at})
		d.process.Signal(machine.Pause, n.clock.When(at))
	}
}

// Resume lets a switch run a little after its pause is to end. The next hops date the packets that
// waited there back by that much, so they arrive at the scheduled end of the pause.
func (n *directed) Resume(id topology.SwitchID, at units.Time) {
	for _, d := range n.liveAt(id) {
		d.resumeAt = at.Add((*Lab)(n).forgiven())
		d.process.Send(&control.Command{Verb: control.Resume, At: at})
	}
}

// resumeDue lets go the paused daemons whose time has come, and returns when the next one's does.
func (l *Lab) resumeDue() units.Time {
	next, now := units.Never, l.clock.Now()
	for _, d := range l.daemons {
		if due := d.resumeAt.Add(-l.director.Ahead); d.paused && due <= now {
			l.resume(d, l.order(d.resumeAt))
		} else if d.paused {
			next = min(next, due)
		}
	}
	return next
}

func (l *Lab) resume(d *daemon, at units.Time) {
	for _, id := range d.Ports {
		l.director.Judge.Resumed(id, at)
	}
	d.paused = false
	d.process.heard.Store(int64(l.clock.When(at)))
	d.process.Signal(machine.Resume, l.clock.When(at))
}
