package plan

import (
	"cmp"

	"fairnet/internal/schemes/registry"
	"fairnet/internal/spec"
	"fairnet/scheme"
	"fairnet/units"
)

// Algorithm is what one flow runs, which is the scenario's algorithm unless the flow has its own.
type Algorithm struct {
	registry.Algorithm
	// Tolerance is how near its fair rate the flow must come to count as settled.
	Tolerance units.Fraction
	// Yielding says that the flow follows the scheme, in an epoch in which that gives way to other flows.
	Yielding bool
	// fault says why a flow cannot have it. The other fields are then the scenario's.
	fault error
}

// ByDelivery says that the flow's delivered rate is judged, not its allowed one.
func (a *Algorithm) ByDelivery() bool { return a.Own != "" || a.Yielding || a.Scheme.Judge.ByDelivery }

// heedless says that the flow may fill a link, whatever its utilization: it has no port half, or a window.
func (a *Algorithm) heedless() bool {
	return a.Scheme.Standalone || a.Scheme.Signal == scheme.Acknowledged
}

// AlgorithmOf is the algorithm that a flow runs.
func (p *Plan) AlgorithmOf(flow *spec.Flow) *Algorithm {
	if flow.Algorithm == "" {
		return p.common
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.own[flow.Algorithm] == nil {
		if found, err := p.Schemes.FindOwn(flow.Algorithm, p.Scenario.Network); err != nil {
			p.own[flow.Algorithm] = &Algorithm{Algorithm: p.common.Algorithm, Tolerance: p.Tolerance, fault: err}
		} else {
			p.own[flow.Algorithm] = &Algorithm{Algorithm: found, Tolerance: p.toleranceOf(found.Scheme)}
		}
	}
	return p.own[flow.Algorithm]
}

const defaultTolerance = 0.01

func (p *Plan) toleranceOf(descriptor *scheme.Descriptor) units.Fraction {
	return cmp.Or(p.Scenario.Tolerance, descriptor.Judge.Tolerance, defaultTolerance)
}

// Uses reports whether the scenario's scheme, or any that a flow has had or will have, is of some kind.
func (p *Plan) Uses(is func(*scheme.Descriptor) bool) bool {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	for _, algorithm := range p.own {
		if is(algorithm.Scheme) {
			return true
		}
	}
	return is(p.Scheme)
}
