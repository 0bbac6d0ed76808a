package judge

import (
	"fmt"
	"math"
	"time"

	"fairnet/internal/scenario/plan"
	"fairnet/topology"
)

const (
	// Real delay that links do not hide, or the error of two clocks, spoils an epoch if it is over leastOffTime and
	// over the limit for lateTrips. Half of leastOffTime earns a warning.
	leastOffTime = time.Millisecond
	// mostDisordered is the part of a machine's arrivals that may come twice or out of order.
	mostDisordered = 0.001
	// longestSilence is ten questions. What was lost in it goes uncounted if its sender is then killed.
	longestSilence = time.Second
)

// inspectMachines looks for the hand of the real network, and of the machines' clocks, in an epoch.
func (c *Collector) inspectMachines(a *assessment) {
	if len(c.machines) < 2 || a.whole.to <= a.whole.from {
		return
	}
	c.inspectLoss(&a.troubles, func(m *machineTrack) arrivalPoint { return m.arrived.gain(a.whole) })
	for _, m := range c.machines {
		if gained := m.arrived.gain(a.whole); gained.disordered > 0 {
			part, weight := gained.disordered/max(gained.received, gained.disordered), warns
			if part > mostDisordered {
				weight = spoils
			}
			a.troubles.note(realDisorder, weight, part, func() string {
				return fmt.Sprintf("the real network reordered or duplicated %s of the packets to %s", percent(part), m.title())
			})
		}
		for to, path := range m.paths {
			if silence := time.Duration(path.silence.peaks(a.whole).highest); silence >= longestSilence {
				a.troubles.note(realSilence, spoils, float64(silence), func() string {
					return fmt.Sprintf("for %v, %s had no answer over UDP from %s", brief(silence), m.title(), c.machines[to].title())
				})
			}
		}
	}
	for _, share := range legs(&a.epoch.Epoch) {
		c.inspectCrossings(a, share)
	}
}

// inspectLoss fails a run for a single packet, since nothing tells what a scheme made of losing it.
func (c *Collector) inspectLoss(t *troubles, arrivals func(*machineTrack) arrivalPoint) {
	var lost, received, most float64
	var worst *machineTrack
	for _, m := range c.machines {
		gained := arrivals(m)
		if lost, received = lost+max(gained.lost, 0), received+gained.received; gained.lost > most {
			most, worst = gained.lost, m
		}
	}
	if worst != nil {
		t.note(realLoss, spoils, lost, func() string {
			return fmt.Sprintf("the real network lost %.0f of the packets between machines (%s), most on their way to %s",
				math.Ceil(lost), percent(lost/(lost+received)), worst.title())
		})
	}
}

// inspectCrossings weighs how far from their time a flow's packets may reach other machines.
func (c *Collector) inspectCrossings(a *assessment, share *plan.Share) {
	var unhidden, mostUnhidden, clocks time.Duration
	var shortest, apart topology.PortID
	for _, id := range share.Path {
		from, to := c.endsOf(id)
		path := c.machines[from].paths[to]
		if path == nil {
			continue
		}
		both := c.unhidden(a, id) + c.unhidden(a, id.Reverse())
		if unhidden += both; both > mostUnhidden {
			mostUnhidden, shortest = both, id
		}
		// An error makes packets late one way and early the other, so errors do not add up along a path.
		if skew := c.inScenario(path.skew.mean(a.whole)); skew > clocks {
			clocks, apart = skew, id
		}
	}
	allowed := max(leastOffTime, time.Duration(gauges[lateTrips].limit*float64(share.RoundTrip)))
	weigh := func(off time.Duration) weight {
		switch {
		case off > allowed:
			return spoils
		case off > leastOffTime/2:
			return warns
		}
		return harmless
	}
	a.troubles.note(realDelay, weigh(unhidden), float64(unhidden)/float64(allowed), func() string {
		from, to := c.endsOf(shortest)
		path := c.machines[from].paths[to]
		return fmt.Sprintf("real delay between machines may have added %v to the round trip of flow %q, most at port %s, whose delay is %v, "+
			"where packets from %s to %s take %v and vary by %v", brief(unhidden), share.Name, c.plan.Scenario.Ports[shortest].Name,
			brief(a.epoch.Ports[shortest].Link.LeastDelay()), c.machines[from].title(), c.machines[to].title(),
			brief(c.inScenario(path.delay.mean(a.whole))), brief(c.inScenario(path.jitter.mean(a.whole))))
	})
	a.troubles.note(clockError, weigh(clocks), float64(clocks)/float64(allowed), func() string {
		from, to := c.endsOf(apart)
		return fmt.Sprintf("the clocks of %s and %s were %v apart, and flow %q crosses between them with a round trip of %v",
			c.machines[from].title(), c.machines[to].title(), brief(clocks), share.Name, brief(share.RoundTrip))
	})
}

// endsOf is the places of the machines at a port's two ends.
func (c *Collector) endsOf(id topology.PortID) (from, to int) {
	port := &c.plan.Scenario.Ports[id]
	return c.machineOf[port.From], c.machineOf[port.To]
}

// unhidden is how late a port's packets reach the next machine. They leave early by the least real delay, as far as the
// link's own delay allows.
func (c *Collector) unhidden(a *assessment, id topology.PortID) time.Duration {
	from, to := c.endsOf(id)
	path := c.machines[from].paths[to]
	if path == nil {
		return 0
	}
	// The jitter is that of a round trip, which the link's two ports share.
	return max(c.inScenario(path.delay.mean(a.whole))-a.epoch.Ports[id].Link.LeastDelay(), 0) + c.inScenario(path.jitter.mean(a.whole))/2
}

func (c *Collector) inScenario(real time.Duration) time.Duration {
	return time.Duration(float64(real) / max(c.setup.Slowdown, 1))
}
