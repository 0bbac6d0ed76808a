package judge

import (
	"math"
	"time"

	"fairnet/internal/core/sample"
	"fairnet/result"
	"fairnet/topology"
	"fairnet/units"
)

// sumUp sets what was measured in an epoch beside its optimum.
func (c *Collector) sumUp(epoch *openEpoch, interrupted bool) result.Epoch {
	a, out := c.assess(epoch, epoch.End, interrupted), describe(c.plan, &epoch.Epoch)
	c.troubles.add(&a.troubles, epoch.Start)
	rest := a.flows
	for i := range epoch.Flows {
		share := &epoch.Flows[i]
		track, flow := c.flows.find(share.Number), out.Flows[share.Name]
		flow.FlowOutcome = &result.FlowOutcome{
			Allowed: track.allowedBefore(epoch.End), RoundTrip: units.SecondsOf(track.roundTrip(a.half)),
			Noise: c.flowNoise(&epoch.Flows[i], a.half),
			TCP:   track.tcpOver(a.whole),
		}
		legs := rest[:share.LegCount()]
		flow.Delivered, flow.Expected, flow.Fair = least(legs)
		if rest = rest[len(legs):]; share.Tree != nil {
			c.fillSinks(flow.Sinks, legs, epoch.End)
			c.followLeast(legs, epoch.Start)
		}
		if share.Tunnel {
			flow.TunnelQueue = track.tunnelQueue(a.whole, a.whole)
		}
		out.Flows[share.Name] = flow
	}
	for id := range c.ports {
		track, name := &c.ports[id], c.plan.Scenario.Ports[id].Name
		whole, half, port := track.heardIn(a.whole), track.heardIn(a.half), out.Ports[name]
		if c.stands(epoch, topology.PortID(id)) {
			whole.to, half.to = whole.from, half.from
		}
		capacity, late := epoch.Ports[id].Capacity(half.from, half.to), track.gain(half)
		port.Load = partOf(half.rate(late.sent), capacity)
		gained, peaks := track.gain(whole), portPoint{}
		if whole.to > whole.from {
			peaks = track.peaks(whole)
		}
		port.PortOutcome = &result.PortOutcome{
			QueueMean: meanQueue(gained.queueArea, whole), QueueMax: units.Size(peaks.queueMax),
			Dropped: int64(math.Round(gained.dropped)), State: sample.Named(epoch.numbers[id]),
			ECNMarks: int64(math.Round(gained.ecnMarks)), OutsideLoad: partOf(half.rate(late.outside), capacity),
		}
		out.Ports[name] = port
	}
	if out.Outcome = new(a.Outcome); c.theoremApplies(a) {
		out.BoundLoops = c.plan.Bound(&epoch.Epoch, a.loop)
	}
	return out
}

// stands reports whether a port's switch is paused in an epoch. It sends nothing then, though once it is
// resumed it dates some of its work back into the pause.
func (c *Collector) stands(epoch *openEpoch, id topology.PortID) bool {
	return epoch.Switches[c.plan.Scenario.Ports[id].From] == topology.Paused
}

// theoremApplies reports whether an epoch was as the papers' bounds assume: no packet of a flow was
// dropped, and no trip took much longer than the control loop that is measured.
func (c *Collector) theoremApplies(a *assessment) bool {
	if a.troubles.spoiled() {
		return false
	}
	waits := map[topology.PortID]time.Duration{}
	for i := range a.epoch.Flows {
		share := &a.epoch.Flows[i]
		var waited time.Duration
		for _, out := range share.Path {
			for _, id := range [...]topology.PortID{out, out.Reverse()} {
				wait, known := waits[id]
				if track := &c.ports[id]; !known {
					if track.gain(a.whole).dropped >= 0.5 {
						return false
					}
					wait = min(a.epoch.Ports[id].Link.Capacity.TimeFor(units.Size(track.peaks(a.whole).queueMax)), time.Hour)
					waits[id] = wait
				}
				waited += wait
			}
		}
		if a.loop > 0 && waited > loopsOfQueue*a.loop || c.pausedIn(share, a.whole) {
			return false
		}
	}
	return true
}

// loopsOfQueue allows for the burst with which flows start.
const loopsOfQueue = 3

func meanQueue(area float64, w window) units.Size {
	if w.to <= w.from {
		return 0
	}
	return units.Size(math.Round(area / w.seconds()))
}
