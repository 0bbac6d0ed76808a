package judge

import (
	"fmt"

	"fairnet/internal/scenario/plan"
	"fairnet/internal/version"
	"fairnet/result"
	"fairnet/topology"
	"fairnet/units"
)

// Solve is the summary of a plan that has not been run. It warns of the first epoch whose optimum is an estimate.
func Solve(p *plan.Plan) (solved *result.Summary, warnings []string) {
	summary := heading(p)
	for epoch := range p.Epochs() {
		described := describe(p, epoch)
		described.BoundLoops = p.Bound(epoch, 0)
		summary.Epochs = append(summary.Epochs, described)
		if doubt := epoch.Estimated(); doubt != "" && warnings == nil {
			warnings = []string{fmt.Sprintf("from %v, %s", epoch.Start, doubt)}
		}
	}
	return &summary, warnings
}

func heading(p *plan.Plan) result.Summary {
	return result.Summary{
		Format: result.Format, Version: version.String(), Scenario: p.Scenario.Name,
		Algorithm: p.Scheme.Name, Parameters: p.Parameters(), Epochs: []result.Epoch{},
	}
}

// describe is the part of an epoch's summary that needs no run.
func describe(p *plan.Plan, epoch *plan.Epoch) result.Epoch {
	scenario := p.Scenario
	out := result.Epoch{
		Start: epoch.Start.Seconds(), End: epoch.End.Seconds(), Changes: epoch.Changes,
		Flows: make(map[string]result.EpochFlow, len(epoch.Flows)), FlowOrder: make([]string, len(epoch.Flows)),
		Ports: make(map[string]result.EpochPort, len(epoch.Ports)),
	}
	for i, share := range epoch.Flows {
		flow := result.EpochFlow{Optimal: share.Optimal, Unstepped: share.Unstepped, LimitedBy: share.LimitedBy, Tunnel: share.Tunnel}
		flow.Path, flow.Sinks = describeWay(scenario, &share)
		flow.ControlInterval = units.SecondsOf(share.ControlInterval)
		if own := share.Algorithm; own.Own != "" || own.Yielding {
			flow.Algorithm, flow.Tolerance = string(own.Own), own.Tolerance
		}
		if share.Bottleneck >= 0 {
			flow.Bottleneck = &scenario.Ports[share.Bottleneck].Name
		}
		out.Flows[share.Name], out.FlowOrder[i] = flow, share.Name
	}
	for id := range epoch.Ports {
		port, capacity := &scenario.Ports[id], epoch.Ports[id].Capacity(epoch.Start, epoch.End)
		out.Ports[port.Name] = result.EpochPort{
			From: scenario.Switches[port.From].Name, To: scenario.Switches[port.To].Name,
			Capacity: capacity, Down: epoch.Ports[id].Down, Load: partOf(epoch.Ports[id].Load, capacity),
			Delay: units.SecondsOf(epoch.Ports[id].Delay(epoch.Start, epoch.End)), Loss: epoch.Ports[id].Loss(epoch.Start, epoch.End),
			Discipline: string(epoch.Ports[id].Link.Discipline.Name),
			FaultsOn:   string(epoch.Ports[id].Link.FaultsOn), Parameters: p.OwnParameters(&epoch.Ports[id].Link),
		}
	}
	for id, state := range epoch.Switches {
		if state == topology.Running {
			continue
		}
		if out.Switches == nil {
			out.Switches = map[string]string{}
		}
		out.Switches[scenario.Switches[id].Name] = string(state)
	}
	return out
}

func switchNames(scenario *topology.Scenario, path []topology.PortID) []string {
	names := make([]string, 0, len(path)+1)
	for hop, id := range path {
		if hop == 0 {
			names = append(names, scenario.Switches[scenario.Ports[id].From].Name)
		}
		names = append(names, scenario.Switches[scenario.Ports[id].To].Name)
	}
	return names
}

func partOf(rate, capacity units.Rate) units.Fraction {
	if capacity == 0 {
		return 0
	}
	return units.Fraction(rate / capacity)
}
