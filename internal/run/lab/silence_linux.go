package lab

import (
	"time"

	"fairnet/internal/daemon/clock"
	"fairnet/internal/daemon/control"
	"fairnet/internal/judge"
)

// A daemon that has stopped cannot say so. The lab asks a quiet one for a sign of life: soon if it was
// busy, and seldom if it is idle. All three are real time.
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
		case p.asked <= heard && now.Sub(heard) > quiet:
			p.asked = now
			p.Send(&control.Command{Verb: control.Ping})
		}
	}
	l.director.Judge.Silent(silences)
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
