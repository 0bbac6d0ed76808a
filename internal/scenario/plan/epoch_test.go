package plan

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"slices"
	"testing"
	"time"

	"fairnet/internal/schemes/registry"
	"fairnet/result"
	"fairnet/topology"
	"fairnet/units"
)

func TestTheExamplesHaveTheirKnownOptima(t *testing.T) {
	var expected map[string][]struct{ Rates map[string]units.Rate }
	data, err := os.ReadFile("../../../testdata/expected.json")
	if err == nil {
		err = json.Unmarshal(data, &expected)
	}
	if err != nil || len(expected) == 0 {
		t.Fatal(err)
	}
	for name, want := range expected {
		p, err := Load(registry.Registry{}, name, topology.Overrides{})
		if err != nil {
			t.Fatal(err)
		}
		epochs := slices.Collect(p.Epochs())
		if len(epochs) != len(want) {
			t.Fatalf("%s has %d epochs, want %d", name, len(epochs), len(want))
		}
		for i, epoch := range epochs {
			for _, share := range epoch.Flows {
				if rate, listed := want[i].Rates[share.Name]; !listed || math.Abs(float64(share.Optimal-rate)) > 1+1e-6*float64(rate) {
					t.Errorf("%s, epoch %d, flow %s: %v, want %v", name, i, share.Name, share.Optimal, rate)
				}
			}
		}
	}
}

func TestEachInstantOpensOneEpoch(t *testing.T) {
	p := mustParse(t, twoLinks+`duration: 4s
flows: [{name: f, path: [a, b], start: 1s, stop: 4s}]
events: [{at: 0s, link: [a, b], capacity: 2Mbit/s}, {at: 1s, link: [a, b], capacity: 3Mbit/s}, {at: 1s, link: [a, b], capacity: 4Mbit/s}]`)
	var got []string
	for epoch := range p.Epochs() {
		got = append(got, fmt.Sprint(epoch.Start, " ", epoch.End, " ", len(epoch.Flows), " ", epoch.Ports[0].Link.Capacity))
	}
	if !slices.Equal(got, []string{"0s 1s 0 2Mbit/s", "1s 4s 1 4Mbit/s"}) {
		t.Errorf("%q", got)
	}
	if beats := fmt.Sprint(p.Timeline(false).Script().Beats); beats != "[{0s 10ms} {1s 10ms} {4s 10ms}]" {
		t.Errorf("beats %s", beats)
	}
}

func TestABoundAppliesOnlyWithoutFaultsOnTheFlowsWays(t *testing.T) {
	const flows = "flows: [{name: long, path: [a, b], peak: 1Mbit/s}, {name: short, path: [a, b]}]\n"
	for event, want := range map[string]float64{
		"link: [a, b], capacity: 5Mbit/s": 8, "flow: short, peak: 1Mbit/s": 4, "link: [b, c], loss: 1%": 8,
		"port: [b, a], loss: 1%": 0, "link: [a, b], jitter: 1ms": 0, "port: [b, a], down: true": 0,
		"switch: b, state: paused": 0, "port: [a, b], scramble: true": 0, "flow: long, cheat: 2": 0,
		"link: [b, c], down: true": 0,
	} {
		p, got := mustParse(t, twoLinks+flows+"events: [{at: 1s, "+event+"}]"), 0.0
		if bound := p.Bound(slices.Collect(p.Epochs())[1], time.Millisecond); bound != nil {
			got = *bound
		}
		if got != want {
			t.Errorf("after %s the bound is %g, want %g", event, got, want)
		}
	}
}

func TestADeadSwitchBreaksItsFlowsAndFreesTheirShare(t *testing.T) {
	p := mustParse(t, twoLinks+"flows: [{name: long, path: [a, b, c]}, {name: short, path: [a, b]}]\nevents: [{at: 0s, switch: c, state: killed}]")
	epoch := p.Timeline(false).Next()
	if long, short := epoch.Flows[0], epoch.Flows[1]; long.Optimal != 0 || long.LimitedBy != result.ByBreak || short.Optimal != 9.5e6 {
		t.Errorf("%+v", epoch.Flows)
	}
	if ports := epoch.Ports; ports[0].Down || ports[1].Down || !ports[2].Down || !ports[3].Down {
		t.Errorf("%+v", ports)
	}
}

func TestVoiceOptimaAreTimeAverages(t *testing.T) {
	p := mustParse(t, twoLinks+`duration: 600s
flows: [{name: f, path: [a, b], traffic: {kind: voice, talk: 1s, partner: g}}, {name: g, path: [a, b]}]`)
	epoch := p.Timeline(false).Next()
	// One of the two always talks, and has the port to itself.
	if f, g := epoch.Flows[0].Optimal, epoch.Flows[1].Optimal; !epoch.Varying || math.Abs(float64(f+g)-9.5e6) > 1 || min(f, g) < 4e6 {
		t.Errorf("%v and %v", f, g)
	}
}

func TestAFlowThatAPortHoldsAtTimesIsNotHeldByItsPeak(t *testing.T) {
	for seed := range 6 {
		p := mustParse(t, fmt.Sprintf(`{seed: %d, duration: 20s, links: [{between: [a, b], capacity: 10Mbit/s}],
flows: [{name: f, path: [a, b], traffic: {kind: voice, talk: 1s, partner: g}}, {name: g, path: [b, a]}, {name: video, path: [a, b], peak: 6Mbit/s}]}`, seed))
		if video := p.Timeline(false).Next().Flows[2]; video.LimitedBy != result.ByPort || video.Bottleneck != 0 {
			t.Errorf("seed %d: at %v it is held by %s", seed, video.Optimal, video.LimitedBy)
		}
	}
}
