package conformance

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"fairnet/internal/run/virtual"
	"fairnet/internal/scenario/plan"
	"fairnet/internal/schemes/registry"
	"fairnet/internal/view/phrase"
	"fairnet/result"
	"fairnet/scheme"
	"fairnet/topology"
	"fairnet/units"
)

// runaway is 20 times the fastest link of any random network. A source that is allowed more is far from
// any fair rate, and the virtual clock would take minutes over its packets.
const runaway units.Rate = 240e6

// player is how scenarios are run.
type player struct {
	schemes   registry.Registry
	overrides topology.Overrides
	// ceiling is the most that a source may be allowed.
	ceiling units.Rate
	onPort  func(scheme.Port)
}

// play runs a scenario, and checks what must hold for any scheme under any fault.
func (how player) play(ctx context.Context, scenario string) (*result.Recording, *finding) {
	p, err := plan.Parse(how.schemes, "scenario.yaml", []byte(scenario), how.overrides)
	if err != nil {
		return nil, &finding{kind: refused, text: "The scenario was refused: " + err.Error()}
	}
	if p.Scheme.Signal == scheme.Acknowledged {
		how.ceiling = units.Unlimited // A window's rate is only reported.
	}
	p.Prepare()
	running, err := virtual.Start(p, virtual.Options{OnPort: how.onPort, Ceiling: how.ceiling})
	if err != nil {
		return nil, &finding{kind: crashed, text: "The run did not start: " + err.Error()}
	}
	select {
	case <-ctx.Done():
	case <-running.Done():
	}
	recording, err := running.Stop()
	if above, is := errors.AsType[virtual.AboveCeiling](err); is {
		name := p.Scenario.Flows[above.Flow].Name
		return nil, &finding{kind: badRate, flow: name, at: justBefore(time.Duration(above.At)),
			text: fmt.Sprintf("At %v flow %s was allowed %v, which is over 20 times what any link can carry.", above.At, name, above.Allowed)}
	}
	if err != nil {
		found := &finding{kind: crashed, text: "The run ended early: " + err.Error()}
		if epochs := recording.Summary.Epochs; len(epochs) > 0 {
			found.at = justBefore(epochs[len(epochs)-1].End.Duration())
		}
		return nil, found
	}
	return recording, unsoundness(recording)
}

// justBefore leaves a packet time to make the trip that ends at the given instant.
func justBefore(at time.Duration) time.Duration { return max(at-100*time.Millisecond, 0) }

func unsoundness(recording *result.Recording) *finding {
	usable := func(rate units.Rate) bool { return rate >= 0 && rate.Finite() }
	for _, flow := range recording.Flows {
		for _, step := range flow.Allowed {
			if !usable(step.Rate) {
				return &finding{kind: badRate, flow: flow.Name, at: justBefore(time.Duration(step.At)),
					text: fmt.Sprintf("At %v flow %s was allowed %g bit/s.", step.At, flow.Name, float64(step.Rate))}
			}
		}
	}
	for _, port := range recording.Ports {
		for _, point := range port.Points {
			if !usable(point.Advertised) {
				return &finding{kind: badFigure, at: justBefore(time.Duration(point.At)),
					text: fmt.Sprintf("Port %s advertised %g bit/s at %v.", port.Name, float64(point.Advertised), point.At)}
			}
		}
	}
	for _, epoch := range recording.Summary.Epochs {
		for _, name := range slices.Sorted(maps.Keys(epoch.Ports)) {
			state := epoch.Ports[name].State
			for _, key := range slices.Sorted(maps.Keys(state)) {
				if math.IsNaN(state[key]) || math.IsInf(state[key], 0) {
					return &finding{kind: badFigure, at: justBefore(epoch.End.Duration()),
						text: fmt.Sprintf("Port %s reported %s = %g at %s.", name, key, state[key], phrase.Time(epoch.End))}
				}
			}
		}
	}
	switch packets := recording.Summary.Packets; {
	case packets.Rejected > packets.Dropped.Corrupt:
		return &finding{kind: badPackets, text: fmt.Sprintf("The next hop rejected %s. It does so when a header has a rate that is negative or not a number.",
			phrase.Count(packets.Rejected-packets.Dropped.Corrupt, "packet"))}
	case packets.Unaccounted != 0:
		return &finding{kind: badPackets, text: "The packets do not balance: " + phrase.Packets(packets)}
	}
	return nil
}
