package judge_test

import (
	"math"
	"reflect"
	"strings"
	"testing"

	"fairnet"
	"fairnet/internal/view/phrase"
	"fairnet/result"
)

func run(t *testing.T, scenario, algorithm string, set ...string) *result.Summary {
	t.Helper()
	summary, err := fairnet.Run(t.Context(), scenario, fairnet.Options{Algorithm: algorithm, Set: set})
	if err != nil {
		t.Fatal(err)
	}
	return summary
}

func is(verdict *bool, want bool) bool { return verdict != nil && *verdict == want }

func TestAFlowThatIsShortFailsTheRunThoughItsSourceWasAllowedItsShare(t *testing.T) {
	for _, c := range []struct {
		summary *result.Summary
		worst   float64
	}{
		{run(t, "charny-cheat", ""), 0.52},
		{run(t, "testdata/chain.yaml", "", "flows.long.cheat=3", "defaults.link.queue=10s"), 0.68},
		{run(t, "testdata/tiny-queue.yaml", ""), 0.1},
	} {
		epoch := c.summary.Epochs[0]
		_, verdict := phrase.Verdict(c.summary)
		if !is(epoch.Converged, true) || !is(epoch.Fair, false) || math.Abs(*epoch.WorstShare-c.worst) > 0.02 || epoch.Reach != nil ||
			c.summary.Passed() || !strings.HasPrefix(verdict, "Not fair: flow ") {
			t.Errorf("%s: worst share %v: %s", c.summary.Scenario, *epoch.WorstShare, verdict)
		}
	}
}

func TestStragglersFromALongerPathAreNotHeldAgainstAnEpoch(t *testing.T) {
	// Packets that left before 6 s still arrive until 8.5 s, beside those that take the short way.
	for duration, judged := range map[string]bool{"9s": false, "18s": true} {
		epochs := run(t, "testdata/mixed.yaml", "none", "duration="+duration, "flows=[{name: f, path: [a, b], peak: 1Mbit/s}]",
			"links=[{between: [a, b], delay: 2.5s}, {between: [a, c]}, {between: [c, b]}]",
			"events=[{at: 6s, flow: f, path: [a, c, b]}, {at: 6.1s, link: [a, c], delay: 4ms}]").Epochs
		if last := epochs[2]; judged != is(last.Fair, true) || judged == (last.UnjudgedKind == result.TooShort) {
			t.Errorf("in %s: %+v", duration, last.Outcome)
		}
	}
}

func TestATracedFlowIsHeldToTheOptimumOfTheWindowThatItIsMeasuredIn(t *testing.T) {
	epoch := run(t, "testdata/trace-optimum.yaml", "").Epochs[0]
	traced := epoch.Flows["traced"]
	if math.Abs(float64(*traced.Expected)-1.9e6) > 1 || math.Abs(float64(traced.Optimal)-5.7e6) > 1 || *epoch.Fairness < 0.998 ||
		epoch.Fair != nil || epoch.Converged != nil || epoch.UnjudgedKind != result.Varying {
		t.Errorf("expected %v of %v: %+v", *traced.Expected, traced.Optimal, epoch.Outcome)
	}
}

func TestLossThatWasAskedForIsNotHeldAgainstAScheme(t *testing.T) {
	epoch := run(t, "parking-lot", "rcp", "defaults.link.loss=5%").Epochs[0]
	if want := 2e6 * 0.95 * 0.95 * 0.95; !is(epoch.Converged, true) || !is(epoch.Fair, true) || math.Abs(float64(*epoch.Flows["long"].Expected)-want) > 1 {
		t.Errorf("long is expected to get %v: %+v", *epoch.Flows["long"].Expected, epoch.Outcome)
	}
}

