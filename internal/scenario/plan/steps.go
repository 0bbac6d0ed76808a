package plan

import (
	"fmt"
	"slices"

	"fairnet/internal/scenario/solver"
	"fairnet/result"
	"fairnet/units"
)

// solveInSteps solves under the objective's Step. A flow with an algorithm of its own keeps its peak.
func (p *Plan) solveInSteps(problem solver.Problem, shares []*Share) solver.Solution {
	problem.Flows = slices.Clone(problem.Flows)
	for i, share := range shares {
		if flow := &problem.Flows[i]; share.Algorithm.Own == "" {
			weight := units.Rate(flow.Weight)
			flow.Peak = min((flow.Peak/weight).Truncate(p.Objective.Step)*weight, flow.Peak)
		}
	}
	return solver.SolveInSteps(problem, p.Objective.Step)
}

// warnOfSteps finds a flow that a step leaves with nothing, and transfers that it could stop for good.
func (p *Plan) warnOfSteps(epoch *Epoch, warn func(topic, message string)) {
	step := p.Objective.Step
	if step == 0 {
		return
	}
	for i := range epoch.Flows {
		if share := &epoch.Flows[i]; share.Optimal == 0 && share.Unstepped > 0 {
			warn("step", fmt.Sprintf("from %v, flow %q gets nothing, since its share of %v is too small for steps of %v; choose a smaller step",
				epoch.Start, share.Name, share.Unstepped, step*units.Rate(share.Demand.Weight)))
			break
		}
	}
	for i := range epoch.Carriers {
		if carrier := &epoch.Carriers[i]; carrier.LimitedBy != result.ByBreak && carrier.Algorithm.Own == "" {
			p.warnOfSteppedTransfers(epoch, carrier, warn)
		}
	}
}

// crowdOfTransfers is more than a port that is not overloaded is likely to hold at once.
const crowdOfTransfers = 100

func (p *Plan) warnOfSteppedTransfers(epoch *Epoch, carrier *Carrier, warn func(topic, message string)) {
	step := p.Objective.Step * units.Rate(carrier.Demand.Weight)
	if carrier.Demand.Peak < step {
		warn("step", fmt.Sprintf("the peak of %q is less than one step of %v, so it gets nothing; choose a smaller step", carrier.Transfers.Name, step))
	}
	for _, id := range carrier.Path {
		if room := epoch.Ports[id].Link.Usable() / step; room < 1 || room < crowdOfTransfers && carrier.Transfers.Arrivals > 0 {
			warn("stepped transfers", fmt.Sprintf("port %s has room for %d steps of %v, so more transfers than that at once all get nothing, "+
				"and never finish; choose a smaller step", p.Scenario.Ports[id].Name, int(room), step))
			return
		}
	}
}
