package judge

import (
	"fmt"
	"time"

	"fairnet/internal/core/sample"
	"fairnet/internal/scenario/plan"
	"fairnet/result"
	"fairnet/units"
)

// A stall's size is its excess: how much later a node was than is usual. These limits are parts of an
// epoch's second half, which counts as at least shortestHalf.
const (
	// spoilingStall, within the second half, spoils it whatever the rates were.
	spoilingStall = 0.03
	// longStall does so anywhere in the epoch.
	longStall = 0.1
	// suspectStall is enough to be the cause of rates that are off.
	suspectStall = 0.01
	shortestHalf = 500 * time.Millisecond
	// slightStall is not worth a warning.
	slightStall = 10 * time.Millisecond
)

// inspectStalls looks at every node that a flow of the epoch depends on.
func (c *Collector) inspectStalls(a *assessment) {
	if len(c.troubled) == 0 {
		return
	}
	seen := map[*socketTrack]bool{}
	for sender := range a.epoch.Senders() {
		for share := range sender.Legs() {
			for socket := range c.socketsAlong(share) {
				// A flow that is cut off still needs its source, to fall silent in time.
				needed := share.LimitedBy != result.ByBreak || socket == c.sockets[c.setup.Addresses.Hosts[share.From]]
				if socket.troubled && needed && !seen[socket] {
					seen[socket] = true
					c.inspectNode(a, socket, share)
				}
			}
		}
	}
}

func (c *Collector) inspectNode(a *assessment, socket *socketTrack, share *plan.Share) {
	if (socket.silent || socket.hung) && socket.silentFrom < a.whole.to {
		a.troubles.hung = true
		a.troubles.note(hang, spoils, a.whole.to.Sub(socket.silentFrom).Seconds(), func() string {
			return fmt.Sprintf("%s, on the way of flow %q, has not answered since %v; its process is stopped or starved",
				socket.name, share.Name, brief(time.Duration(max(socket.silentFrom, 0))))
		})
	}
	// lingering sums the stalls whose effects may last into the second half.
	var lingering time.Duration
	for _, stall := range socket.stalls {
		excess := stall.Late - c.setup.UsualLateness
		upset := window{stall.Since, stall.At.Add(c.recovery(a, share, excess))}
		after := window{stall.Since, upset.to.Add(drainFactor * excess)}
		if after.from >= a.whole.to || after.to <= a.whole.from {
			continue
		}
		if after.to > a.half.from {
			lingering += excess
		}
		if a.reached < units.Never && (upset.holds(a.reached) || stall.At > a.whole.from && after.holds(a.reached)) &&
			excess > a.reached.Sub(a.whole.from)/40 {
			a.reached = units.Never
		}
		weight, effect := c.weigh(a, stall, upset, after, lingering)
		a.troubles.note(stalled, weight, stall.Late.Seconds(), func() string {
			return fmt.Sprintf("%s, on the way of flow %q, stalled for %v at %v, %s",
				socket.name, share.Name, brief(stall.Late), brief(time.Duration(max(stall.Since, 0))), effect)
		})
	}
}

// drainFactor is how many times its own size the queue that a stall leaves may take to drain, in a
// port's spare capacity.
const drainFactor = 40

// recovery is how long a scheme may take to settle again after a stall. That is longer if its sources timed out.
func (c *Collector) recovery(a *assessment, share *plan.Share, excess time.Duration) time.Duration {
	if excess > c.plan.Scenario.Network.FlowTimeout/2 {
		return max(c.plan.Scheme.Promises.Within, share.Algorithm.Scheme.Promises.Within, time.Second)
	}
	return fewestLoops * a.loop
}

// weigh says what a stall does to the trust in an epoch's figures. It counts against the machine where
// it is long, or where it is enough to explain a figure that would count against the scheme. It may
// upset the scheme in one window, and show in the queues in the other.
func (c *Collector) weigh(a *assessment, stall sample.Stall, upset, after window, lingering time.Duration) (weight, string) {
	excess := stall.Late - c.setup.UsualLateness
	half := float64(max(a.half.to.Sub(a.half.from), shortestHalf))
	inside := func(w window) float64 {
		return float64(min(excess, min(stall.At, w.to).Sub(max(stall.Since, w.from)))) / half
	}
	upsets := excess > max(a.loop/2, slightStall)
	switch {
	case inside(a.half) > spoilingStall:
		return spoils, "in the second half, where rates are measured"
	case a.Unsettled() && upsets && after.to > a.half.from:
		return spoils, "and the rates did not settle"
	case a.off && after.to > a.half.from && float64(lingering)/half > suspectStall:
		return spoils, "which may be why flows did not receive their expected rates"
	case upsets && a.steady > a.whole.from && upset.holds(a.steady) && excess > a.steady.Sub(a.whole.from)/4:
		return spoils, "which lengthened the time to settle"
	case upsets && a.Converged != nil && a.calm.from < stall.Since && stall.Since <= a.calm.to && after.holds(min(a.calm.to, a.steady)):
		return spoils, "which upset rates that had already settled"
	case inside(a.whole) > longStall:
		return spoils, "which is much of the epoch"
	case excess < slightStall || stall.At <= a.whole.from:
		return harmless, ""
	case stall.At <= a.half.from:
		return warns, "in the first half, which may have lengthened the time to settle"
	}
	return warns, "in the second half, but the rates do not show it"
}
