// Package spare offers each flow the fastest flow's rate, plus an equal part of what is spare.
package spare

import (
	"math/rand/v2"
	"time"

	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

// Scheme is the descriptor for the registry.
var Scheme = &scheme.Descriptor{
	Name:    "spare",
	Summary: "the fastest flow's rate, plus an equal part of the spare capacity",
	Parameters: []scheme.Parameter{
		{Name: "gain", Kind: scheme.Float, Default: "1", Max: 1, Help: "how much of the spare capacity to offer"},
	},
	Signal: scheme.ResourceManagement,
	NewPort: func(config scheme.PortConfig) scheme.Port {
		return &port{capacity: config.Capacity.Usable(), gain: units.Rate(config.Values.Float("gain"))}
	},
	NewSource: func(config scheme.SourceConfig) scheme.Source {
		return &source{peak: config.Demand.Peak, allowed: config.Demand.Initial}
	},
	Promises: scheme.Promises{Converges: 1, Recovers: true, Within: 3 * time.Second},
}

type port struct {
	capacity, gain units.Rate
	rates          scheme.Table[units.Rate]
	offer          units.Rate
}

// Forward records the rate in a control packet, and lowers the packet's explicit rate to the offer.
func (p *port) Forward(packet scheme.Packet) {
	if !packet.Control {
		return
	}
	rate, _ := p.rates.Ensure(packet.Flow)
	*rate = min(packet.Current, p.capacity)

	spare, fastest := p.capacity, units.Rate(0)
	for _, rate := range p.rates.All() {
		spare, fastest = spare-*rate, max(fastest, *rate)
	}
	flows := units.Rate(p.rates.Len())
	p.offer = max(fastest+p.gain*spare/flows, p.capacity/flows)
	packet.Explicit = min(packet.Explicit, p.offer)
}

func (p *port) Forget(flow wire.FlowID) { p.rates.Delete(flow) }

func (p *port) SetCapacity(capacity scheme.Capacity) { p.capacity = capacity.Usable() }

func (p *port) Scramble(random *rand.Rand, flows []wire.FlowID) {
	for _, flow := range flows {
		rate, _ := p.rates.Ensure(flow)
		*rate = p.capacity * units.Rate(random.Float64())
	}
}

func (p *port) State(int) scheme.State {
	return scheme.State{Advertised: p.offer, Known: p.rates.Len()}
}

type source struct{ peak, allowed units.Rate }

func (s *source) Stamp(packet scheme.Packet) { packet.Current, packet.Explicit = s.allowed, s.peak }

func (s *source) Feedback(answer scheme.Packet, _ time.Duration) {
	if answer.Explicit.Finite() {
		s.allowed = min(answer.Explicit, s.peak)
	}
}

func (s *source) SetDemand(demand scheme.Demand, _ units.Time) {
	s.peak, s.allowed = demand.Peak, min(s.allowed, demand.Peak)
}

func (s *source) Allowed() units.Rate { return s.allowed }
