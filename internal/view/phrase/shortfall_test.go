package phrase

import (
	"testing"

	"fairnet/internal/figures"
	"fairnet/internal/units"
)

func TestTheVerdictOwnsUpToWhatDropsCost(t *testing.T) {
	const settled = "Every flow settled within 1% of its fair rate."
	flow := func(delivered units.Rate, path ...string) figures.EpochFlow {
		return figures.EpochFlow{Optimal: 100, Path: path, FlowOutcome: &figures.FlowOutcome{Allowed: 100, Delivered: delivered}}
	}
	idleTunnel := flow(0, "a", "b")
	idleTunnel.Tunnel = true
	for what, c := range map[string]struct {
		flows map[string]figures.EpochFlow
		want  string
	}{
		"the worst flow, and the worst port on its path": {
			map[string]figures.EpochFlow{"f": flow(90, "a", "b"), "g": flow(71, "a", "b", "c"), "h": flow(80, "a", "b")},
			settled + " But the sink of g received 29% less than that; port b>c dropped 1,500 packets.",
		},
		"a small loss":         {map[string]figures.EpochFlow{"f": flow(97, "a", "b")}, settled},
		"no drops on its path": {map[string]figures.EpochFlow{"f": flow(50, "b", "a")}, settled},
		"an idle tunnel":       {map[string]figures.EpochFlow{"f": idleTunnel}, settled},
	} {
		summary := &figures.Summary{
			Conditions: &figures.Conditions{Tolerance: 0.01, JudgedBy: "allowed", Fidelity: figures.Fidelity{OK: true}},
			Epochs: []figures.Epoch{{Outcome: &figures.Outcome{Converged: new(true)}, Flows: c.flows, Ports: map[string]figures.EpochPort{
				"a>b": {PortOutcome: &figures.PortOutcome{Dropped: 3}},
				"b>a": {PortOutcome: &figures.PortOutcome{}},
				"b>c": {PortOutcome: &figures.PortOutcome{Dropped: 1500}},
			}}},
		}
		if grade, got := Verdict(summary); grade != Passed || got != c.want {
			t.Errorf("%s: %s: %q", what, grade, got)
		}
	}
}
