// Package solver owns the optimal rates of a network, computed centrally. Every objective is one
// procedure: a level rises from 0, each flow follows it between its minimum and its peak, and a port
// that closes freezes the flows that load it. The solver knows no scheme and no scenario file.
package solver

import (
	"cmp"
	"slices"

	"fairnet/result"
	"fairnet/units"
)

// Problem is a network at one instant.
type Problem struct {
	Ports []Port
	Flows []Flow
}

// Port closes when its load reaches its Capacity, which may be 0.
type Port struct {
	Capacity units.Rate
	// Level, if set, may close it sooner. It gives the level at which a port that carries held + rising × level closes.
	Level func(held units.Rate, rising float64) units.Rate
}

// Flow has the rate Weight × level, kept between Min and Peak. Peak may be 0 or unlimited.
type Flow struct {
	Min, Peak units.Rate
	Weight    float64
	// The flow loads the ports of Path with its rate, and those of Back with BackShare × its rate.
	Path, Back []int32
	BackShare  float64
}

// Solution is in the order of its Problem.
type Solution struct {
	Flows []Share
	Loads []units.Rate
	// Rates (N) counts the distinct rates for each unit of weight, and Levels (K) the distinct levels,
	// 0 included, at which a flow leaves its minimum, reaches its peak or freezes.
	Rates, Levels int
}

// Share is one flow's optimal rate, and what holds it there.
type Share struct {
	Rate      units.Rate
	LimitedBy result.Limit
	// Bottleneck is the port that froze the flow, or NoPort.
	Bottleneck int32
}

// NoPort is the Bottleneck of a flow that is at its peak.
const NoPort = -1

// Solve takes time near linear in the total length of the paths. In a tie a peak goes before a port,
// and a port before those of higher index.
func Solve(problem Problem) Solution { return SolveInSteps(problem, 0) }

// SolveInSteps makes the level rise a step at a time, unless that is 0. All the ports that have no room
// for another step close together.
func SolveInSteps(problem Problem, step units.Rate) Solution {
	fill := newFilling(problem, step)
	fill.run()

	solution := Solution{Flows: fill.shares, Loads: make([]units.Rate, len(problem.Ports)), Levels: fill.levels.count}
	for i := range fill.ports {
		solution.Loads[i] = units.Rate(max(fill.ports[i].fixed.value(), 0))
	}
	rates := make([]float64, len(fill.shares))
	for i, share := range fill.shares {
		rates[i] = float64(share.Rate) / cmp.Or(problem.Flows[i].Weight, 1)
	}
	slices.Sort(rates)
	var seen distinct
	for _, rate := range rates {
		seen.add(rate)
	}
	solution.Rates = seen.count
	return solution
}

// loads yields each port that the flow loads, and the part of its rate that it puts there.
func (f *Flow) loads(yield func(port int32, part float64) bool) {
	for _, port := range f.Path {
		if !yield(port, 1) {
			return
		}
	}
	for _, port := range f.Back {
		if f.BackShare <= 0 || !yield(port, f.BackShare) {
			return
		}
	}
}

func (f *Flow) floor() units.Rate { return min(f.Min, f.Peak) }
