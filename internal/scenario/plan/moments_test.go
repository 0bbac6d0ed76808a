package plan

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"fairnet/result"
	"fairnet/units"
)

// alternating is a scenario whose port a>b has each of two rates, in Mbit/s, for a step in turn. Port b>c has 5 Mbit/s.
func alternating(t *testing.T, high, low float64, step, duration time.Duration, rest string) *Plan {
	t.Helper()
	file := filepath.Join(t.TempDir(), "trace.csv")
	if err := os.WriteFile(file, fmt.Appendf(nil, "time_s,rate_Mbps\n0,%g\n%g,%g\n", high, step.Seconds(), low), 0o600); err != nil {
		t.Fatal(err)
	}
	return mustParse(t, fmt.Sprintf(`algorithm: gmm
duration: %v
defaults: {link: {capacity: 5Mbit/s, utilization: 1}}
links: [{between: [a, b], trace: %q}, {between: [b, c]}]
%s`, duration, file, rest))
}

func TestATracedOptimumDoesNotDependOnTheLengthOfTheRun(t *testing.T) {
	for _, test := range []struct {
		high, low float64
		flows     string
		want      []units.Rate
	}{
		{10, 0, "{name: f, path: [a, b], peak: 1Mbit/s}", []units.Rate{0.5e6}},
		{10, 2, "{name: f, path: [a, b, c]}", []units.Rate{3.5e6}},
		{10, 2, "{name: f, path: [a, b], peak: 3Mbit/s}, {name: g, path: [a, b]}", []units.Rate{2e6, 4e6}},
		{10, 2, "{name: f, path: [a, b]}", []units.Rate{6e6}},
	} {
		for _, run := range []struct {
			step, duration time.Duration
			estimated      bool
		}{
			{500 * time.Millisecond, 10 * time.Second, false},
			{500 * time.Millisecond, 20 * time.Minute, false},
			{15 * time.Millisecond, 3 * time.Minute, false},
			{10 * time.Millisecond, 30 * time.Second, false},
			{10 * time.Millisecond, 10 * time.Hour, true},
		} {
			p := alternating(t, test.high, test.low, run.step, run.duration, "flows: ["+test.flows+"]")
			warnings, epoch, room := p.Prepare().Warnings, p.Timeline(false).Next(), 1e-9
			if strings.Contains(strings.Join(warnings, "\n"), "estimated from") != run.estimated {
				t.Errorf("%s, %+v: the warnings are %q", test.flows, run, warnings)
			}
			if run.estimated && test.want[0] != 6e6 {
				room = 0.01
			}
			for i, want := range test.want {
				share := &epoch.Flows[i]
				half := epoch.OptimalOver(share, units.Time(run.duration/2), units.Time(run.duration))
				if math.Abs(float64(share.Optimal/want-1)) > room || math.Abs(float64(half/want-1)) > room || share.LimitedBy != result.ByPort {
					t.Errorf("%s, %+v: %s has %v, and %v in the second half, held by %s", test.flows, run, share.Name, share.Optimal, half, share.LimitedBy)
				}
			}
		}
	}
}

func TestMomentsKeepToATracesStepsFromAnyStart(t *testing.T) {
	p := alternating(t, 10, 2, 10*time.Millisecond, 20005*time.Millisecond, `flows: [{name: f, path: [a, b, c], start: 5ms}]`)
	timeline := p.Timeline(false)
	timeline.Next()
	if got := timeline.Next().Flows[0].Optimal; math.Abs(float64(got)-3.5e6) > 1 {
		t.Errorf("the optimum is %v", got)
	}
}

func TestChangesWithinAGrainCountAsOne(t *testing.T) {
	p := alternating(t, 10, 0, time.Millisecond, time.Second, `flows: [{name: f, path: [a, b], peak: 1Mbit/s}]`)
	if got := p.Timeline(false).Next().Flows[0]; math.Abs(float64(got.Optimal)-1e6) > 1 || got.LimitedBy != result.ByPeak {
		t.Errorf("the optimum is %v, held by %s", got.Optimal, got.LimitedBy)
	}
}
