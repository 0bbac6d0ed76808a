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
	return traced(t, fmt.Sprintf("time_s,rate_Mbps\n0,%g\n%g,%g\n", high, step.Seconds(), low), duration, rest)
}

func traced(t *testing.T, trace string, duration time.Duration, rest string) *Plan {
	t.Helper()
	file := filepath.Join(t.TempDir(), "trace")
	if err := os.WriteFile(file, []byte(trace), 0o600); err != nil {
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

func TestATraceOfPacketsHasTheRateThatTheyMake(t *testing.T) {
	for _, packets := range []string{"1", "10", "12", "20", "5\n30\n31\n60", strings.Repeat("100\n", 30)} {
		p := traced(t, packets+"\n", time.Minute, `flows: [{name: f, path: [a, b], peak: 500kbit/s}]`)
		if got := p.Timeline(false).Next().Flows[0]; math.Abs(float64(got.Optimal)-5e5) > 1 || got.LimitedBy != result.ByPeak {
			t.Errorf("with packets at %q, the optimum is %v, held by %s", packets, got.Optimal, got.LimitedBy)
		}
	}
}

func TestOtherFlowsChangesLeaveAnOptimumAlone(t *testing.T) {
	p := alternating(t, 10, 0, 15*time.Millisecond, 3*time.Second, `flows: [{name: f, path: [a, b], peak: 1Mbit/s},
  {name: talker, count: 50, path: [b, c], traffic: {kind: voice, talk: 50ms}}]`)
	if got := p.Timeline(false).Next().Flows[0].Optimal; math.Abs(float64(got)-5e5) > 1 {
		t.Errorf("the optimum is %v", got)
	}
}

func TestTheOptimumOfAShortTimeInALongRun(t *testing.T) {
	epoch := alternating(t, 1, 0.2, time.Second, 20*time.Minute, `flows: [{name: f, path: [a, b]}]`).Timeline(false).Next()
	if got := epoch.OptimalOver(&epoch.Flows[0], units.Time(1185940*time.Millisecond), units.Time(1185980*time.Millisecond)); got != 2e5 {
		t.Errorf("the optimum is %v", got)
	}
}

func TestTracedLossCountsByTheRateThatItMeets(t *testing.T) {
	for _, duration := range []time.Duration{4 * time.Second, 10 * time.Minute, 10 * time.Hour} {
		epoch := traced(t, "time_s,rate_Mbps,loss_pct\n0,1,50\n1,0.2,0\n", duration, `flows: [{name: f, path: [a, b]}]`).Timeline(false).Next()
		share, from, to := &epoch.Flows[0], units.Time(duration/2), units.Time(duration)
		if got := epoch.OptimalOver(share, from, to) * units.Rate(epoch.HarmTo(share, from, to).Arriving); math.Abs(float64(got)/350e3-1) > 0.005 {
			t.Errorf("in %v, %v should arrive", duration, got)
		}
	}
}

func TestOverloadGoesByThePartOfATraceThatIsPlayed(t *testing.T) {
	for first, want := range map[float64]bool{0.5: true, 2: false} {
		p := alternating(t, first, 2.5-first, time.Minute, time.Minute, `workloads: [{name: w, from: a, to: b, size: 10kB, arrivals: 14}]`)
		if got := len(p.Overloaded(p.Timeline(false).Next())) > 0; got != want {
			t.Errorf("offered 1.12 Mbit/s of %g, overloaded is %t", first, got)
		}
	}
}

func TestAnEpochWithinAnOutageIsNoOverload(t *testing.T) {
	p := alternating(t, 10, 0, time.Second, time.Minute, `workloads: [{name: w, from: a, to: b, size: 10kB, arrivals: 14}]
flows: [{name: aside, path: [b, c], start: 1.2s, stop: 1.8s}]`)
	for epoch := range p.Epochs() {
		if len(p.Overloaded(epoch)) > 0 {
			t.Errorf("the epoch from %v is overloaded", epoch.Start)
		}
	}
}
