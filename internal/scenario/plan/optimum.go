package plan

import (
	"slices"

	"fairnet/internal/scenario/solver"
	"fairnet/internal/spec"
	"fairnet/result"
	"fairnet/scheme"
	"fairnet/topology"
	"fairnet/units"
)

// pose takes from the state what the optimum depends on. The function that it gives fills in the epoch's
// optimal rates and loads, and may run while the state moves on.
func (p *Plan) pose(epoch *Epoch, state *topology.State) (solve func()) {
	problem, shares := p.problem(epoch, state)
	if !epoch.Varying {
		return func() {
			p.solveMoment(epoch, problem, shares, meanCapacities(epoch), 1, nil)
			p.addLoads(epoch, shares)
		}
	}
	for _, share := range shares {
		if share.Voice.Talk > 0 {
			share.silent = p.ControlRate(epoch, share)
		}
	}
	return func() {
		p.solveVarying(epoch, problem, shares)
		p.addLoads(epoch, shares)
	}
}

func meanCapacities(epoch *Epoch) []units.Rate {
	capacities := make([]units.Rate, len(epoch.Ports))
	for id := range capacities {
		capacities[id] = epoch.Ports[id].Capacity(epoch.Start, epoch.SolvedTo)
	}
	return capacities
}

func (p *Plan) solveVarying(epoch *Epoch, problem solver.Problem, shares []*Share) {
	varying := p.variationOf(epoch, shares)
	moments := varying.moments(max(momentBudget/(len(shares)+len(epoch.Ports)+solveOverhead), fewestMoments))
	traced, turns := make([][]units.Rate, len(varying.traced)), make([]spec.Turns, len(shares))
	for i, port := range varying.traced {
		traced[i] = varying.capacities(port, moments)
	}
	for i, share := range shares {
		share.curve, turns[i] = &curve{moments, make([]units.Rate, len(moments.ends))}, share.Voice.Turns(epoch.Network)
	}
	// talking holds each flow as it is while it talks.
	talking, capacities, held := slices.Clone(problem.Flows), meanCapacities(epoch), holds{}
	for moment := range moments.ends {
		at, part := moments.instant(moment), units.Rate(1)
		for i := range turns {
			turns[i].Reach(at)
			if problem.Flows[i] = talking[i]; !turns[i].Talking {
				problem.Flows[i].Min, problem.Flows[i].Peak = 0, 0
			}
		}
		for i, port := range varying.traced {
			capacities[port.id] = traced[i][moment]
		}
		if from, to := moments.span(moment); epoch.SolvedTo > epoch.Start {
			part = units.Rate(to-from) / units.Rate(epoch.SolvedTo-epoch.Start)
		}
		for i, found := range p.solveMoment(epoch, problem, shares, capacities, part, held) {
			shares[i].curve.rates[moment] = found.Rate
		}
	}
}

// solveMoment adds to the flows' optima that of some part of the epoch, and returns it.
func (p *Plan) solveMoment(epoch *Epoch, problem solver.Problem, shares []*Share, capacities []units.Rate, part units.Rate, held holds) []solver.Share {
	p.setPorts(&problem, shares, epoch, capacities)
	solution := solver.Solve(problem)
	if p.Objective.Step > 0 {
		for i, share := range shares {
			share.Unstepped += solution.Flows[i].Rate * part
		}
		solution = p.solveInSteps(problem, shares)
	}
	epoch.Shape = scheme.Shape{Rates: solution.Rates, Levels: solution.Levels}
	for i, share := range shares {
		found := solution.Flows[i]
		share.Optimal += found.Rate * part
		now := hold{share, found.LimitedBy, p.bottleneck(share, found.Bottleneck)}
		if !epoch.Varying || held.prevails(now, float64(part)) {
			share.LimitedBy, share.Bottleneck = now.limit, now.port
		}
	}
	return solution.Flows
}

func (p *Plan) addLoads(epoch *Epoch, shares []*Share) {
	for _, share := range shares {
		back := share.Optimal * units.Rate(p.feedbackShare(share))
		for _, port := range share.Path {
			epoch.Ports[port].Load += share.Optimal
			epoch.Ports[port.Reverse()].Load += back
		}
	}
}

// hold is what limits a flow in one moment.
type hold struct {
	share *Share
	limit result.Limit
	port  topology.PortID
}

// holds has the part of the epoch for which each has lasted.
type holds map[hold]float64

// prevails counts a hold, and says whether it is now the one to name: the longest. A flow's own peak, and
// so a talker's pause, counts for nothing, since a flow that a port holds at times stays below its peak on average.
func (h holds) prevails(now hold, part float64) bool {
	if now.limit != result.ByPeak {
		h[now] += part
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

// setPorts gives the solver's ports their capacities, and the objective's rule for when they are full.
func (p *Plan) setPorts(problem *solver.Problem, shares []*Share, epoch *Epoch, capacities []units.Rate) {
	level := p.Objective.Level
	for id, capacity := range capacities {
		if level == nil {
			capacity *= units.Rate(epoch.Ports[id].Link.Utilization)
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
