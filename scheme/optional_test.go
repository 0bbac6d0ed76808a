package scheme_test

import (
	"math"
	"strings"
	"testing"

	"fairnet"
	"fairnet/internal/scenario/plan"
	"fairnet/internal/schemes/registry"
	"fairnet/scheme"
	"fairnet/topology"
	"fairnet/units"
)

const scrambled = twoFlows + "\nevents: [{at: 500ms, port: [a, b], scramble: true}]"

func TestAPortThatCannotScrambleLosesItsState(t *testing.T) {
	counted, made := *split, 0
	counted.NewPort = func(config scheme.PortConfig) scheme.Port {
		if config.Now > 0 {
			made++
		}
		return split.NewPort(config)
	}
	summary, err := fairnet.Run(t.Context(), "x", fairnet.Options{Text: []byte(scrambled), Algorithm: "split", Schemes: []*scheme.Descriptor{&counted}})
	if err != nil || made != 1 || len(summary.Epochs) != 2 || !summary.Passed() {
		t.Errorf("%d halves were made anew: %+v, %v", made, summary, err)
	}
}

func planOf(t *testing.T, descriptor *scheme.Descriptor, algorithm, text string) *plan.Plan {
	t.Helper()
	schemes, err := registry.Registry{}.With(descriptor)
	if err != nil {
		t.Fatal(err)
	}
	p, err := plan.Parse(schemes, "x", []byte(text), topology.Overrides{Algorithm: algorithm})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestOnlyAScrambleThatPlantsNoGarbageIsWarnedOf(t *testing.T) {
	warns := func(algorithm, text string) bool {
		return strings.Contains(strings.Join(planOf(t, split, algorithm, text).Forecast().Warnings, ""), "Scramble")
	}
	if !warns("split", scrambled) || warns("split", twoFlows) {
		t.Error("split is warned of wrongly")
	}
	for _, descriptor := range (registry.Registry{}).All() {
		algorithm := registry.Algorithm{Scheme: descriptor, Values: planOf(t, split, descriptor.Name, twoFlows).Values}
		if warns(descriptor.Name, scrambled) || registry.PortLacks[scheme.Reporter](algorithm) {
			t.Errorf("%s has lost Scramble or State", descriptor.Name)
		}
	}
}

func TestAWildLevelGivesRatesThatFitThePort(t *testing.T) {
	for level, want := range map[float64]units.Rate{math.NaN(): 0, -1: 0, math.Inf(1): 5e6, 1e12: 5e6, 1e6: 1e6} {
		wild := *split
		wild.Objective = func(scheme.Values) scheme.Objective {
			return scheme.Objective{Level: func(load scheme.PortLoad) units.Rate {
				if load.Rising == 1 {
					return load.Capacity.Raw
				}
				return units.Rate(level)
			}}
		}
		for epoch := range planOf(t, &wild, "split", twoFlows).Epochs() {
			if got := epoch.Flows[0].Optimal; got != want {
				t.Errorf("a level of %g gives %v, want %v", level, got, want)
			}
		}
	}
}
