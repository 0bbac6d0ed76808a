package run

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"fairnet/internal/core/config"
	"fairnet/internal/run/virtual"
	"fairnet/internal/scenario/plan"
	"fairnet/internal/schemes/kerneltcp"
	"fairnet/internal/text/suggest"
	"fairnet/topology"
	"fairnet/units"
	"fairnet/wire"
)

// Follow has a plan's runs report the steps of the flow that follow names. For a workload, it picks the
// first transfer that starts in time. It returns the name of the algorithm that the flow runs.
func Follow(ctx context.Context, p *plan.Plan, follow config.Follow) (algorithm string, err error) {
	flows := p.Scenario.Flows
	named := func(flow topology.Flow) bool {
		return flow.Name == follow.Name || flow.Settings.Transfers != nil && flow.Settings.Transfers.Name == follow.Name
	}
	id := slices.IndexFunc(flows, named)
	if id < 0 {
		return "", unknownFlow(p.Scenario, follow.Name)
	}
	settings, quoted := &flows[id].Settings, units.Quote(follow.Name)
	descriptor := p.AlgorithmOf(settings).Scheme
	switch {
	case kerneltcp.Is(descriptor):
		return "", fmt.Errorf("flow %s runs the kernel's TCP, which keeps its reasons to itself; explain the model reno or cubic instead", quoted)
	case settings.Transfers == nil:
		follow.Flow = wire.FlowID(id)
	case p.Uses(kerneltcp.Is):
		return "", errors.New("a transfer cannot be explained beside the kernel's TCP; use the model reno or cubic in its place")
	default:
		if follow.Flow, err = findTransfer(ctx, p, named, follow.From, settings.Transfers.Arrivals > 0); err != nil {
			return "", fmt.Errorf("%s %w", quoted, err)
		}
	}
	p.Follow = &follow
	return descriptor.Name, nil
}

// findTransfer learns a transfer's number, which is all that ports know it by, from a rehearsal.
func findTransfer(ctx context.Context, p *plan.Plan, named func(topology.Flow) bool, from units.Time, workload bool) (number wire.FlowID, err error) {
	starts, err := virtual.Starts(ctx, p)
	if err != nil {
		return 0, err
	}
	for transfer := range starts {
		if transfer.At > from && number != 0 {
			break
		}
		if named(p.Scenario.Flows[transfer.Carrier]) && (!workload || transfer.At >= from) {
			if number = transfer.Flow; transfer.At >= from {
				break
			}
		}
	}
	if number == 0 {
		return 0, errors.Join(fmt.Errorf("starts no transfer from %v on", from), ctx.Err())
	}
	return number, nil
}

func unknownFlow(scenario *topology.Scenario, name string) error {
	const mostListed = 12
	var names []string
	for _, flow := range scenario.Flows {
		if flow.Settings.Transfers != nil {
			flow.Name = flow.Settings.Transfers.Name
		}
		names = append(names, flow.Name)
	}
	names = slices.Compact(names)
	hint := suggest.HintOr(name, names, "`fairnet solve` lists the flows")
	if len(names) > 0 && len(names) <= mostListed {
		hint = suggest.Hint(name, names)
	}
	return fmt.Errorf("the scenario has no flow %s; %s", units.Quote(name), hint)
}
