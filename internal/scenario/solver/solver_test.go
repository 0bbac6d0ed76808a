package solver

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"testing"

	"fairnet/internal/schemes/headroom"
	"fairnet/result"
	"fairnet/units"
)

func greedy(path ...int32) Flow { return Flow{Peak: units.Unlimited, Weight: 1, Path: path} }

func between(least, most units.Rate, path ...int32) Flow {
	return Flow{Min: least, Peak: most, Weight: 1, Path: path}
}

func TestSolvesNetworksWorkedByHand(t *testing.T) {
	byPort := func(rate units.Rate, port int32) Share { return Share{rate, result.ByPort, port} }
	byPeak := func(rate units.Rate) Share { return Share{rate, result.ByPeak, NoPort} }
	for name, c := range map[string]struct {
		problem Problem
		want    Solution
	}{
		"parking lot": {
			Problem{[]Port{{Capacity: 1}, {Capacity: 3}, {Capacity: 6}}, []Flow{greedy(0, 1, 2), greedy(1, 2), greedy(2)}},
			Solution{[]Share{byPort(1, 0), byPort(2, 1), byPort(3, 2)}, []units.Rate{1, 3, 6}, 3, 4},
		},
		"minimums and peaks": {
			Problem{[]Port{{Capacity: 20}}, []Flow{between(8, 20, 0), between(2, 5, 0), between(1, 10, 0)}},
			Solution{[]Share{{8, result.ByMin, 0}, byPeak(5), byPort(7, 0)}, []units.Rate{20}, 3, 5},
		},
		"feedback on a thin way back": {
			Problem{[]Port{{Capacity: 100}, {Capacity: 5}}, []Flow{
				{Peak: units.Unlimited, Weight: 1, Path: []int32{0}, Back: []int32{1}, BackShare: 0.25}, greedy(1),
			}},
			Solution{[]Share{byPort(4, 1), byPort(4, 1)}, []units.Rate{4, 5}, 1, 2},
		},
		"linear headroom": {
			Problem{[]Port{keeping(12, headroom.Headroom{Gain: 1})}, []Flow{greedy(0), {Peak: units.Unlimited, Weight: 2, Path: []int32{0}}}},
			Solution{[]Share{byPort(3, 0), byPort(6, 0)}, []units.Rate{9}, 1, 2},
		},
		"a peak wins a tie, then the first port": {
			Problem{[]Port{{Capacity: 4}, {Capacity: 4}}, []Flow{greedy(1, 0), between(0, 2, 1, 0)}},
			Solution{[]Share{byPort(2, 0), byPeak(2)}, []units.Rate{4, 4}, 1, 2},
		},
		"nothing to give, nothing asked": {
			Problem{[]Port{keeping(0, headroom.Headroom{Spread: 1}), {Capacity: 5}}, []Flow{greedy(0, 1), {Path: []int32{1}}, greedy(1)}},
			Solution{[]Share{byPort(0, 0), byPeak(0), byPort(5, 1)}, []units.Rate{0, 5}, 2, 2},
		},
	} {
		if got := Solve(c.problem); !reflect.DeepEqual(got, c.want) {
			t.Errorf("%s:\n got %v\nwant %v", name, got, c.want)
		}
	}
}

func TestALightFlowSurvivesAHeavyOne(t *testing.T) {
	solution := Solve(Problem{[]Port{{Capacity: 10}}, []Flow{
		{Peak: 1, Weight: 1e12, Path: []int32{0}}, {Peak: units.Unlimited, Weight: 1e-6, Path: []int32{0}},
	}})
	if got := solution.Flows[1].Rate; !near(got, 9) {
		t.Errorf("the light flow gets %v, want 9", float64(got))
	}
}

func BenchmarkSolve(b *testing.B) {
	for _, flows := range []int{100_000, 1_000_000} {
		b.Run(fmt.Sprintf("flows=%d", flows), func(b *testing.B) {
			problem, _ := randomProblem(rand.New(rand.NewPCG(1, 1)), 4000, flows, 8)
			b.ReportAllocs()
			for b.Loop() {
				Solve(problem)
			}
		})
	}
}
