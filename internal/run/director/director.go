// Package director moves a run along its timeline, in the same way on real sockets and on the virtual
// clock. It opens each epoch for the judge, kills, pauses and restores switches, and ends the run.
package director

import (
	"errors"
	"slices"
	"time"

	"fairnet/internal/judge"
	"fairnet/internal/scenario/plan"
	"fairnet/topology"
	"fairnet/units"
)

// Switches is what a driver does to a switch's ports. Each takes the time at which it is due.
type Switches interface {
	// Kill loses their state and their packets, and Restart starts them afresh.
	Kill(topology.SwitchID, units.Time)
	Restart(topology.SwitchID, units.Time) error
	Pause(topology.SwitchID, units.Time)
	Resume(topology.SwitchID, units.Time)
}

// Director is the one owner of a timeline. It is not safe for concurrent use, but its Judge and Transcript are, and
// never wait for the solver.
type Director struct {
	Judge      *judge.Collector
	Transcript Transcript
	// Ahead is how long before its time the network hears of a change to a switch. A live change must
	// lie further ahead than that.
	Ahead time.Duration

	timeline *plan.Timeline
	network  Network
	// changes is the kills, pauses and restarts still to come, and states what they have led to.
	changes []plan.SwitchChange
	states  map[topology.SwitchID]topology.SwitchState
	// The judge has the optimum of closeUpOf in fine slices up to closeUp, and as a whole up to solvedTo.
	closeUpOf         *plan.Epoch
	closeUp, solvedTo units.Time
}

// New opens the first epoch of a timeline, whose script the network has been given.
func New(p *plan.Plan, timeline *plan.Timeline, script *plan.Script, network Network, setup judge.Setup) *Director {
	setup.End = timeline.End()
	return &Director{
		Judge: judge.New(p, timeline.Next(), setup), timeline: timeline, network: network,
		changes: script.Switches, states: map[topology.SwitchID]topology.SwitchState{},
	}
}

// NextAt is when Reach next has something to do.
func (d *Director) NextAt() units.Time {
	return min(d.nextChangeAt(), d.timeline.NextAt())
}

func (d *Director) nextChangeAt() units.Time {
	if len(d.changes) == 0 {
		return units.Never
	} else if at := d.changes[0].At; at >= d.timeline.End() {
		return at
	}
	return d.changes[0].At.Add(-d.Ahead)
}

// Reach does what is due by now. Switches come first, since solving an epoch may take a while.
func (d *Director) Reach(now units.Time) (err error) {
	for ; len(d.changes) > 0 && d.nextChangeAt() <= now; d.changes = d.changes[1:] {
		err = errors.Join(err, d.change(d.changes[0]))
	}
	for d.timeline.NextAt() <= now {
		ended := d.timeline.Ending(d.timeline.NextAt())
		d.Judge.Open(ended, d.timeline.Next())
	}
	return err
}

func (d *Director) change(change plan.SwitchChange) error {
	id, was := change.Switch, d.states[change.Switch]
	if d.states[id] = change.State; was == change.State {
		return nil
	}
	if was == topology.Killed {
		if err := d.network.Restart(id, change.At); err != nil {
			return err
		}
	}
	switch {
	case change.State == topology.Killed:
		d.network.Kill(id, change.At)
	case change.State == topology.Paused:
		d.network.Pause(id, change.At)
	case was == topology.Paused:
		d.network.Resume(id, change.At)
	}
	return nil
}

// Insert takes a live change, unless the scheme cannot. It returns the script that replaces the
// earlier one from the change on.
func (d *Director) Insert(event topology.Event, earlier *plan.Script) (*plan.Script, error) {
	if err := d.timeline.Insert(event); err != nil {
		return nil, err
	}
	d.Judge.EndBy(event.At)
	script := d.timeline.Rescript(event.At, earlier)
	d.changes = slices.DeleteFunc(d.changes, func(change plan.SwitchChange) bool { return change.At >= event.At })
	d.changes = append(d.changes, script.Switches...)
	return script, nil
}
