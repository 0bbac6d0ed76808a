package conformance

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"fairnet/internal/schemes/registry"
	"fairnet/result"
	"fairnet/scheme"
	"fairnet/topology"
	"fairnet/units"
)

func TestAsynchrony(t *testing.T) {
	for _, descriptor := range (registry.Registry{}).Emulated() {
		t.Run(descriptor.Name, func(t *testing.T) {
			t.Parallel()
			t.Run("tunes", func(t *testing.T) { tunes(t, descriptor) })
			t.Run("unlike paces", func(t *testing.T) { keepsUnlikePaces(t, descriptor) })
			t.Run("faults on feedback", func(t *testing.T) { bearsFaultyFeedback(t, descriptor) })
		})
	}
}

// tunes holds a scheme that lets ports differ to taking a change.
func tunes(t *testing.T, descriptor *scheme.Descriptor) {
	half := descriptor.NewPort(scheme.PortConfig{
		Values: descriptor.Defaults(), Network: scheme.DefaultNetwork(), Random: rand.New(rand.NewPCG(1, 1)),
		Capacity: scheme.Capacity{Raw: 1e6, Utilization: 0.9},
	})
	for _, parameter := range descriptor.Parameters {
		if _, tunable := half.(scheme.Tunable); parameter.PerPort && !tunable {
			t.Errorf("%s may differ between ports, but the port half is not Tunable", parameter.Name)
		}
	}
}

// unlikePaces gives each source and each port a pace of its own, from half the usual to twice it.
func (n *network) unlikePaces(at time.Duration) {
	scaled := func(span time.Duration) time.Duration {
		return time.Duration(float64(span) * pick(n, 0.5, 0.75, 1, 1.5, 2))
	}
	for i := range n.flows {
		n.event(at, "flow: f%d, control_interval: %v", i, scaled(scheme.DefaultNetwork().ControlInterval))
	}
	for _, l := range n.links {
		for _, port := range []string{switchList(l.a, l.b), switchList(l.b, l.a)} {
			var own []string
			for _, parameter := range n.scheme.Parameters {
				if usual := n.scheme.Defaults().Duration(parameter.Name); parameter.PerPort && parameter.Kind == scheme.Duration && usual > 0 {
					own = append(own, fmt.Sprintf("%s: %v", parameter.Name, scaled(usual)))
				}
			}
			if len(own) > 0 {
				n.event(at, "port: %s, parameters: {%s}", port, strings.Join(own, ", "))
			}
		}
	}
}

// keepsUnlikePaces draws the paces afresh as a capacity changes. The papers' bounds count the longest loop, so they still hold.
func keepsUnlikePaces(t *testing.T, descriptor *scheme.Descriptor) {
	var count tally
	for seed := range networks(2) {
		n := newNetwork(descriptor, seed)
		// Sources then ask by the clock alone, and not also with their data.
		n.settings = []string{fmt.Sprint("seed: ", seed), "feedback_every: 100"}
		n.stage = n.stage * 3 / 2
		n.duration = 2 * n.stage
		n.unlikePaces(0)
		n.unlikePaces(n.stage)
		n.event(n.stage, "link: %v, capacity: %s", pick(n, n.links...), pick(n, "4Mbit/s", "12Mbit/s"))
		epochs := n.run(t)
		count.expect(n, epochs...)
		withinBounds(t, n, epochs)
	}
	count.check(t, descriptor.Promises.Converges)
}

// feedbackFaults delay answers, some for long enough to be overtaken, and lose, repeat and damage them.
const feedbackFaults = "faults_on: feedback, jitter: 25ms, reorder: 20%, loss: 5%, duplicate: 3%, corrupt: 1%"

// bearsFaultyFeedback changes a capacity while the faults last. A scheme that endures must follow it, and any
// other must do so once they are over.
func bearsFaultyFeedback(t *testing.T, descriptor *scheme.Descriptor) {
	var during, after tally
	for seed := range networks(2) {
		n := newNetwork(descriptor, seed)
		change, over := 500*time.Millisecond, 500*time.Millisecond+n.stage
		n.onEveryLink(0, feedbackFaults)
		n.event(change, "link: %v, capacity: %s", pick(n, n.links...), pick(n, "4Mbit/s", "12Mbit/s"))
		if n.duration = over + n.stage + 2*flowTimeout; !descriptor.Promises.Endures {
			n.onEveryLink(over, "jitter: 0, reorder: 0, loss: 0, duplicate: 0, corrupt: 0")
		}
		summary := run(t, n.String(), topology.Overrides{}).Summary
		if dropped := summary.Packets.Dropped; dropped.Loss == 0 || summary.Packets.Duplicated == 0 {
			t.Fatalf("the faults touched nothing: %+v in\n%v", *summary.Packets, n)
		}
		during.expect(n, summary.Epochs[1])
		after.expect(n, summary.Epochs[len(summary.Epochs)-1])
		if descriptor.Promises.Endures && converged(summary.Epochs[1]) {
			dataIsSpared(t, n, summary.Epochs[1])
		}
	}
	switch {
	case descriptor.Promises.Endures:
		during.check(t, descriptor.Promises.Converges)
	case descriptor.Promises.Recovers:
		t.Logf("%d of %d epochs converged while the faults lasted", during.tried-len(during.failures), during.tried)
		after.check(t, descriptor.Promises.Converges)
	}
}

// dataIsSpared wants every sink to get the solver's rate in full, which loss on all packets would cut by 5% a link.
func dataIsSpared(t *testing.T, n *network, epoch result.Epoch) {
	t.Helper()
	const tolerance units.Rate = 0.03
	for name, flow := range epoch.Flows {
		if *flow.Expected != flow.Optimal || flow.Delivered < (1-tolerance)*flow.Optimal || flow.Delivered > (1+tolerance)*flow.Optimal {
			t.Errorf("%s is expected to get %v: %s\nin\n%v", name, *flow.Expected, describe(epoch), n)
		}
	}
}
