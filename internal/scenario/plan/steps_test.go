package plan

import (
	"strings"
	"testing"
)

func TestAStepThatLeavesNothingIsWarnedOf(t *testing.T) {
	for text, want := range map[string]string{
		"flows: [{name: f, path: [a, b], count: 9}]":                    "",
		"flows: [{name: f, path: [a, b], count: 10}]":                   `flow "f-1" gets nothing`,
		"flows: [{name: f, path: [a, b], peak: 64kbit/s}]":              `flow "f" gets nothing`,
		"flows: [{name: f, path: [a, b], size: 1MB}]":                   "",
		"flows: [{name: f, path: [a, b], size: 1MB, peak: 64kbit/s}]":   "less than one step",
		"workloads: [{name: w, from: a, to: b, load: 10%, size: 10kB}]": "room for 9 steps",
	} {
		p, err := parse(twoLinks + "algorithm: {name: charny, rate_step: 1Mbit/s}\n" + text)
		if err != nil {
			t.Fatal(err)
		}
		if got := strings.Join(p.Forecast().Warnings, "\n"); !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%s: want %q, got %q", text, want, got)
		}
	}
}
