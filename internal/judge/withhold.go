package judge

import (
	"fmt"
	"math"
	"slices"
	"time"

	"fairnet/internal/scenario/plan"
	"fairnet/result"
	"fairnet/units"
)

// doubt notes the first reason that there is for a missing verdict.
func (a *assessment) doubt(kind result.Doubt, reason string) {
	if a.Unjudged == "" {
		a.UnjudgedKind, a.Unjudged = kind, result.Optional(reason)
	}
}

// withhold takes back the verdicts that rest on too little, or on something other than the scheme, and
// says why each missing one is missing.
func (c *Collector) withhold(a *assessment, interrupted bool) {
	length, needed := a.whole.to.Sub(a.whole.from), c.timeNeeded(a)
	against := func(kind result.Doubt, reason string) {
		if a.spared = a.Failed(); a.spared {
			a.doubt(kind, reason)
		}
		if a.Unsettled() {
			a.Converged = nil
		}
		if a.Unfair() {
			a.forgetFair()
		}
	}
	all := func(kind result.Doubt, reason string) {
		a.doubt(kind, reason)
		a.forgetFair()
		a.Converged, a.steady, a.reached = nil, units.Never, units.Never
	}
	switch crowded := c.crowdedOut(a); {
	case len(a.epoch.Carriers) > 0:
		a.doubt(result.Finishing, "transfers come and go, so there is no steady fair rate; they are set beside their ideal times instead")
	case len(a.flows) == 0:
		a.doubt(result.NoFlows, "no flow is active")
	case a.epoch.Varying:
		a.doubt(result.Varying, "the fair rates keep moving, under a trace or voice traffic")
	case length == 0:
		all(result.TooShort, "too short to tell: nothing has been measured since the change")
	case a.troubles.hung:
		all(result.SlowMachine, "a daemon stopped answering")
		a.Fairness, a.WorstShare = nil, nil
	case !c.heard:
		all(result.TooShort, "too short to tell: no source has reported")
		a.Fairness, a.WorstShare = nil, nil
	case crowded != "":
		against(result.IPTraffic, crowded)
	case a.troubles.spoiled():
		against(result.SlowMachine, "the machine did not keep up")
	case length < needed:
		against(result.TooShort, fmt.Sprintf("too short to tell: %v, where the rates may need %v", brief(length), brief(needed)))
	case interrupted && (a.Unsettled() || a.anyByDelivery()):
		against(result.Interrupted, "too short to tell: the run was stopped before the rates had settled")
	case a.Unfair() && !a.Unsettled() && !a.anyByDelivery() && a.steady.Add(a.loop) > a.half.from:
		against(result.TooShort, "too short to tell: the rates settled only in the second half")
	}
	switch {
	case a.WorstShare == nil && a.epoch.HasTunnels:
		a.doubt(result.NoFlows, "a tunnel carries what programs give it, so it has no rate to be held to")
	case a.WorstShare == nil && slices.ContainsFunc(a.flows, func(flow reception) bool { return flow.share.Optimal == 0 && flow.share.Unstepped > 0 }):
		a.doubt(result.NoFlows, "no flow is due anything, since the steps are too large")
	case a.WorstShare == nil:
		a.doubt(result.NoFlows, "no flow can get a packet through")
	case a.Fair == nil || a.Converged == nil:
		if i := slices.IndexFunc(a.flows, func(flow reception) bool { return flow.surplus != "" }); i >= 0 {
			a.doubt(result.Surplus, fmt.Sprintf("flow %q received more than its share, since %s", a.flows[i].share.Name, a.flows[i].surplus))
		}
		a.doubt(result.TooShort, fmt.Sprintf("too short to tell: flow %q sends too few packets in the second half", a.untold()))
	}
}

func (a *assessment) forgetFair() {
	a.Fair = nil
	for i := range a.flows {
		a.flows[i].fair = nil
	}
}

// untold names the judged flow whose rate swings most by chance.
func (a *assessment) untold() (name string) {
	most := units.Fraction(math.Inf(-1))
	for i := range a.flows {
		if flow := &a.flows[i]; flow.judged() && flow.swing(a.half) > most {
			most, name = flow.swing(a.half), flow.share.Name
		}
	}
	return name
}

// timeNeeded is the least length of an epoch in which a sound scheme could be expected to settle. It goes
// by the network as planned, since a scheme that fills its queues lengthens its own loops.
func (c *Collector) timeNeeded(a *assessment) (needed time.Duration) {
	network := &c.plan.Scenario.Network
	// What is still on its way over a longer path of before must be gone by the second half.
	needed = 2 * max(a.epoch.stragglersUntil.Sub(a.epoch.Start), 0)
	for i := range a.epoch.Flows {
		needed = max(needed, fewestLoops*(a.epoch.Flows[i].RoundTrip+c.plan.Pace(&a.epoch.Epoch, &a.epoch.Flows[i])))
	}
	if slices.ContainsFunc(a.epoch.Ports, func(port plan.PortLoad) bool { return port.Down }) {
		// Nobody is told of a break. Its flows time out, and that must be over before the last quarter.
		needed += network.FlowTimeout * 4 / 3
	}
	return needed
}

// brief rounds a time for a message.
func brief(span time.Duration) time.Duration {
	if span < 10*time.Millisecond {
		return span.Round(10 * time.Microsecond)
	}
	return span.Round(time.Millisecond)
}
