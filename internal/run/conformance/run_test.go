package conformance

import (
	"flag"
	"fmt"
	"strings"
	"testing"

	"fairnet/internal/tools/testenv"
	"fairnet/internal/view/phrase"
	"fairnet/result"
	"fairnet/topology"
	"fairnet/units"
)

var networksFlag = flag.Int("networks", 0, "how many random networks each test tries")

// networks is how many a test tries, given its number for the quick suite.
func networks(quick int) int {
	switch {
	case *networksFlag > 0:
		return *networksFlag
	case testenv.All():
		return 2 * quick
	}
	return quick
}

// run plays a scenario, which must be sound.
func run(t *testing.T, scenario string, overrides topology.Overrides) *result.Recording {
	t.Helper()
	recording, found := player{overrides: overrides, ceiling: units.Unlimited}.play(t.Context(), scenario)
	if found != nil {
		t.Fatalf("%s With %v in\n%s", found.text, overrides, scenario)
	}
	return recording
}

// run plays a network under its scheme, with the parameters that the scheme's promises are given.
func (n *network) run(t *testing.T) []result.Epoch {
	t.Helper()
	return run(t, n.String(), topology.Overrides{Algorithm: n.scheme.Name + Spell(n.scheme.Promises.Given)}).Summary.Epochs
}

func describe(epoch result.Epoch) string {
	lines := []string{fmt.Sprintf("epoch from %gs to %gs, fairness %s", epoch.Start, epoch.End, phrase.Fairness(epoch.Fairness))}
	for _, name := range epoch.FlowOrder {
		flow := epoch.Flows[name]
		lines = append(lines, fmt.Sprintf("  %s: optimal %v, allowed %v, delivered %v", name, flow.Optimal, flow.Allowed, flow.Delivered))
	}
	return strings.Join(lines, "\n")
}
