package judge

import (
	"fmt"
	"math"
	"time"

	"fairnet/topology"
	"fairnet/units"
)

const (
	// noticeableIP is the least part of a port that IP between hosts must take to disturb a scheme. A ping takes far less.
	noticeableIP units.Fraction = 0.01
	// recovery is how long a scheme may take to settle again once such traffic has gone.
	recovery = 3 * time.Second
)

// crowdedOut describes the flow that suffered most beside IP between hosts, which the optimum knows
// nothing of. It is empty if the epoch has not failed, or if no flow met any to speak of.
func (c *Collector) crowdedOut(a *assessment) (reason string) {
	if len(c.ipSockets) == 0 || !a.Failed() {
		return ""
	}
	windows := []window{a.half}
	if a.Unsettled() {
		// A burst that hardly shows in the mean of a long epoch is enough to unsettle it.
		last := min(a.steady, a.whole.to)
		windows = append(windows, window{max(last.Add(-recovery), a.whole.from), last})
	}
	least := math.Inf(1)
	for i := range a.flows {
		flow, share := &a.flows[i], a.flows[i].share
		if !flow.judged() {
			continue
		}
		received := float64(flow.delivered / flow.expected)
		if port, taken := c.mostTaken(a, share.Path, windows); taken >= noticeableIP && received < least {
			least = received
			reason = fmt.Sprintf("IP between hosts took %s of port %s, and flow %q received %s of its share",
				percent(float64(taken)), c.plan.Scenario.Ports[port].Name, share.Name, percent(received))
		}
	}
	return reason
}

// mostTaken finds the port of a path, out or back, of which IP between hosts took the most in any window.
func (c *Collector) mostTaken(a *assessment, path []topology.PortID, windows []window) (port topology.PortID, most units.Fraction) {
	for _, w := range windows {
		for _, out := range path {
			for _, id := range []topology.PortID{out, out.Reverse()} {
				if taken := partOf(w.rate(c.ports[id].gain(w).undeclared), a.epoch.Ports[id].Capacity(w.from, w.to)); taken > most {
					port, most = id, taken
				}
			}
		}
		if most >= noticeableIP {
			break
		}
	}
	return port, most
}
