package lab

import (
	"slices"
	"time"

	"fairnet/internal/daemon/clock"
	"fairnet/internal/daemon/control"
	"fairnet/internal/judge"
	"fairnet/internal/scenario/plan"
	"fairnet/topology"
)

// A daemon that has stopped cannot say so. The lab asks a quiet one for a sign of life: soon if it was
// busy, and seldom if it is idle. An idle one that no packet can reach is left to sleep. All three are real time.
const (
	askBusyAfter = 150 * time.Millisecond
	askIdleAfter = 2 * time.Second
	silentAfter  = 150 * time.Millisecond
)

// listenForSilence tells the judge which daemons owe an answer.
func (l *Lab) listenForSilence() {
	now := clock.Now()
	if now.Sub(l.listened) < longestSleep/2 {
		return
	}
	l.listened = now
	var silences []judge.Silence
	for _, d := range l.live() {
		p := d.process
		heard, quiet := max(clock.Monotonic(p.heard.Load()), l.clock.When(0)), askIdleAfter
		if p.busy.Load() {
			quiet = l.sampling.ReportEvery + askBusyAfter
		}
		switch {
		case d.paused:
		case p.asked > heard && now.Sub(p.asked) > silentAfter+l.site.lead:
			silences = append(silences, l.silencesOf(d, false)...)
		case p.asked <= heard && now.Sub(heard) > quiet && (p.busy.Load() || l.needs(d)):
			p.asked = now
			p.Send(&control.Command{Verb: control.Ping})
		}
	}
	l.director.Judge.Silent(silences)
}

// needed marks the switches on the way of an epoch's flows.
type needed struct {
	epoch    *plan.Epoch
	switches []bool
}

// needs reports whether a daemon may have packets to carry. IP between hosts may take any way.
func (l *Lab) needs(d *daemon) bool {
	ports, n := l.plan.Scenario.Ports, &l.needed
	if epoch := l.timeline.Latest(); n.epoch != epoch {
		n.epoch, n.switches = epoch, make([]bool, len(l.plan.Scenario.Switches))
		for sender := range epoch.Senders() {
			for leg := range sender.Legs() {
				for _, id := range leg.Path {
					n.switches[ports[id].From], n.switches[ports[id].To] = true, true
				}
			}
		}
	}
	return len(l.joined) > 0 || slices.ContainsFunc(d.Hosts, func(id topology.SwitchID) bool { return n.switches[id] }) ||
		slices.ContainsFunc(d.Ports, func(id topology.PortID) bool { return n.switches[ports[id].From] })
}

// silencesOf has one for each node of a daemon, from when it was last heard.
func (l *Lab) silencesOf(d *daemon, hung bool) (silences []judge.Silence) {
	since := l.clock.At(max(clock.Monotonic(d.process.heard.Load()), l.clock.When(0)))
	for _, id := range d.Ports {
		silences = append(silences, judge.Silence{Address: l.site.addresses.Ports[id], Since: since, Hung: hung})
	}
	for _, id := range d.Hosts {
		silences = append(silences, judge.Silence{Address: l.site.addresses.Hosts[id], Since: since, Hung: hung})
	}
	return silences
}
