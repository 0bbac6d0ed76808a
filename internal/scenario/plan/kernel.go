package plan

import (
	"fmt"

	"fairnet/internal/schemes/kerneltcp"
	"fairnet/internal/spec"
	"fairnet/topology"
)

// kernelUse is the first place at which a scenario asks for the kernel's TCP with some settings.
type kernelUse struct {
	settings kerneltcp.Settings
	place    topology.Place
	subject  string
}

// UsesKernel reports whether any flow has run, or will run, the kernel's TCP.
func (p *Plan) UsesKernel() bool {
	return p.Uses(kerneltcp.Is)
}

// CheckKernel asks a machine about each use that the scenario makes of the kernel's TCP. A refusal is topology.Problems.
func (p *Plan) CheckKernel(check func(kerneltcp.Settings) error) error {
	for _, use := range p.kernelUses {
		if err := check(use.settings); err != nil {
			return topology.Problems{{Place: use.place, Message: fmt.Sprintf("%s: %v", use.subject, err)}}
		}
	}
	return nil
}

func (p *Plan) noteKernelUse(algorithm *Algorithm, place topology.Place, subject string) {
	settings := kerneltcp.SettingsOf(algorithm.Values)
	for _, use := range p.kernelUses {
		if use.settings == settings {
			return
		}
	}
	p.kernelUses = append(p.kernelUses, kernelUse{settings, place, subject})
}

// refuseForKernel refuses the keys that say what a flow sends, or when, since the kernel decides that.
func (p *Plan) refuseForKernel(flow *spec.Flow, refuse func(key, reason string)) {
	for _, key := range []struct {
		name string
		set  bool
	}{
		{"initial", flow.Initial > flow.Min},
		{"cheat", flow.Cheat != 1},
		{"packet_sizes", flow.Sizes.Kind != spec.FixedSizes},
		{"traffic", flow.Voice.Talk > 0},
		{"pacing", flow.Pacing == spec.PoissonPacing},
		{"control_interval", flow.ControlInterval > 0},
		{"tunnel", flow.Tunnel},
	} {
		if key.set {
			refuse(key.name, "the kernel's TCP decides for itself what it sends; remove the key, or use another algorithm")
		}
	}
	if p.Scenario.Network.PacketSize < smallestMTU {
		refuse("algorithm", fmt.Sprintf("packet_size is the MTU of the kernel's TCP; raise it to at least %d", smallestMTU))
	}
}
