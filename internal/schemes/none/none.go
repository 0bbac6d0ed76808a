// Package none is the baseline: no control at all. Each source sends at its peak, or else at the
// capacity of its first link, and the queues drop what does not fit.
package none

import (
	"math/rand/v2"
	"time"

	"fairnet/internal/schemes/reason"
	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

// Scheme is the descriptor for the registry.
var Scheme = &scheme.Descriptor{
	Name:    "none",
	Summary: "no control: each source sends at its peak, or at its first link's capacity",
	NewPort: func(config scheme.PortConfig) scheme.Port { return &port{config.Capacity} },
	NewSource: func(config scheme.SourceConfig) scheme.Source {
		return &source{peak: config.Demand.Peak, lineRate: config.LineRate}
	},
	OpenLoop:   true,
	Standalone: true,
	Merge:      func(_, _ *wire.Header) {},
	Judge:      scheme.Judge{ByDelivery: true, Tolerance: 0.1},
}

type port struct{ capacity scheme.Capacity }

func (*port) Forward(packet scheme.Packet) {
	reason.Say(packet, "There is no control, so the port only queues the packet.")
}

func (*port) Forget(wire.FlowID)                     {}
func (*port) Scramble(*rand.Rand, []wire.FlowID)     {}
func (p *port) SetCapacity(capacity scheme.Capacity) { p.capacity = capacity }
func (p *port) State(int) scheme.State               { return scheme.State{Advertised: p.capacity.Raw} }

type source struct{ peak, lineRate units.Rate }

func (s *source) Stamp(packet scheme.Packet) {
	if packet.Explain != nil {
		packet.Explain("With no control, the source asks for nothing. It sends at %v: its peak if it has one, or else its first link's capacity.", s.Allowed())
	}
}

func (*source) Feedback(answer scheme.Packet, roundTrip time.Duration) {
	if answer.Explain != nil {
		answer.Explain("With no control, the answer only measures the round trip, which is %v.", roundTrip)
	}
}

func (s *source) SetDemand(demand scheme.Demand, _ units.Time) { s.peak = demand.Peak }

func (s *source) Allowed() units.Rate {
	if s.peak.Finite() {
		return s.peak
	}
	return s.lineRate
}
