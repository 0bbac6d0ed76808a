package experiments

import (
	"fmt"
	"testing"

	"fairnet"
	"fairnet/result"
	"fairnet/units"
)

func run(t *testing.T, scenario, algorithm string, set ...string) *result.Summary {
	t.Helper()
	recording, err := fairnet.Record(t.Context(), "scenario.yaml", fairnet.Options{Text: []byte(scenario), Algorithm: algorithm, Set: set})
	if err != nil {
		t.Fatal(err)
	}
	return &recording.Summary
}

// cut lowers a link from 50 Mbit/s, which floods its queue.
func cut(flows int, capacity, queue string) string {
	return fmt.Sprintf(`
duration: 3s
links: [{between: [a, b], capacity: 50Mbit/s, delay: 5ms, queue: %s}]
flows: [{name: f, path: [a, b], count: %d}]
events: [{at: 500ms, link: [a, b], capacity: %s}]`, queue, flows, capacity)
}

func TestThePublishedRulesSettleSoonAfterACut(t *testing.T) {
	for scenario, within := range map[string]units.Seconds{
		cut(3, "2Mbit/s", "100ms"):  0.02,
		cut(3, "2Mbit/s", "5kB"):    0.02,
		cut(3, "500kbit/s", "2s"):   0.03,
		cut(20, "2Mbit/s", "100ms"): 0.03,
		cut(100, "2Mbit/s", "1s"):   0.1,
	} {
		for _, algorithm := range []string{"sperc", "sperc:as_published=true"} {
			if settle := run(t, scenario, algorithm).Epochs[1].Settle; settle == nil {
				t.Errorf("%s never settles in %s", algorithm, scenario)
			} else if *settle > within {
				t.Errorf("%s takes %gs, not %gs, in %s", algorithm, *settle, within, scenario)
			}
		}
	}
}

func TestTheAmendmentDrainsAQueueInWhichControlWaits(t *testing.T) {
	for algorithm, want := range map[string]bool{"sperc": true, "sperc:as_published=true": false} {
		epoch := run(t, cut(3, "5Mbit/s", "100kB"), algorithm, "defaults.link.control_first=false").Epochs[1]
		if settled := epoch.Settle != nil; settled != want {
			t.Errorf("%s settled: %v, want %v", algorithm, settled, want)
		}
	}
}

// If they never rested, the control packets of each of these would fill the link.
func TestControlPacketsLeaveTheLinkToData(t *testing.T) {
	for _, c := range []struct {
		flows           int
		capacity, delay string
	}{{5, "200kbit/s", "5ms"}, {30, "2Mbit/s", "5ms"}, {10, "5Mbit/s", "50us"}, {500, "50Mbit/s", "1ms"}} {
		summary := run(t, fmt.Sprintf(`
duration: 4s
links: [{between: [a, b], capacity: %s, delay: %s}]
flows: [{name: f, path: [a, b], count: %d}]`, c.capacity, c.delay, c.flows), "sperc")
		// ControlBytes counts both ways.
		packets := summary.Packets
		out := float64(packets.ControlBytes) / 2
		if share := out / (out + float64(packets.DataBytes)); share > 0.085 || summary.Epochs[0].Settle == nil {
			t.Errorf("%+v: control takes %.3f; converged: %v", c, share, summary.Epochs[0].Settle != nil)
		}
	}
}
