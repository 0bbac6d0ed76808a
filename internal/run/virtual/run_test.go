package virtual

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"fairnet/internal/scenario/plan"
	"fairnet/internal/schemes/registry"
	"fairnet/result"
	"fairnet/topology"
	"fairnet/units"
)

func begin(t *testing.T, mostHeld int64, scenario string, overrides topology.Overrides) *Run {
	t.Helper()
	p, err := plan.Parse(registry.Registry{}, "x.yaml", []byte(scenario), overrides)
	if err != nil {
		t.Fatal(err)
	}
	running, err := start(p, Options{}, mostHeld)
	if err != nil {
		t.Fatal(err)
	}
	return running
}

// stop ends a run, which must balance its packets and have a summary that JSON can hold.
func stop(t *testing.T, running *Run) (*result.Recording, string) {
	t.Helper()
	recording, err := running.Stop()
	if err != nil {
		t.Fatal(err)
	}
	text, err := json.Marshal(recording.Summary)
	if summary := recording.Summary; err != nil || summary.Packets.Unaccounted != 0 || !summary.Fidelity.OK {
		t.Fatalf("%v\n%+v\n%+v", err, summary.Packets, summary.Fidelity)
	}
	return recording, string(text)
}

func run(t *testing.T, scenario string, overrides topology.Overrides) (*result.Recording, string) {
	t.Helper()
	running := begin(t, mostHeld, scenario, overrides)
	<-running.Done()
	return stop(t, running)
}

func requireSettled(t *testing.T, scenario string) *result.Summary {
	t.Helper()
	recording, text := run(t, scenario, topology.Overrides{})
	if !recording.Summary.Passed() || recording.Summary.Packets.Dropped.Total() != 0 {
		t.Errorf("%.2000s", text)
	}
	return &recording.Summary
}

const troubled = `duration: 3s
flow_timeout: 300ms
defaults: {link: {capacity: 4Mbit/s, delay: 2ms, loss: 1%, jitter: 1ms, reorder: 1%, duplicate: 1%, corrupt: 1%}}
links: [{between: [a, b]}, {between: [b, c]}, {between: [a, c], delay: 0}]
flows:
  - {name: routed, from: a, to: c, count: 3, sizes: {kind: exponential, mean: 700B}}
  - {name: fixed, path: [c, b, a], stop: 2.5s}
  - {name: brief, path: [a, b], start: 1ms, stop: 1.001ms}
events:
  - {at: 500ms, link: [a, c], down: true}
  - {at: 1s, switch: b, state: paused}
  - {at: 1.2s, switch: b, state: killed}
  - {at: 1.4s, switch: b, state: running}
  - {at: 1.4s, link: [a, b], scramble: true}
  - {at: 2s, link: [a, c], down: false}
  - {at: 2.9s, switch: c, state: paused}
`

func TestOneSeedGivesOneSummaryUnderEverySchemeAndFault(t *testing.T) {
	for _, descriptor := range (registry.Registry{}).Emulated() {
		_, first := run(t, troubled, topology.Overrides{Algorithm: descriptor.Name})
		// Being watched must not change a run.
		watched := begin(t, mostHeld, troubled, topology.Overrides{Algorithm: descriptor.Name})
		for watched.Snapshot().Time < 3 {
			runtime.Gosched()
		}
		<-watched.Done()
		_, again := stop(t, watched)
		_, other := run(t, troubled, topology.Overrides{Algorithm: descriptor.Name, Set: []string{"seed=2"}})
		if again != first || strings.Replace(other, `"seed":2`, `"seed":1`, 1) == first {
			t.Errorf("%s: the seed alone must decide the summary", descriptor.Name)
		}
	}
}

