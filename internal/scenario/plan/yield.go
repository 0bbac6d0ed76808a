package plan

import (
	"slices"

	"fairnet/internal/scenario/solver"
	"fairnet/result"
	"fairnet/scheme"
	"fairnet/topology"
	"fairnet/units"
)

// judgeYielding has the scheme's flows judged by what they receive, if any of them crosses a port that
// yields to another flow. The port measures that flow, so the allowed rates move with every packet of it,
// and the other flows' with them.
func (p *Plan) judgeYielding(epoch *Epoch) {
	yields := map[topology.PortID]bool{}
	for i := range epoch.Flows {
		if share := &epoch.Flows[i]; share.Algorithm.Own != "" {
			for _, out := range share.Path {
				yields[out], yields[out.Reverse()] = epoch.Ports[out].Link.Yield, epoch.Ports[out.Reverse()].Link.Yield
			}
		}
	}
	follows := func(share Share) bool {
		return share.Algorithm.Own == "" && slices.ContainsFunc(share.Path, func(id topology.PortID) bool { return yields[id] })
	}
	if len(yields) == 0 || p.Scheme.Standalone || !slices.ContainsFunc(epoch.Flows, follows) {
		return
	}
	yielding := *p.common
	if yielding.Yielding = true; p.Scenario.Tolerance == 0 {
		yielding.Tolerance = max(yielding.Tolerance, result.ReachTolerance)
	}
	for i := range epoch.Flows {
		if share := &epoch.Flows[i]; share.Algorithm.Own == "" {
			share.Algorithm = &yielding
		}
	}
}

// portLoads is what an objective knows of each port before the filling. A port that yields gives up the peaks
// of the outside flows that ask for less than an equal share.
func portLoads(problem *solver.Problem, shares []*Share, epoch *Epoch) []scheme.PortLoad {
	weights := make([]float64, len(epoch.Ports))
	for _, flow := range problem.Flows {
		for _, id := range flow.Path {
			if flow.Peak > 0 {
				weights[id] += flow.Weight
			}
		}
	}
	ruled, taken := slices.Clone(weights), make([]units.Fraction, len(epoch.Ports))
	for i, flow := range problem.Flows {
		if shares[i].Algorithm.Own == "" || flow.Peak == 0 {
			continue
		}
		for _, id := range flow.Path {
			link, part := &epoch.Ports[id].Link, units.Fraction(flow.Peak/problem.Ports[id].Capacity)
			if link.Yield && float64(part)*weights[id] < float64(link.Utilization) {
				ruled[id], taken[id] = ruled[id]-flow.Weight, taken[id]+part
			}
		}
	}
	loads := make([]scheme.PortLoad, len(epoch.Ports))
	for id := range loads {
		capacity := scheme.Capacity{Raw: problem.Ports[id].Capacity, Utilization: epoch.Ports[id].Link.Utilization}
		if loads[id] = (scheme.PortLoad{Capacity: capacity, Weight: weights[id]}); ruled[id] > 0 {
			loads[id].Weight, loads[id].Yielded = ruled[id], taken[id]
		}
	}
	return loads
}
