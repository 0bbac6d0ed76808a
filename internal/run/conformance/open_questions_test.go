package conformance

import (
	"strings"
	"testing"

	"fairnet/internal/view/phrase"
	"fairnet/result"
	"fairnet/topology"
	"fairnet/units"
)

func TestHopByHopKeepsCharnysPromises(t *testing.T) {
	conforms(t, "charny:feedback=hop-by-hop", "converges", "recovers", "endures")
}

// The cut is 5 ms from the source, and 50 ms from the sink.
const cutNearTheSource = `
duration: 2s
links:
  - {between: [a, b], capacity: 100Mbit/s, delay: 5ms}
  - {between: [b, c], capacity: 10Mbit/s, delay: 50ms}
flows: [{name: f, path: [a, b, c], weight: 2}]
events: [{at: 1s, link: [b, c], capacity: 5Mbit/s}]
`

func TestANoticeCutsARateWithoutGoingRoundByTheSink(t *testing.T) {
	play := func(feedback string) result.Summary {
		return run(t, cutNearTheSource, topology.Overrides{Algorithm: "charny:feedback=" + feedback}).Summary
	}
	plain, notified := play("end-to-end"), play("hop-by-hop")
	if settle := *plain.Epochs[1].Settle; settle < 0.105 || plain.Packets.Notices != 0 {
		t.Errorf("end to end, it settled in %gs, with %d notices", settle, plain.Packets.Notices)
	}
	// The next packet comes within 1 ms, and its notice takes 5 ms. The answers that follow must not undo the cut.
	if settle := *notified.Epochs[1].Settle; settle < 0.005 || settle > 0.0065 || notified.Packets.Notices != 1 {
		t.Errorf("hop by hop, it settled in %gs, with %d notices", settle, notified.Packets.Notices)
	}
	if with, without := notified.Epochs[1].Ports["b>c"].QueueMax, plain.Epochs[1].Ports["b>c"].QueueMax; with > without/5 {
		t.Errorf("the queue reached %v, and %v without notices", with, without)
	}
}

func TestStepsKeepCharnysPromises(t *testing.T) {
	conforms(t, "charny:rate_step=250kbit/s", "converges", "recovers", "endures")
	conforms(t, "charny:rate_step=70kbit/s:feedback=hop-by-hop", "converges")
	conforms(t, "charny:rate_step=600kbit/s:shared_capacity=true", "converges")
}

func TestAStepIsJudgedByItsOwnOptimumAndSaysWhatItCosts(t *testing.T) {
	// Plain max-min is 11/3 on a>b, which leaves 4.5 on b>c. Steps of 1 leave 3 each, and so 5 there.
	summary := run(t, `
algorithm: {name: charny, rate_step: 1Mbit/s}
duration: 2s
defaults: {link: {utilization: 0.5, delay: 5ms}}
links:
  - {between: [a, b], capacity: 22Mbit/s}
  - {between: [b, c], capacity: 16.4Mbit/s}
  - {between: [c, d], capacity: 20Mbit/s}
flows:
  - {name: long, path: [a, b, c]}
  - {name: first, path: [a, b], count: 2}
  - {name: second, path: [b, c]}
  - {name: capped, path: [c, d], peak: 3.9Mbit/s}
`, topology.Overrides{}).Summary
	epoch := summary.Epochs[0]
	for name, want := range map[string][2]units.Rate{"long": {3e6, 11e6 / 3}, "second": {5e6, 8.2e6 - 11e6/3}, "capped": {3e6, 3.9e6}} {
		if got := epoch.Flows[name]; got.Optimal != want[0] || got.Allowed != want[0] || !within(got.Unstepped, want[1], 1e-9) {
			t.Errorf("%s: optimal %v, allowed %v and unstepped %v, want %v", name, got.Optimal, got.Allowed, got.Unstepped, want)
		}
	}
	if _, verdict := phrase.Verdict(&summary); *epoch.BoundLoops != 8 || !strings.Contains(verdict, "leave flow capped with 76.9% of its max-min rate") {
		t.Errorf("a bound of %g for two rates, and the verdict %q", *epoch.BoundLoops, verdict)
	}
}
