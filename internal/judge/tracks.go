package judge

import (
	"slices"
	"time"

	"fairnet/internal/core/sample"
	"fairnet/internal/scenario/plan"
	"fairnet/result"
	"fairnet/scheme"
	"fairnet/units"
)

// flowTrack is what has been heard of one flow.
type flowTrack struct {
	plan.FlowStatus
	// joined is when the flow came into the network. A tunnel may do so again.
	joined []units.Time
	steps  series[step]
	source series[sourcePoint]
	sink   series[sinkPoint]
	// sinks takes the place of sink for a tree, by the names of their switches.
	sinks    map[string]*series[sinkPoint]
	followed []followed
	// tunnel is nil until a program has offered the flow a packet.
	tunnel *series[tunnelPoint]
	// tcp is nil until the flow has run TCP.
	tcp *series[tcpPoint]
	// watches are those of the open epochs that the flow is in, one for each leg, oldest first.
	watches []*watch
	optimal []result.RateSpan
	// lastOptimal is that of the current epoch.
	lastOptimal units.Rate
}

// attach starts a watch, on whatever has come since its epoch began.
func (f *flowTrack) attach(w *watch) {
	f.watches = append(f.watches, w)
	for i := f.steps.from(w.epoch.Start); i < len(f.steps.times); i++ {
		w.noteStep(f.steps.times[i], f.steps.points[i])
	}
}

// close ends the flow's part in the oldest open epoch.
func (f *flowTrack) close(epoch *openEpoch, share *plan.Share, endless bool) {
	f.watches = slices.DeleteFunc(f.watches, func(w *watch) bool { return w.epoch == epoch })
	for span := range epoch.Curve(share) {
		if last := len(f.optimal) - 1; last >= 0 && f.optimal[last].To == span.From && f.optimal[last].Rate == span.Rate {
			f.optimal[last].To = span.To
		} else {
			f.optimal = append(f.optimal, span)
		}
	}
	if endless {
		f.optimal = f.optimal[max(len(f.optimal)-2*mostPoints, 0):]
	}
}

func (f *flowTrack) addSource(limit *room, s sample.Source) {
	f.addTunnel(limit, &s)
	f.addTCP(limit, &s)
	f.source.addSpan(limit, s.Span, sourcePoint{
		sent: float64(s.Sent), skipped: float64(s.Skipped), asks: float64(s.Asks), answers: float64(s.Answers),
		roundTrips: float64(s.RoundTrips), unforgiven: float64(s.Unforgiven),
	})
}

func (f *flowTrack) addSink(limit *room, s sample.Sink) {
	sink := f.sinkAt(s.Switch)
	sink.addSpan(limit, s.Span, sinkPoint{delivered: float64(s.Delivered), lag: float64(s.Lag)})
	for _, w := range f.watches {
		if w.sink == sink {
			w.read(s.At)
		}
	}
}

func (f *flowTrack) addRate(limit *room, change sample.RateChange) {
	old := f.steps.last().rate
	s := step{rate: float64(change.Allowed), low: old, high: old}
	f.steps.add(limit, change.At, s)
	for _, w := range f.watches {
		w.noteStep(change.At, s)
	}
}

// allowedBefore is the allowed rate just before t.
func (f *flowTrack) allowedBefore(t units.Time) units.Rate {
	if i := f.steps.from(t); i > 0 {
		return units.Rate(f.steps.points[i-1].rate)
	}
	return 0
}

// perAnswer is the mean of a time that the source sums over its answers, or 0 without any.
func (p sourcePoint) perAnswer(sum float64) time.Duration {
	if p.answers > 0 {
		return time.Duration(sum / p.answers)
	}
	return 0
}

func (f *flowTrack) roundTrip(p window) time.Duration {
	gained := f.source.gain(p)
	return gained.perAnswer(gained.roundTrips)
}

// loop is the round trip plus the gap between control packets, or 0 without answers.
func (f *flowTrack) loop(p window) time.Duration {
	gained := f.source.gain(p)
	if gained.answers == 0 {
		return 0
	}
	return gained.perAnswer(gained.roundTrips) + time.Duration(float64(p.to-p.from)/max(gained.asks, 1))
}

// portTrack is what has been heard of one port.
type portTrack struct {
	series[portPoint]
	// newest has the counters of all the port's lives, and base those of the lives before this one.
	newest, base sample.Port
	table        []scheme.Row
	// unheard is the time before its latest kill, of which the port had no time to report.
	unheard  []sample.Span
	capacity []result.RateSpan
}

// heardIn is the part of a window that the port lived to report.
func (t *portTrack) heardIn(w window) window {
	for _, gap := range t.unheard {
		if gap.Since > w.from && gap.Since < w.to && gap.At >= w.to {
			w.to = gap.Since
		}
	}
	return w
}

func (t *portTrack) add(limit *room, s sample.Port) {
	s.Sent += t.base.Sent
	s.SentOutside += t.base.SentOutside
	s.SentUndeclared += t.base.SentUndeclared
	s.ECNMarks += t.base.ECNMarks
	s.QueueArea += t.base.QueueArea
	s.Notices += t.base.Notices
	s.NoticeBytes += t.base.NoticeBytes
	s.Duplicated += t.base.Duplicated
	s.Merged += t.base.Merged
	s.Dropped = s.Dropped.Plus(t.base.Dropped)
	t.newest = s
	t.addSpan(limit, s.Span, portPoint{
		sent: float64(s.Sent), queueArea: s.QueueArea, dropped: float64(s.Dropped.Total()),
		advertised: float64(s.State.Advertised), queueMax: float64(s.QueueMax),
		outside: float64(s.SentOutside), undeclared: float64(s.SentUndeclared), ecnMarks: float64(s.ECNMarks),
	})
}
