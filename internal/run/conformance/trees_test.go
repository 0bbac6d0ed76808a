package conformance

import (
	"fmt"
	"testing"

	"fairnet/internal/schemes/registry"
	"fairnet/scheme"
	"fairnet/topology"
)

func TestTreesAreAnsweredOnce(t *testing.T) {
	for _, descriptor := range (registry.Registry{}).Emulated() {
		if descriptor.Merge != nil {
			t.Run(descriptor.Name, func(t *testing.T) { treesAreAnsweredOnce(t, descriptor) })
		}
	}
}

// treesAreAnsweredOnce compares what comes back to the source of a tree with the number of its sinks.
func treesAreAnsweredOnce(t *testing.T, descriptor *scheme.Descriptor) {
	for _, sinks := range []int{2, 12} {
		scenario := "algorithm: " + descriptor.Name + "\nduration: 1s\ndefaults: {link: {capacity: 5Mbit/s}}\nlinks:\n  - {between: [source, s0]}\n"
		var ends []int
		for i := 1; i <= sinks; i++ {
			scenario, ends = scenario+fmt.Sprintf("  - {between: [s%d, s%d], delay: %dms}\n", (i-1)/3, i, 1+i%5), append(ends, i)
		}
		scenario += "flows: [{name: t, from: source, to: " + switchList(ends...) + ", peak: 1Mbit/s}]\n"
		packets := run(t, scenario, topology.Overrides{}).Summary.Packets
		// Each packet that the source sends is copied for all sinks but one, and each that asks is answered by all.
		sent := packets.Duplicated / int64(sinks-1)
		asked, heard := (packets.Sent-sent)/int64(sinks), packets.Sent-sent-packets.Merged
		if packets.Dropped.Total() > 0 || packets.Duplicated%int64(sinks-1) != 0 || asked < 45 || heard != asked {
			t.Errorf("with %d sinks, the source asked %d times and heard %d answers: %+v", sinks, asked, heard, *packets)
		}
	}
}

// TestATreeNeverOutrunsItsSlowestBranch looks at the rates that gafni's sources really have, which ports cannot
// see. The slow branch is far away, fails in its last link, and returns.
func TestATreeNeverOutrunsItsSlowestBranch(t *testing.T) {
	text, _ := topology.ExampleText("multicast")
	recording := run(t, string(text), topology.Overrides{Algorithm: "gafni"})
	for _, port := range recording.Ports {
		for _, point := range port.Points {
			if point.QueueMax > 5*1200 {
				t.Fatalf("port %s queued %v at %v", port.Name, point.QueueMax, point.At)
			}
		}
	}
	for _, step := range recording.Flows[0].Allowed {
		// The branch is left out from a second after it fails, until it has answered again.
		if at := step.At.Seconds(); at < 4.95 && step.Rate > 2.02e6 || at > 8.4 && step.Rate > 4e6 {
			t.Fatalf("the tree is allowed %v at %v", step.Rate, step.At)
		}
	}
	for i, want := range []map[string]float64{{"tv": 2e6, "near": 7e6, "far": 2e6}, {"tv": 5e6, "near": 5e6, "far": 4e6}, {"tv": 2e6, "near": 7e6, "far": 2e6}} {
		epoch := recording.Summary.Epochs[i]
		for name, rate := range want {
			if got := float64(epoch.Flows[name].Allowed); !converged(epoch) || got < 0.99*rate || got > 1.01*rate {
				t.Errorf("want %v in the %s", want, describe(epoch))
			}
		}
	}
}

// TestNestedJunctionsWaitTogether cuts off a sink two junctions from the source. The nearer one must not take
// the further one's wait for a break, or it would grant more than the slow link behind it can carry.
func TestNestedJunctionsWaitTogether(t *testing.T) {
	recording := run(t, `
algorithm: gmm
duration: 4s
defaults: {link: {capacity: 10Mbit/s, delay: 5ms, utilization: 0.8}}
links: [{between: [a, b]}, {between: [a, c], capacity: 2.5Mbit/s}, {between: [c, d]}, {between: [c, e]}]
flows: [{name: t, from: a, to: [b, d, e]}]
events: [{at: 1s, link: [c, e], down: true}]
`, topology.Overrides{})
	if steps := recording.Flows[0].Allowed; len(steps) != 1 || !within(steps[0].Rate, 2e6, 1e-9) {
		t.Errorf("the allowed rate was to be 2 Mbit/s throughout: %v", steps)
	}
}
