package experiments

import (
	"testing"

	"fairnet"
	"fairnet/result"
)

func run(t *testing.T, example string, set ...string) *result.Summary {
	t.Helper()
	recording, err := fairnet.Record(t.Context(), example, fairnet.Options{Set: set})
	if err != nil {
		t.Fatal(err)
	}
	return &recording.Summary
}

func TestTheReportsExperimentsAreFair(t *testing.T) {
	for _, name := range []string{"paths", "demands", "resources", "large-window", "transient", "overload"} {
		for _, epoch := range run(t, "decbit-"+name).Epochs {
			if !*epoch.Converged || *epoch.Fairness < 0.95 {
				t.Errorf("%s from %gs: converged is %v, with fairness %.3f", name, epoch.Start, *epoch.Converged, *epoch.Fairness)
			}
		}
	}
}

func advantage(summary *result.Summary) float64 {
	flows := summary.Epochs[0].Flows
	return float64(flows["short"].Delivered / flows["long"].Delivered)
}

func TestSelectionTakesAwayTheShortPathsAdvantage(t *testing.T) {
	with, without := advantage(run(t, "decbit-paths")), advantage(run(t, "decbit-paths", "algorithm.selective=false"))
	if with >= 2 || without <= 4 {
		t.Errorf("the short flow gets %.2f times the long one's rate with selection, and %.2f without", with, without)
	}
}

func TestTheAmendmentMattersWhenSizesVary(t *testing.T) {
	const sizes = "defaults.flow.sizes={kind: exponential, mean: 1200B}"
	amended, published := advantage(run(t, "decbit-paths", sizes)), advantage(run(t, "decbit-paths", sizes, "algorithm.as_published=true"))
	if amended >= 2 || published <= 2 {
		t.Errorf("the short flow's advantage is %.2f amended, and %.2f as published", amended, published)
	}
}
