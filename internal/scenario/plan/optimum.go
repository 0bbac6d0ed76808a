package plan

import (
	"time"

	"fairnet/internal/core/sample"
	"fairnet/internal/scenario/solver"
	"fairnet/internal/spec"
	"fairnet/result"
	"fairnet/scheme"
	"fairnet/topology"
	"fairnet/units"
)

// A varying epoch is averaged over this many slices, or fewer if it is short or the network large.
const (
	mostSlices    = 2048
	sliceBudget   = 200_000
	thinnestSlice = units.Time(2 * time.Millisecond)
)

// pose takes from the state what the optimum depends on. The function that it gives fills in the epoch's
// optimal rates and loads, and may run while the state moves on.
func (p *Plan) pose(epoch *Epoch, state *topology.State) (solve func()) {
	problem, shares := p.problem(epoch, state)
	var turns []spec.Turns
	if epoch.Varying {
		for _, share := range shares {
			voice := state.Flows[share.ID].Settings.Voice
			if turns = append(turns, voice.Turns(p.Scenario.Network)); voice.Talk > 0 {
				share.silent = p.ControlRate(epoch, share)
			}
		}
	}
	return func() { p.optimize(epoch, problem, shares, turns) }
}

func (p *Plan) optimize(epoch *Epoch, problem solver.Problem, shares []*Share, turns []spec.Turns) {
	slices, end := 1, epoch.SolvedTo
	// talking holds each flow as it is while it talks.
	var talking []solver.Flow
	if epoch.Varying {
		// An even number makes the second half whole slices.
		slices = max(min(sliceBudget/(len(shares)+len(epoch.Ports)), int(min((end-epoch.Start)/thinnestSlice, mostSlices))), 4) &^ 1
		for _, share := range shares {
			share.curve = make([]units.Rate, slices)
		}
		talking = append(talking, problem.Flows...)
	}
	span, held := float64(end-epoch.Start)/float64(slices), holds{}
	for slice := range slices {
		from, to := epoch.Start+units.Time(span*float64(slice)), epoch.Start+units.Time(span*float64(slice+1))
		for i := range turns {
			turns[i].Reach(sample.Middle(from, to))
			if problem.Flows[i] = talking[i]; !turns[i].Talking {
				problem.Flows[i].Min, problem.Flows[i].Peak = 0, 0
			}
		}
		p.setPorts(&problem, shares, epoch, from, to)
		solution := solver.Solve(problem)
		if p.Objective.Step > 0 {
			for i, share := range shares {
				share.Unstepped += solution.Flows[i].Rate / units.Rate(slices)
			}
			solution = p.solveInSteps(problem, shares)
		}
		epoch.Shape = scheme.Shape{Rates: solution.Rates, Levels: solution.Levels}
		for i, share := range shares {
			found := solution.Flows[i]
			if share.Optimal += found.Rate / units.Rate(slices); epoch.Varying {
				share.curve[slice] = found.Rate
			}
			now := hold{share, found.LimitedBy, p.bottleneck(share, found.Bottleneck)}
			if share.LimitedBy == "" || found.Rate > 0 && held.prevails(now) {
				share.LimitedBy, share.Bottleneck = now.limit, now.port
			}
		}
	}
	for _, share := range shares {
		back := share.Optimal * units.Rate(p.feedbackShare(share))
		for _, port := range share.Path {
			epoch.Ports[port].Load += share.Optimal
			epoch.Ports[port.Reverse()].Load += back
		}
	}
}

// hold is what limits a flow in one slice.
type hold struct {
	share *Share
	limit result.Limit
	port  topology.PortID
}

// holds counts slices.
type holds map[hold]int

// prevails counts a hold, and says whether it is now the one to name: the most frequent. A flow's own
// peak counts for nothing, since a flow that a port holds at times stays below its peak on average.
func (h holds) prevails(now hold) bool {
	if now.limit != result.ByPeak {
		h[now]++
	}
	return h[now] >= h[hold{now.share, now.share.LimitedBy, now.share.Bottleneck}]
}

// feedbackShare is the part of its rate that a flow is counted to put on its way back.
func (p *Plan) feedbackShare(share *Share) float64 {
	if p.Objective.Counts == scheme.DataOnly {
		return 0
	}
	return scheme.Network(p.Scenario.Network).FeedbackShare(p.headerOf(share, p.common, false))
}

// resource is the solver's port for one of ours. With shared capacity a link is one.
func (p *Plan) resource(port topology.PortID) int32 {
	if p.Objective.Counts == scheme.BothWays {
		return int32(port &^ 1)
	}
	return int32(port)
}

func (p *Plan) bottleneck(share *Share, resource int32) topology.PortID {
	if p.Objective.Counts == scheme.BothWays {
		for _, port := range share.Path {
			if p.resource(port) == resource {
				return port
			}
		}
	}
	return topology.PortID(resource)
}

// problem states the epoch's unbroken flows for the solver, and returns their shares in the same order.
func (p *Plan) problem(epoch *Epoch, state *topology.State) (solver.Problem, []*Share) {
	problem := solver.Problem{Ports: make([]solver.Port, len(epoch.Ports)), Flows: make([]solver.Flow, 0, len(epoch.Flows))}
	shares, hops := make([]*Share, 0, len(epoch.Flows)), 0
	for i := range epoch.Flows {
		if share := &epoch.Flows[i]; share.LimitedBy != result.ByBreak {
			shares, hops = append(shares, share), hops+len(share.Path)
		}
	}
	loadsBack := p.Objective.Counts == scheme.DataAndFeedback
	if loadsBack {
		hops *= 2
	}
	arena := make([]int32, 0, hops)
	resources := func(path []topology.PortID, flip topology.PortID) []int32 {
		for _, port := range path {
			arena = append(arena, p.resource(port^flip))
		}
		return arena[len(arena)-len(path):]
	}
	for _, share := range shares {
		demand := state.Flows[share.ID].Settings.Demand
		flow := solver.Flow{Min: demand.Min, Peak: demand.Peak, Weight: demand.Weight, Path: resources(share.Path, 0)}
		if loadsBack {
			flow.Back, flow.BackShare = resources(share.Path, 1), p.feedbackShare(share)
		}
		problem.Flows = append(problem.Flows, flow)
	}
	return problem, shares
}

// setPorts gives the solver's ports their capacity between two times, and the objective's rule for when they are full.
func (p *Plan) setPorts(problem *solver.Problem, shares []*Share, epoch *Epoch, from, to units.Time) {
	level := p.Objective.Level
	for id := range epoch.Ports {
		port := &epoch.Ports[id]
		capacity := port.Capacity(from, to)
		if level == nil {
			capacity *= units.Rate(port.Link.Utilization)
		}
		problem.Ports[id] = solver.Port{Capacity: capacity}
	}
	if p.Objective.Counts == scheme.BothWays {
		k := units.Rate(scheme.Network(p.Scenario.Network).FeedbackShare(0))
		for id := 0; id < len(problem.Ports); id += 2 {
			problem.Ports[id].Capacity = min(problem.Ports[id].Capacity, problem.Ports[id+1].Capacity) / (1 + k)
		}
	}
	if level == nil {
		return
	}
	loads := portLoads(problem, shares, epoch)
	for id := range loads {
		problem.Ports[id].Level = func(held units.Rate, rising float64) units.Rate {
			load := loads[id]
			load.Held, load.Rising = held, rising
			return level(load)
		}
	}
}
