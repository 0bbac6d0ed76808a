package solver

import (
	"math"
	"math/rand/v2"
	"testing"

	"fairnet/internal/schemes/headroom"
	"fairnet/result"
	"fairnet/scheme"
	"fairnet/units"
)

func near(a, b units.Rate) bool { return math.Abs(float64(a-b)) <= 1e-8*float64(max(a, b, 1)) }

func keeping(capacity units.Rate, g headroom.Headroom) Port {
	if g == (headroom.Headroom{}) {
		return Port{Capacity: capacity}
	}
	return Port{capacity, func(held units.Rate, rising float64) units.Rate {
		return g.Full(capacity, scheme.PortLoad{Held: held, Rising: rising})
	}}
}

// randomProblem draws from few values, so that ties are common. The minimums always fit.
func randomProblem(random *rand.Rand, ports, flows, hops int) (Problem, headroom.Headroom) {
	pick := func(values ...float64) float64 { return values[random.IntN(len(values))] }
	route := func() (path []int32) {
		for range 1 + random.IntN(hops) {
			path = append(path, random.Int32N(int32(ports)))
		}
		return path
	}
	problem := Problem{Ports: make([]Port, ports), Flows: make([]Flow, flows)}
	g := headroom.Headroom{Gain: pick(0, 0, 1, 19), Spread: pick(0, 0, 0, 0.3)}
	spare := make([]float64, ports)
	for i := range problem.Ports {
		spare[i] = pick(0, 6e6, 6e6, 12e6, 12e6, 12e6, 30e6, 1e8*random.Float64())
		problem.Ports[i] = keeping(units.Rate(spare[i]), g)
	}
	for i := range problem.Flows {
		flow := &problem.Flows[i]
		flow.Path, flow.Weight = route(), pick(1, 1, 1, 2, 0.1)
		flow.Peak = units.Rate(pick(math.Inf(1), math.Inf(1), math.Inf(1), 0, 1e6, 3e6, 1e7*random.Float64()))
		if random.IntN(3) == 0 {
			flow.Back, flow.BackShare = route(), pick(0, 0.01, 0.5)
		}
		flow.Min = min(flow.Peak, units.Rate(pick(0, 0, 1e6, 2e6)))
		for port := range flow.loads {
			if spare[port] <= float64(flow.Min)*float64(2*hops) {
				flow.Min = 0
			}
		}
		for port, part := range flow.loads {
			spare[port] -= part * float64(flow.Min)
		}
	}
	return problem, g
}

func forRandomProblems(t *testing.T, check func(seed uint64, problem Problem, g headroom.Headroom, solution Solution)) {
	for seed := uint64(0); seed < 2000 && !t.Failed(); seed++ {
		random := rand.New(rand.NewPCG(seed, 0))
		problem, g := randomProblem(random, 1+random.IntN(8), 1+random.IntN(12), 1+random.IntN(3))
		check(seed, problem, g, Solve(problem))
	}
}

func loadsOf(problem Problem, rates []units.Rate) []units.Rate {
	loads := make([]units.Rate, len(problem.Ports))
	for i, flow := range problem.Flows {
		for port, part := range flow.loads {
			loads[port] += units.Rate(part) * rates[i]
		}
	}
	return loads
}

// offered is g(C − F), for a port that keeps headroom.
func offered(port Port, g headroom.Headroom, load units.Rate) (level float64, keepsHeadroom bool) {
	spare := float64(max(port.Capacity-load, 0))
	if g.Spread > 0 && spare > 0 {
		return spare * spare / (g.Spread * g.Spread * float64(port.Capacity)), true
	}
	return g.Gain * spare, g.Gain > 0 || g.Spread > 0
}

func TestEveryFlowIsAtItsPeakOrHasABottleneck(t *testing.T) {
	forRandomProblems(t, func(seed uint64, problem Problem, g headroom.Headroom, solution Solution) {
		var rates []units.Rate
		// highest is, for each port, the highest level of a flow that is above its minimum.
		highest := make([]units.Rate, len(problem.Ports))
		for i, flow := range problem.Flows {
			rate := solution.Flows[i].Rate
			rates = append(rates, rate)
			for port := range flow.loads {
				if rate > flow.Min {
					highest[port] = max(highest[port], rate/units.Rate(flow.Weight))
				}
			}
		}
		loads := loadsOf(problem, rates)
		for i, load := range loads {
			if !near(load, solution.Loads[i]) || load > problem.Ports[i].Capacity*(1+1e-9) {
				t.Errorf("seed %d: port %d carries %v and reports %v, of %v", seed, i, load, solution.Loads[i], problem.Ports[i].Capacity)
			}
		}
		for i, flow := range problem.Flows {
			share := solution.Flows[i]
			holds := share.Rate == flow.Peak && share.Bottleneck == NoPort
			if share.LimitedBy != result.ByPeak {
				port, load := problem.Ports[share.Bottleneck], loads[share.Bottleneck]
				level, keepsHeadroom := offered(port, g, load)
				if !keepsHeadroom {
					level = float64(highest[share.Bottleneck])
				}
				crosses := false
				for port := range flow.loads {
					crosses = crosses || port == share.Bottleneck
				}
				holds = crosses && (keepsHeadroom || near(load, port.Capacity)) && share.Rate < flow.Peak &&
					near(share.Rate, max(flow.Min, units.Rate(flow.Weight*level))) &&
					(share.LimitedBy == result.ByMin) == (flow.Min > 0 && share.Rate == flow.Min)
			}
			if !holds {
				t.Errorf("seed %d: nothing holds flow %d %+v at %+v", seed, i, flow, share)
			}
		}
	})
}

// bisect is the procedure as it is defined: it finds by bisection the next level at which a port closes.
func bisect(problem Problem, g headroom.Headroom) []units.Rate {
	rates, frozen := make([]units.Rate, len(problem.Flows)), make([]bool, len(problem.Flows))
	closed := make([]bool, len(problem.Ports))
	closing := func(level float64) int {
		for i, flow := range problem.Flows {
			if !frozen[i] {
				rates[i] = min(max(units.Rate(flow.Weight*level), flow.Min), flow.Peak)
			}
		}
		for i, load := range loadsOf(problem, rates) {
			most, keepsHeadroom := offered(problem.Ports[i], g, load)
			if !closed[i] && (load >= problem.Ports[i].Capacity || keepsHeadroom && level >= most) {
				return i
			}
		}
		return NoPort
	}
	for low := 0.0; closing(1e12) != NoPort; {
		high := 1e12
		for range 80 {
			if middle := (low + high) / 2; closing(middle) == NoPort {
				low = middle
			} else {
				high = middle
			}
		}
		closed[closing(high)] = true
		for i, flow := range problem.Flows {
			for port := range flow.loads {
				frozen[i] = frozen[i] || closed[port]
			}
		}
	}
	return rates
}

func TestAgreesWithBisection(t *testing.T) {
	forRandomProblems(t, func(seed uint64, problem Problem, g headroom.Headroom, solution Solution) {
		for i, want := range bisect(problem, g) {
			if got := solution.Flows[i].Rate; !near(got, want) {
				t.Errorf("seed %d: flow %d gets %v, and %v by bisection", seed, i, float64(got), float64(want))
			}
		}
	})
}
