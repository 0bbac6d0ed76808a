package conformance

import (
	"encoding/json"
	"os"
	"testing"

	"fairnet/result"
	"fairnet/topology"
	"fairnet/units"
)

func runExample(t *testing.T, name, algorithm string, set ...string) []result.Epoch {
	t.Helper()
	text, found := topology.ExampleText(name)
	if !found {
		t.Fatalf("there is no example %q", name)
	}
	return run(t, string(text), topology.Overrides{Algorithm: algorithm, Set: set}).Summary.Epochs
}

func TestExamplesReachTheExpectedRates(t *testing.T) {
	var expected map[string][]struct{ Rates map[string]units.Rate }
	data, err := os.ReadFile("../../../testdata/expected.json")
	if err == nil {
		err = json.Unmarshal(data, &expected)
	}
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{
		"charny-1", "charny-2", "charny-3", "charny-4", "charny-5", "hou-peer", "hou-three-node", "hou-chain", "hou-mesh",
		"float-tie", "feedback-creep", "feedback-stall", "feedback-limited", "stale-mark", "minimum-cycle", "lossy", "outage", "weighted",
	} {
		epochs := runExample(t, name, "")
		if len(epochs) != len(expected[name]) {
			t.Fatalf("%s has %d epochs, want %d", name, len(epochs), len(expected[name]))
		}
		faulty := name == "lossy" || name == "outage"
		for i, epoch := range epochs {
			right := converged(epoch) && (faulty || *epoch.SettleLoops <= *epoch.BoundLoops)
			for flow, want := range expected[name][i].Rates {
				got := epoch.Flows[flow]
				right = right && within(got.Optimal, want, 1e-6) && within(got.Allowed, want, 1e-3) && (faulty || within(got.Delivered, want, 0.03))
			}
			if !right {
				t.Errorf("%s: %s\nwant %v, within the bound", name, describe(epoch), expected[name][i].Rates)
			}
		}
	}
}

func TestWithinATenthOfMaxMinOnCharnysNetworks(t *testing.T) {
	for _, algorithm := range []string{"erica", "rcp"} {
		for _, example := range []string{"charny-3", "charny-4", "charny-5"} {
			for _, epoch := range runExample(t, example, algorithm) {
				for name, flow := range epoch.Flows {
					if share := flow.Delivered / flow.Optimal; share < 0.9 || share > 1.1 {
						t.Errorf("%s on %s from %gs: %s got %v of %v", algorithm, example, epoch.Start, name, flow.Delivered, flow.Optimal)
					}
				}
			}
		}
	}
}

func TestSpercOnCharnysNetworks(t *testing.T) {
	for _, name := range []string{"charny-3", "charny-4", "charny-5"} {
		for _, epoch := range runExample(t, name, "sperc", "tolerance=0.1%") {
			if !converged(epoch) || *epoch.SettleLoops > *epoch.BoundLoops {
				t.Errorf("%s: %s", name, describe(epoch))
			}
		}
	}
}

func TestThePublishedRulesFailWhereWeAmendedThem(t *testing.T) {
	for name, algorithm := range map[string]string{"feedback-stall": "charny", "minimum-cycle": "gmm"} {
		if epoch := runExample(t, name, algorithm+":as_published=true")[0]; converged(epoch) {
			t.Errorf("%s converged: %s", name, describe(epoch))
		}
	}
	if epoch := runExample(t, "feedback-creep", "charny:as_published=true")[0]; converged(epoch) && *epoch.SettleLoops <= *epoch.BoundLoops {
		t.Errorf("feedback-creep settled in %.1f loops, within the bound", *epoch.SettleLoops)
	}
}
