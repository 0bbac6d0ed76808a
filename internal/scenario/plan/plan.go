// Package plan joins a scenario to its scheme. It owns what needs both, or the whole network: the
// checks, each epoch's optimum, and the daemons' configs.
package plan

import (
	"encoding/json"
	"errors"
	"fmt"
	"sync"

	"fairnet/internal/core/config"
	"fairnet/internal/schemes/kerneltcp"
	"fairnet/internal/schemes/registry"
	"fairnet/internal/spec"
	"fairnet/internal/spec/trace"
	"fairnet/scheme"
	"fairnet/topology"
	"fairnet/units"
	"fairnet/wire"
)

// Plan is a scenario that its scheme can run.
type Plan struct {
	Scenario *topology.Scenario
	// Schemes has the algorithms that the scenario and its flows may name, and Scheme is the scenario's.
	Schemes   registry.Registry
	Scheme    *scheme.Descriptor
	Values    scheme.Values
	Objective scheme.Objective
	Tolerance units.Fraction
	// Follow, if it is set before a run starts, has the run report the steps of some packets.
	Follow *config.Follow

	// common is the scenario's algorithm, and own holds those of single flows.
	common *Algorithm
	own    map[spec.Algorithm]*Algorithm
	// coarse holds each trace as the optimum sees it.
	coarse map[*trace.Trace]*trace.Trace
	mutex  sync.Mutex
	// initial is the state before any event.
	initial *topology.State
	// labels has one for each link.
	labels []wire.Label
	// kernelUses is filled as the plan is made.
	kernelUses []kernelUse
	// scrambles says that the scenario has such an event.
	scrambles bool
	// schemeWarnings are those of a script.
	schemeWarnings []string
	// solved holds every epoch, after Prepare.
	solved []*Epoch
}

// Load reads a scenario file or a built-in example. Bad input is topology.Problems, all at once.
func Load(schemes registry.Registry, fileOrExample string, overrides topology.Overrides) (*Plan, error) {
	scenario, err := topology.Load(fileOrExample, overrides)
	return join(schemes, scenario, err)
}

// Parse is Load for a scenario in memory.
func Parse(schemes registry.Registry, name string, data []byte, overrides topology.Overrides) (*Plan, error) {
	scenario, err := topology.Parse(name, data, overrides)
	return join(schemes, scenario, err)
}

func join(schemes registry.Registry, scenario *topology.Scenario, err error) (*Plan, error) {
	var problems topology.Problems
	if err != nil && (scenario == nil || !errors.As(err, &problems)) {
		return nil, err
	}
	algorithm := scenario.Algorithm
	if spec.IsScript(algorithm.Name) && scenario.AlgorithmScript() == "" {
		return nil, problems // One of them says why it could not be read.
	}
	descriptor, warnings, err := schemes.Resolve(algorithm.Name, scenario.AlgorithmScript())
	if inScript := scriptProblems(err); inScript != nil {
		return nil, append(problems, inScript...)
	} else if err != nil {
		return nil, append(problems, topology.Problem{Place: algorithm.Place, Message: err.Error()})
	}
	labels, found := labelLinks(scenario)
	problems = append(problems, found...)
	p := &Plan{
		Scenario: scenario, Schemes: schemes, Scheme: descriptor, Values: descriptor.Defaults(), own: map[spec.Algorithm]*Algorithm{},
		initial: topology.NewState(scenario), labels: labels, schemeWarnings: warnings,
	}
	p.initial.Recycle()
	p.Tolerance = p.toleranceOf(descriptor)
	p.common = &Algorithm{Algorithm: registry.Algorithm{Scheme: descriptor, Values: p.Values}, Tolerance: p.Tolerance}
	for _, parameter := range algorithm.Parameters {
		if err := descriptor.Set(p.Values, parameter.Key, parameter.Value); err != nil {
			problems = append(problems, topology.Problem{Place: parameter.Place, Message: err.Error()})
		}
	}
	if kerneltcp.Is(descriptor) {
		p.noteKernelUse(p.common, algorithm.Place, algorithm.Name)
	}
	facts, found := p.check(p.initial, scenario.Events, true)
	problems = append(problems, found...)
	if descriptor.CheckParameters != nil {
		if err := descriptor.CheckParameters(p.Values, facts); err != nil {
			problems = append(problems, topology.Problem{Place: algorithm.Place, Message: fmt.Sprintf("%s: %v", algorithm.Name, err)})
		}
	}
	if scenario.Network.Police && descriptor.Granted == nil {
		problems = append(problems, topology.Problem{Place: algorithm.Place, Message: fmt.Sprintf(
			"police: %s grants no explicit rate to hold a flow to; remove the key, or use %s",
			algorithm.Name, p.schemesWith(func(d *scheme.Descriptor) bool { return d.Granted != nil }))})
	}
	if len(problems) > 0 {
		return nil, problems
	}
	p.Objective = registry.Objective(descriptor, p.Values)
	return p, nil
}

// Parameters is those that the user set, for the summary.
func (p *Plan) Parameters() map[string]json.RawMessage {
	var names []string
	for _, parameter := range p.Scenario.Algorithm.Parameters {
		names = append(names, parameter.Key)
	}
	return p.asJSON(p.Values, names)
}

// HeaderSize is the length of the header of a flow's data or control packets.
func (p *Plan) HeaderSize(algorithm *Algorithm, path []topology.PortID, weight float64, control bool) units.Size {
	size := units.Size(wire.FixedSize + len(path) + registry.Extra(algorithm.Scheme, len(path), control))
	if algorithm.HeaderWeight(weight) != 0 {
		size += wire.WeightSize
	}
	for _, port := range path {
		if p.labels[port/2] > 0xff {
			return size + units.Size(len(path))
		}
	}
	return size
}
