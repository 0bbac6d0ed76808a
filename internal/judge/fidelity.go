package judge

import (
	"fmt"
	"time"

	"fairnet/internal/scenario/plan"
	"fairnet/internal/schemes/registry"
	"fairnet/result"
	"fairnet/scheme"
)

// The size of each symptom that spoils a second half, and how to say so. A quarter of it earns a warning,
// and so does all of it in a first half.
var gauges = [symptoms]struct {
	limit float64
	text  string
}{
	kernelDrops: {0.001, "the kernel dropped %s of the packets of flow %q, most at %s"},
	sourceShort: {0.01, "the machine was too busy to send %s of the bytes of flow %q from %s"},
	cramped:     {0.05, "for %s of the time, a socket buffer held back the TCP of flow %q from %s"},
	lateTrips:   {0.1, "late processes added %s to the round trip of flow %q from %s"},
	lateWindows: {0.02, "late processes added %s to the round trip that clocks the window of flow %q from %s"},
	upset:       {0.5, "one stall lasted %s of a control loop, for flow %q to %s, and the rates did not settle"},
}

// inspectMachine looks for the machine's hand in an epoch. It comes after the verdicts, since a figure
// that is off needs less to explain it.
func (c *Collector) inspectMachine(a *assessment) {
	if c.setup.Tick == 0 {
		return
	}
	c.inspectStalls(a)
	c.inspectFlows(a, a.half, true)
	c.inspectFlows(a, window{a.whole.from, a.half.from}, false)
	c.inspectDevices(a)
	c.inspectIP(a)
	c.inspectPrograms(a)
	c.inspectContention(a)
	c.inspectMachines(a)
	if a.Unsettled() && a.whole.to.Sub(a.whole.from) >= c.timeNeeded(a) {
		c.inspectUpsets(a)
	}
}

// gauge weighs the size of a symptom in a second half, or in a first.
func (t *troubles) gauge(kind symptom, size float64, second bool, flow, place string) {
	weight, when, limit := harmless, " in the second half", gauges[kind].limit
	switch {
	case size > limit && second:
		weight = spoils
	case size > limit:
		weight, when = warns, " in the first half, which may have lengthened the time to settle"
	case size > limit/4 && second:
		weight = warns
	}
	if kind == upset {
		when = ""
	}
	t.note(kind, weight, size, func() string { return fmt.Sprintf(gauges[kind].text, percent(size), flow, place) + when })
}

func percent(part float64) string {
	if part >= 1 {
		return fmt.Sprintf("%.0f%%", 100*part)
	}
	return fmt.Sprintf("%.3g%%", 100*part)
}

// inspectFlows looks at what the machine did to each flow, on average over a window.
func (c *Collector) inspectFlows(a *assessment, w window, second bool) {
	if w.to <= w.from {
		return
	}
	losses := map[*socketTrack]float64{}
	for _, socket := range c.troubled {
		if gained := socket.gain(w); gained.lost > 0 && !socket.excuses(w) {
			losses[socket] = gained.lost / (gained.lost + gained.received)
		}
	}
	for _, share := range legs(&a.epoch.Epoch) {
		if share.LimitedBy == result.ByBreak {
			continue
		}
		track := c.flows.find(share.Number)
		sent, source := track.source.gain(w), c.sockets[c.setup.Addresses.Hosts[share.From]].name
		if len(losses) > 0 {
			lost, worst := c.lossAlong(share, losses)
			a.troubles.gauge(kernelDrops, lost, second, share.Name, worst)
		}
		if sent.skipped > 0 {
			a.troubles.gauge(sourceShort, sent.skipped/(sent.skipped+sent.sent), second, share.Name, source)
		}
		if part := track.crampedIn(w); part > 0 {
			a.troubles.gauge(cramped, part, second, share.Name, source)
		}
		if added := sent.perAnswer(sent.unforgiven); added > c.admittedOn(share) && !c.pausedIn(share, w) {
			kind, base := lateTrips, max(sent.perAnswer(sent.roundTrips)-added, c.setup.Tick)
			if share.Algorithm.Scheme.Signal == scheme.Acknowledged {
				kind, base = lateWindows, max(sent.perAnswer(sent.roundTrips)-added, time.Microsecond)
			}
			// One late answer in a very short window is a stall, and is weighed as one.
			dilution := min(float64(w.to-w.from)/float64(shortestHalf), 1)
			a.troubles.gauge(kind, dilution*float64(added-c.admittedOn(share))/float64(base), second, share.Name, source)
		}
	}
}

// inspectUpsets blames the machine for an epoch that did not converge, if packets were held up for long
// enough to upset a scheme's timers. Averaged over the epoch, that hardly shows.
func (c *Collector) inspectUpsets(a *assessment) {
	for _, share := range legs(&a.epoch.Epoch) {
		if share.LimitedBy == result.ByBreak || a.loop == 0 || c.pausedIn(share, a.half) {
			continue
		}
		lag := c.sinkOf(share).peaks(a.half).lag
		if algorithm := share.Algorithm; registry.SelfClocked(algorithm.Scheme) {
			// Its timeouts may be short enough to be set off by lateness that is forgiven afterwards.
			var margin time.Duration
			if algorithm.Scheme.OwnTimeouts != nil {
				margin = algorithm.Scheme.OwnTimeouts(algorithm.Values)
			}
			for socket := range c.socketsAlong(share) {
				lag = max(lag, socket.peaks(a.half).late-float64(margin))
			}
		}
		lag -= float64(c.admitted())
		a.troubles.gauge(upset, lag/float64(a.loop), true, share.Name, c.sockets[c.setup.Addresses.Hosts[share.To]].name)
	}
}

// lossAlong sums the parts of their packets that the sockets on a flow's way lost.
func (c *Collector) lossAlong(share *plan.Share, losses map[*socketTrack]float64) (lost float64, worst string) {
	var most float64
	for socket := range c.socketsAlong(share) {
		loss := losses[socket]
		if lost = 1 - (1-lost)*(1-loss); loss > most {
			most, worst = loss, socket.name
		}
	}
	return lost, worst
}

// pausedIn reports whether a flow's packets in a window may have sat in a switch that was paused.
func (c *Collector) pausedIn(share *plan.Share, w window) bool {
	for socket := range c.socketsAlong(share) {
		if socket.excuses(w) {
			return true
		}
	}
	return false
}
