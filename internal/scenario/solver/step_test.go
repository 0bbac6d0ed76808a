package solver

import (
	"math/rand/v2"
	"testing"

	"fairnet/units"
)

// climb is the objective under a step of 1, as it is written down. Every figure is a small whole number.
func climb(problem Problem) []units.Rate {
	rates, stopped := make([]units.Rate, len(problem.Flows)), make([]bool, len(problem.Flows))
	for range 100 {
		asked := make([]units.Rate, len(problem.Ports))
		for i, flow := range problem.Flows {
			for _, port := range flow.Path {
				if asked[port] += rates[i]; !stopped[i] {
					asked[port] += units.Rate(flow.Weight)
				}
			}
		}
		for i, flow := range problem.Flows {
			for _, port := range flow.Path {
				stopped[i] = stopped[i] || asked[port] > problem.Ports[port].Capacity || rates[i] == flow.Peak
			}
			if !stopped[i] {
				rates[i] += units.Rate(flow.Weight)
			}
		}
	}
	return rates
}

func TestStepsAgreeWithClimbingThemOneByOne(t *testing.T) {
	for seed := range uint64(3000) {
		random := rand.New(rand.NewPCG(seed, 0))
		problem := Problem{Ports: make([]Port, 1+random.IntN(5))}
		for i := range problem.Ports {
			problem.Ports[i].Capacity = units.Rate(random.IntN(40))
		}
		for range 1 + random.IntN(8) {
			flow := Flow{Peak: units.Unlimited, Weight: float64(1 + random.IntN(3))}
			if random.IntN(3) == 0 {
				flow.Peak = units.Rate(flow.Weight * float64(random.IntN(6)))
			}
			for _, port := range random.Perm(len(problem.Ports))[:1+random.IntN(len(problem.Ports))] {
				flow.Path = append(flow.Path, int32(port))
			}
			problem.Flows = append(problem.Flows, flow)
		}
		want := climb(problem)
		for i, share := range SolveInSteps(problem, 1).Flows {
			if share.Rate != want[i] {
				t.Fatalf("flow %d gets %v, want %v, in %+v", i, share.Rate, want, problem)
			}
		}
	}
}