func TestTimesToSettleDoNotDependOnHowLongARunGoesOn(t *testing.T) {
	for _, algorithm := range []string{"erica", "rcp", "decbit", "charny"} {
		short := run(t, "parking-lot", algorithm, "duration=5s").Epochs[0]
		for _, duration := range []string{"10s", "60s"} {
			long := run(t, "parking-lot", algorithm, "duration="+duration).Epochs[0]
			if short.Settle == nil || *short.Settle == 0 || !reflect.DeepEqual(short.Settle, long.Settle) || !reflect.DeepEqual(short.Reach, long.Reach) {
				t.Errorf("%s for 5s: %s\nfor %s: %s", algorithm, asJSON(short.Outcome), duration, asJSON(long.Outcome))
			}
		}
	}
	const file = "testdata/settle-depends-on-duration.yaml"
	if short, long := run(t, file, "", "duration=30s"), run(t, file, "", "duration=10min"); asJSON(short.Epochs[:3]) != asJSON(long.Epochs[:3]) {
		t.Errorf("idle time changes\n%s\ninto\n%s", asJSON(short.Epochs[:3]), asJSON(long.Epochs[:3]))
	}
}

func TestNoBoundIsGivenWhereAQueueDropsPackets(t *testing.T) {
	if epoch := run(t, "testdata/bound-with-drops.json", "").Epochs[4]; epoch.BoundLoops != nil || epoch.SettleLoops == nil {
		t.Errorf("%s", asJSON(epoch))
	}
}

func TestAnEpochThatEndsBeforeABreakCanBeNoticedIsTooShortToTell(t *testing.T) {
	summary := run(t, "outage", "", "duration=3.4s")
	last := summary.Epochs[len(summary.Epochs)-1]
	if last.Converged != nil || last.Fair != nil || !strings.HasPrefix(string(last.Unjudged), "too short to tell") || !summary.Passed() {
		t.Errorf("%s", asJSON(last.Outcome))
	}
}

func TestLossLeavesATimeToReachInEveryEpochThatIsFair(t *testing.T) {
	for _, epoch := range run(t, "outage", "", "defaults.link.loss=5%").Epochs {
		if !is(epoch.Fair, true) || epoch.Reach == nil {
			t.Errorf("from %gs: %s", epoch.Start, asJSON(epoch.Outcome))
		}
	}
}

func TestASurplusThatTheScenarioExplainsGivesNoVerdict(t *testing.T) {
	const file = "testdata/two-flows.yaml"
	for why, summary := range map[string]*result.Summary{
		"control packets": run(t, file, "", "flows.far.peak=8kbit/s"),
		"loss before":     run(t, file, "rcp", "links.0.loss=40%"),
	} {
		if epoch := summary.Epochs[0]; epoch.Fair != nil || epoch.UnjudgedKind != result.Surplus || !strings.Contains(string(epoch.Unjudged), why) || !summary.Passed() {
			t.Errorf("%s: %s", why, asJSON(epoch.Outcome))
		}
	}
	for _, summary := range []*result.Summary{
		run(t, file, "", "flows.far.peak=8kbit/s", "flows.far.cheat=20"),
		run(t, file, "rcp", "links.0.loss=40%", "flows.near.cheat=3"),
	} {
		if epoch := summary.Epochs[0]; !is(epoch.Fair, false) {
			t.Errorf("%s excuses a cheat: %s", summary.Algorithm, asJSON(epoch.Outcome))
		}
	}
}

func TestATalkerIsExpectedToSendControlPacketsInItsPauses(t *testing.T) {
	for _, algorithm := range []string{"charny", "mosely", "decbit"} {
		summary := run(t, "testdata/two-flows.yaml", algorithm, "duration=60s", "defaults.flow.peak=128kbit/s", "flows.far.traffic={kind: voice, talk: 1s}")
		if share, _ := phrase.Share(summary.Epochs[0].Flows["far"]); math.Abs(share-1) > 0.05 {
			t.Errorf("%s: a talker on an empty network has a share of %v", algorithm, share)
		}
	}
}
