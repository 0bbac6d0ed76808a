package judge_test

import (
	"math"
	"strings"
	"testing"

	"fairnet"
	"fairnet/internal/schemes/registry"
	"fairnet/internal/view/phrase"
	"fairnet/result"
)

func TestAFlowWithItsOwnAlgorithmIsUnseenByEveryScheme(t *testing.T) {
	for _, descriptor := range (registry.Registry{}).All() {
		if descriptor.Standalone {
			continue
		}
		epoch := run(t, "testdata/mixed.yaml", descriptor.Name).Epochs[0]
		alone := run(t, "testdata/mixed.yaml", descriptor.Name, "flows.other.active=false").Epochs[0]
		other, got, want := epoch.Flows["other"], epoch.Flows["ruled"].Delivered, alone.Flows["ruled"].Delivered
		if math.Abs(float64(other.Delivered)/500e3-1) > 0.02 || other.Algorithm != "none" || epoch.BoundLoops != nil || math.Abs(float64(got/want)-1) > 0.1 {
			t.Errorf("%s: the other flow got %v, and the scheme's %v, against %v alone", descriptor.Name, other.Delivered, got, want)
		}
	}
}

func TestAMixedEpochConvergesOnlyIfBothKindsOfFlowDo(t *testing.T) {
	apart := []string{"flows.other.path=[b, c]", "flows.other.peak=none"}
	// At its line rate the other flow gets the whole link, and its fair rate is the usable part.
	near := run(t, "testdata/mixed.yaml", "gmm", append(apart, "defaults.link.utilization=0.95")...)
	if _, verdict := phrase.Verdict(near); !is(near.Epochs[0].Converged, true) || !strings.Contains(verdict, "within 1% of its fair rate (10% for") {
		t.Errorf("5%% over: %s", verdict)
	}
	// Loss keeps TCP far below its share.
	short := run(t, "testdata/mixed.yaml", "gmm", append(apart, "flows.other.algorithm=reno", "links.1.loss=10%", "links.1.delay=10ms")...).Epochs[0]
	if !is(short.Converged, false) || !is(short.Flows["ruled"].Fair, true) {
		t.Errorf("far short: %+v", short.Outcome)
	}
	// Here the other flow gets its share, and the scheme hands that share out as well.
	if beside := run(t, "testdata/mixed.yaml", "gmm").Epochs[0]; !is(beside.Converged, false) || !is(beside.Flows["other"].Fair, true) {
		t.Errorf("on one port: %+v", beside.Outcome)
	}
}

func TestAnOutsideFlowIsNotUnfairForUsingIdleCapacity(t *testing.T) {
	alone := run(t, "testdata/mixed.yaml", "gmm", "flows.other.path=[b, c]", "flows.other.peak=none").Epochs[0]
	if alone.Fair != nil || alone.Converged != nil || alone.UnjudgedKind != result.Surplus || !is(alone.Flows["ruled"].Fair, true) {
		t.Errorf("on a link of its own: %+v", alone.Outcome)
	}
	beside := run(t, "testdata/mixed.yaml", "gmm", "flows.other.peak=7Mbit/s", "defaults.link.yield=true").Epochs[0]
	if !is(beside.Fair, false) || !is(beside.Flows["other"].Fair, false) {
		t.Errorf("at another flow's cost: %+v", beside.Outcome)
	}
}

func TestAFlowIsNotUnfairForTakingAShareThatTotalLossFreed(t *testing.T) {
	const near, far = "{name: near, path: [a, b]}", "{name: far, path: [a, b, c]}"
	for _, c := range []struct{ flows, fault string }{
		{near + ", " + far, "loss=100%"},
		{near + ", " + far, "corrupt=100%"},
		{"{name: near, from: a, to: [b, c]}", "loss=100%"},
	} {
		summary := run(t, "testdata/mixed.yaml", "gmm", "flows=["+c.flows+"]", "links.1.capacity=5Mbit/s", "links.1."+c.fault)
		// The rates are not the solver's, so the run still fails.
		if epoch := summary.Epochs[0]; epoch.Fair != nil || epoch.UnjudgedKind != result.Surplus || math.Abs(*epoch.WorstShare-2) > 0.02 || summary.Passed() {
			t.Errorf("%v: %+v", c, epoch.Outcome)
		}
	}
	greedy := "flows=[{name: near, path: [a, b], peak: 1Mbit/s, cheat: 8}, " + far + "]"
	if epoch := run(t, "testdata/mixed.yaml", "gmm", greedy, "links.1.capacity=1Mbit/s", "links.1.loss=100%").Epochs[0]; !is(epoch.Fair, false) {
		t.Errorf("more than was freed: %+v", epoch.Outcome)
	}
}

func TestAFlowCanChangeItsAlgorithm(t *testing.T) {
	epochs := run(t, "testdata/mixed.yaml", "gafni", "duration=12s", "flows.other.peak=none",
		"events=[{at: 2s, flow: other, algorithm: scenario}, {at: 10s, flow: other, algorithm: none}]").Epochs
	if !is(epochs[1].Fair, true) || epochs[1].Flows["other"].Algorithm != "" || epochs[2].Flows["other"].Allowed != 10e6 {
		t.Errorf("%+v, and then %+v", epochs[1].Outcome, epochs[2].Flows["other"].FlowOutcome)
	}
}

func TestWhatAFlowCannotHaveIsRefusedByName(t *testing.T) {
	for set, want := range map[string]string{
		"flows.other.algorithm=rcp":                      `algorithm of flow "other": rcp needs the ports`,
		"flows.other.algorithm=nome":                     `did you mean "none"`,
		"flows.other.algorithm=none:gain=2":              `unknown parameter "gain"`,
		"flows.other.algorithm={gain: 2}":                "needs a name",
		"flows.other.algorithm=scenario:gain=2":          "set them there",
		"flows.other.min=100kbit/s":                      "none ignores it",
		"events=[{at: 1s, flow: ruled, algorithm: gmm}]": `algorithm of flow "ruled": gmm needs the ports`,
	} {
		_, err := fairnet.Run(t.Context(), "testdata/mixed.yaml", fairnet.Options{Algorithm: "gmm", Set: []string{set}})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", set, err)
		}
	}
}