// traced has 10 Mbit/s for 2 s, an outage of 1.5 s, and 2 and then 6 Mbit/s for 2 s each.
func traced(t *testing.T) string {
	path := filepath.Join(t.TempDir(), "trace.csv")
	if err := os.WriteFile(path, []byte("0s,10Mbit/s\n2s,0\n3.5s,2Mbit/s\n5.5s,6Mbit/s\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	return fmt.Sprintf("duration: 7.5s\nlinks: [{between: [a, b], trace: %q}]\nflows: [{name: f, path: [a, b]}]", path)
}

func TestASaturatingFlowGetsAllThatATraceCarries(t *testing.T) {
	recording, _ := run(t, traced(t), topology.Overrides{Algorithm: "none"})
	counts, epoch := recording.Flows[0].Delivered, recording.Summary.Epochs[0]
	if got := counts[len(counts)-1].Bytes.Bits(); math.Abs(got-36e6) > 0.01*36e6 || epoch.Converged != nil {
		t.Errorf("%g bits were delivered, of 36e6; converged is %v", got, epoch.Converged)
	}
}

func TestCharnyRecoversAfterATracesOutage(t *testing.T) {
	recording, _ := run(t, traced(t), topology.Overrides{})
	for at, want := range map[units.Time]units.Rate{1e9: 9.5e6, 3.4e9: 0, 4.5e9: 1.9e6, 6e9: 5.7e6} {
		var got units.Rate
		for _, step := range recording.Flows[0].Allowed {
			if step.At <= at {
				got = step.Rate
			}
		}
		if math.Abs(float64(got-want)) > 0.01*float64(want) {
			t.Errorf("at %v the rate is %v, want %v", at, got, want)
		}
	}
}

func TestExtremeNetworksSettle(t *testing.T) {
	const flows = "flows: [{name: f, path: [a, b], count: 3}, {name: back, path: [b, a]}]\n"
	var chain, hub strings.Builder
	for i := range 300 {
		fmt.Fprintf(&hub, "- between: [hub, s%d]\n", i)
		fmt.Fprintf(&chain, "- between: [s%d, s%d]\n", i, i+1)
	}
	const many = "duration: 1s\ndefaults: {link: {capacity: 20Mbit/s, delay: 100us}}\nlinks:\n"
	for name, scenario := range map[string]string{
		"no flows": "algorithm: rcp\nlinks: [{between: [a, b], capacity: 1Mbit/s}]",
		"no delay": flows + "duration: 1s\nlinks: [{between: [a, b], capacity: 10Mbit/s, delay: 0}]",
		"fast":     flows + "duration: 1ms\ncontrol_interval: 100us\nlinks: [{between: [a, b], capacity: 400Gbit/s, delay: 5us}]",
		// The clock in the header wraps after 72 minutes.
		"slow":                flows + "duration: 2h\ncontrol_interval: 1m\nflow_timeout: 10m\nlinks: [{between: [a, b], capacity: 10kbit/s, queue: 60s}]",
		"beyond the timeout":  flows + "duration: 30s\nlinks: [{between: [a, b], capacity: 2Mbit/s, delay: 700ms, queue: 10s}]",
		"255 hops":            many + chain.String() + "flows: [{name: f, from: s0, to: s255, peak: 1Mbit/s}]",
		"labels of two bytes": many + hub.String() + "flows: [{name: f, from: s1, to: s299}, {name: g, from: s298, to: s299}]",
	} {
		t.Run(name, func(t *testing.T) {
			for name, flow := range requireSettled(t, scenario).Epochs[0].Flows {
				if math.Abs(float64(flow.Delivered-flow.Optimal)) > 0.03*float64(flow.Optimal) || flow.RoundTrip <= 0 {
					t.Errorf("%s: %+v, want %v", name, flow.FlowOutcome, flow.Optimal)
				}
			}
		})
	}
}

func TestALongDrainLeavesTheRunsOwnSamples(t *testing.T) {
	recording, _ := run(t, "duration: 2s\nlinks: [{between: [a, b], capacity: 10bit/s}]\nflows: [{name: f, path: [a, b]}]", topology.Overrides{})
	if points := len(recording.Ports[0].Points); points != 200 {
		t.Errorf("%d points, want one every 10 ms", points)
	}
}

func TestAStoppedRunKeepsWhatItMeasured(t *testing.T) {
	running := begin(t, mostHeld, "duration: 24h\nlinks: [{between: [a, b], capacity: 1Mbit/s}]\nflows: [{name: f, path: [a, b]}]", topology.Overrides{})
	for running.Snapshot().Time < 100 {
		runtime.Gosched()
	}
	recording, text := stop(t, running)
	if summary := recording.Summary; summary.Complete || math.Abs(float64(summary.Epochs[0].Flows["f"].Delivered)-950e3) > 1e3 {
		t.Error(text)
	}
}

func TestANetworkThatHoldsTooManyPacketsEndsWithAnError(t *testing.T) {
	running := begin(t, 50_000, "algorithm: none\nlinks: [{between: [a, b], capacity: 100Tbit/s}]\nflows: [{name: f, path: [a, b]}]", topology.Overrides{})
	<-running.Done()
	if recording, err := running.Stop(); err == nil || !strings.Contains(err.Error(), "50000 packets") || recording.Summary.Complete {
		t.Errorf("%v", err)
	}
}
