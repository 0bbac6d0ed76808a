package conformance

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"fairnet/internal/schemes/registry"
	"fairnet/result"
	"fairnet/scheme"
	"fairnet/topology"
)

func TestTrees(t *testing.T) {
	for _, descriptor := range (registry.Registry{}).Emulated() {
		if descriptor.Merge == nil {
			continue
		}
		t.Run(descriptor.Name, func(t *testing.T) {
			t.Parallel()
			t.Run("converge", func(t *testing.T) { treesConverge(t, descriptor) })
			t.Run("endure and recover", func(t *testing.T) { treesEndure(t, descriptor) })
			t.Run("are answered once", func(t *testing.T) { treesAreAnsweredOnce(t, descriptor) })
		})
	}
}

// forest is a random network with trees beside its other flows.
type forest struct {
	*network
	trees []string
}

func newForest(descriptor *scheme.Descriptor, seed int) *forest {
	f := &forest{network: newNetwork(descriptor, seed)}
	// Spurs have no way round, so their sinks can be cut off.
	for range 1 + f.random.IntN(4) {
		f.join(f.random.IntN(f.switches), f.switches)
		f.switches++
	}
	// Fewer of the other flows leave room for the trees' minimums.
	f.flows = f.flows[:min(len(f.flows), 4)]
	for i := range 1 + f.random.IntN(3) {
		ends := f.random.Perm(f.switches)[:3+f.random.IntN(f.switches-2)]
		f.trees = append(f.trees, fmt.Sprintf("name: t%d, from: s%d, to: %s%s", i, ends[0], switchList(ends[1:]...), f.demand()))
	}
	if descriptor.OpenLoop {
		// With no control, only demands that fit are met.
		for i := range f.flows {
			f.flows[i].keys = ", peak: 500kbit/s"
		}
		for i, tree := range f.trees {
			f.trees[i], _, _ = strings.Cut(tree, ", peak")
			f.trees[i] += ", peak: 600kbit/s"
		}
	}
	return f
}

func (f *forest) String() string {
	return strings.Replace(f.network.String(), "flows:\n", "flows:\n  - {"+strings.Join(f.trees, "}\n  - {")+"}\n", 1)
}

// play checks every epoch's optimum, and that gafni's ports never gave out more than they have.
func (f *forest) play(t *testing.T) []result.Epoch {
	t.Helper()
	epochs := run(t, f.String(), topology.Overrides{}).Summary.Epochs
	for _, epoch := range epochs {
		for name, port := range epoch.Ports {
			if ratio := port.State["recorded_peak_ratio"]; ratio > 1+scheme.Epsilon {
				t.Errorf("port %s gave out %g of its capacity in\n%v", name, ratio, f)
			}
		}
	}
	return epochs
}

// expect holds an epoch to the solver: the rates at the sources, and what each sink received.
func (f *forest) expect(t *testing.T, epoch result.Epoch) {
	t.Helper()
	right := !epoch.Failed() && (converged(epoch) || f.scheme.OpenLoop || epoch.UnjudgedKind == result.NoFlows)
	for _, flow := range epoch.Flows {
		var rates []float64
		for _, sink := range flow.Sinks {
			rates = append(rates, float64(sink.Delivered))
			right = right && (sink.CutOff || within(sink.Delivered, *sink.Expected, 0.25))
			// If only the way back of the whole tree is broken, its source's probes still arrive.
			right = right && (!sink.CutOff || sink.Delivered == 0 || flow.LimitedBy == result.ByBreak)
		}
		right = right && (rates == nil || float64(flow.Delivered) == slices.Min(rates))
	}
	if !right {
		t.Errorf("%s\n%s\nin\n%v", describe(epoch), epoch.Unjudged, f)
	}
}

func treesConverge(t *testing.T, descriptor *scheme.Descriptor) {
	for seed := range networks(3) {
		f := newForest(descriptor, seed)
		f.comeAndGo()
		f.trees[0] += pick(f.network, "", fmt.Sprint(", start: ", f.stage), fmt.Sprint(", stop: ", 2*f.stage))
		for _, epoch := range f.play(t) {
			f.expect(t, epoch)
		}
	}
}

// treeFaults strike anywhere, and not only on the way of the first flow.
var treeFaults = []fault{
	{"spur", func(n *network, from, until time.Duration) {
		subject := fmt.Sprintf("%s: %v", pick(n, "link", "port"), n.links[len(n.links)-1])
		n.event(from, "%s, down: true", subject)
		n.event(until, "%s, down: false", subject)
	}},
	{"any switch", func(n *network, from, until time.Duration) {
		victim := n.random.IntN(n.switches)
		n.event(from, "switch: s%d, state: %s", victim, pick(n, "killed", "paused"))
		n.event(until, "switch: s%d, state: running", victim)
	}},
	linkFault("everything", "loss: 3%, duplicate: 5%, reorder: 10%, jitter: 2ms, corrupt: 1%", "loss: 0, duplicate: 0, reorder: 0, jitter: 0, corrupt: 0"),
}

// treesEndure judges the epoch during a fault, and the one after it.
func treesEndure(t *testing.T, descriptor *scheme.Descriptor) {
	faults := slices.Concat(treeFaults, outages, packetFaults, []fault{scramble})
	for seed := range networks(len(treeFaults) + 1) {
		f, from := newForest(descriptor, seed), 300*time.Millisecond
		lasts := pick(f.network, flowTimeout/4, flowTimeout, 3*flowTimeout+f.stage, 3*flowTimeout+f.stage)
		faults[seed%len(faults)].harm(f.network, from, from+lasts)
		f.duration = from + lasts + 3*flowTimeout + f.stage
		epochs := f.play(t)
		if f.expect(t, epochs[2]); lasts > flowTimeout {
			f.expect(t, epochs[1])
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
