package lab

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"fairnet/internal/daemon/control"
	"fairnet/internal/run/namespaces"
	"fairnet/internal/schemes/kerneltcp"
	"fairnet/topology"
	"fairnet/units"
)

// Set applies the words of `fairnet set`. Like Add and Remove, it returns once the new epoch is
// open; bad input is topology.Problems, and alters nothing.
func (l *Lab) Set(words []string) error {
	return l.change(func(state *topology.State) (topology.Event, error) { return state.ParseSet(words) })
}

// Add starts a new flow.
func (l *Lab) Add(name string, keyValues []string) error {
	return l.change(func(state *topology.State) (topology.Event, error) { return state.ParseAdd(name, keyValues) })
}

// Remove ends a flow.
func (l *Lab) Remove(name string) error {
	return l.change(func(state *topology.State) (topology.Event, error) { return state.ParseRemove(name) })
}

// notice is how far ahead a live change is set, so that daemons apply it on their own timelines.
const notice = 20 * time.Millisecond

var errEnded = errors.New("the lab has ended")

func (l *Lab) change(parse func(*topology.State) (topology.Event, error)) error {
	at, err := l.announce(parse)
	if err != nil {
		return err
	}
	l.reschedule()
	time.Sleep(l.clock.Until(at))
	l.catchUp()
	l.reschedule()
	return nil
}

// announce puts a change on the timeline, a little ahead, and tells the daemons the script from then on.
func (l *Lab) announce(parse func(*topology.State) (topology.Event, error)) (units.Time, error) {
	l.directing.Lock()
	defer l.directing.Unlock()
	if l.stopped {
		return 0, errEnded
	}
	at := max(l.clock.Now(), 0).Add(l.clock.Span(notice + 4*l.tick + l.site.lead))
	if at >= l.timeline.End() {
		return 0, errEnded
	}
	state := l.timeline.StateAt(at)
	event, err := parse(state)
	if err != nil {
		return 0, err
	}
	event.At = at
	changed := state.Apply(event)
	if reason := l.refusal(event, state, changed); reason != "" {
		return 0, topology.Problems{{Place: event.Place, Message: reason}}
	}
	script, err := l.director.Insert(event, l.script)
	if err != nil {
		return 0, err
	}
	l.script = script
	if err := l.updateDaemons(); err != nil {
		l.end(err)
		return 0, err
	}
	return at, errors.Join(l.matchTunnels(state, changed.Flows), l.joinKernels())
}

func (l *Lab) updateDaemons() error {
	for _, d := range l.daemons {
		update := l.configurer.Update(d.Group, l.script)
		switch {
		case d.process != nil:
			d.process.Send(&control.Command{Verb: control.Update, Update: update})
		case hasFlows(update.Hosts):
			if err := l.launchLate(d); err != nil {
				return err
			}
		}
	}
	return nil
}

// refusal says why this lab, as it was built, cannot take an event, which has led to state.
func (l *Lab) refusal(event topology.Event, state *topology.State, changed topology.Changed) string {
	if id, halts := event.Halts(); halts {
		if _, shared := l.daemonsOf(id); shared {
			return fmt.Sprintf("switch %q shares its process with others; start the lab with --processes link or switch", l.plan.Scenario.Switches[id].Name)
		}
	}
	if slices.ContainsFunc(changed.Flows, func(id topology.FlowID) bool { return state.Flows[id].Settings.Tunnel }) {
		if l.options.Net != Namespaces {
			return "tunnel: its devices need namespaces; start the lab with --net netns"
		} else if err := namespaces.CheckTunnels(); err != nil {
			return "tunnel: " + err.Error()
		}
	}
	for _, id := range changed.Flows {
		if reason := l.site.refuseSizes(state.Flows[id].Settings.Sizes); reason != "" {
			return reason
		}
		if algorithm := l.plan.AlgorithmOf(&state.Flows[id].Settings); kerneltcp.Is(algorithm.Scheme) {
			if err := l.options.CheckKernel(kerneltcp.SettingsOf(algorithm.Values)); err != nil {
				return "algorithm: " + err.Error()
			}
		}
	}
	return ""
}

// launchLate starts a host that has just got its first flow or device.
func (l *Lab) launchLate(d *daemon) error {
	if err := l.launch(d, l.configure(d, l.timeline.State, l.script), 0); err != nil {
		return err
	}
	d.process.Send(&control.Command{Verb: control.Start, Origin: l.clock.Start})
	return nil
}
