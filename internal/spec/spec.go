// Package spec owns the checked settings of a link, a flow and a network: the vocabulary that
// scenario files and daemon configs share.
package spec

import (
	"cmp"
	"time"

	"fairnet/units"
)

// Network holds the settings that every port and host must agree on.
type Network struct {
	Seed            uint64        `yaml:"seed"`
	PacketSize      units.Size    `yaml:"packet_size"`
	FeedbackEvery   int           `yaml:"feedback_every"`
	FeedbackSize    units.Size    `yaml:"feedback_size"`
	ControlInterval time.Duration `yaml:"control_interval"`
	FlowTimeout     time.Duration `yaml:"flow_timeout"`
	Police          bool          `yaml:"police,omitempty"`
}

// DefaultNetwork is what a file gets for the keys that it leaves out.
func DefaultNetwork() Network {
	return Network{
		Seed: 1, PacketSize: 1200, FeedbackEvery: 10, FeedbackSize: 120,
		ControlInterval: 20 * time.Millisecond, FlowTimeout: time.Second,
	}
}

// Demand is what a flow asks of the network. The zero Demand asks for nothing.
type Demand struct {
	Min     units.Rate `yaml:"min,omitempty"`
	Peak    units.Rate `yaml:"peak"`
	Weight  float64    `yaml:"weight"`
	Initial units.Rate `yaml:"initial,omitempty"`
}

// Flow is how a source behaves.
type Flow struct {
	Demand `yaml:",inline"`
	// Algorithm is empty for a flow that follows the scenario's.
	Algorithm Algorithm `yaml:"algorithm,omitempty"`
	Cheat     float64   `yaml:"cheat"`
	Voice     Voice     `yaml:"voice,omitempty"`
	Sizes     Sizes     `yaml:"sizes,omitempty"`
	Pacing    Pacing    `yaml:"pacing,omitempty"`
	Tunnel    bool      `yaml:"tunnel,omitempty"`
	// ControlInterval is 0 for a flow that keeps to the network's.
	ControlInterval time.Duration `yaml:"control_interval,omitempty"`
	// TunnelQueue makes a tunnel's queue a plain one of that size. The zero Amount leaves it automatic.
	TunnelQueue Amount `yaml:"tunnel_queue,omitempty"`
	// Transfers is nil unless the flow is a carrier.
	Transfers *Transfers `yaml:"transfers,omitempty"`
}

// ControlIntervalOf is a flow's own control interval, or else the network's.
func (n *Network) ControlIntervalOf(flow *Flow) time.Duration {
	return cmp.Or(flow.ControlInterval, n.ControlInterval)
}

// Algorithm is a flow's own algorithm with its parameters, written NAME:key=value….
type Algorithm string

// Voice makes a flow talk in turn with its partner. Both draw the same spurts from Pair, and the
// one that Opens talks first. A Talk of 0 means always on.
type Voice struct {
	Talk  time.Duration `yaml:"talk"`
	Pair  uint64        `yaml:"pair"`
	Opens bool          `yaml:"opens,omitempty"`
}

// Pacing is how a flow spaces its packets. Anything but PoissonPacing is even.
type Pacing string

// The kinds of pacing.
const (
	EvenPacing    Pacing = "even"
	PoissonPacing Pacing = "poisson"
)

// SizeKind names a distribution of packet sizes.
type SizeKind string

// The distributions of packet sizes.
const (
	FixedSizes       SizeKind = ""
	UniformSizes     SizeKind = "uniform"
	ExponentialSizes SizeKind = "exponential"
)

// Sizes is the distribution of a flow's data packets. Fixed sizes are the network's PacketSize.
type Sizes struct {
	Kind SizeKind   `yaml:"kind"`
	Min  units.Size `yaml:"min,omitempty"`
	Max  units.Size `yaml:"max,omitempty"`
	Mean units.Size `yaml:"mean,omitempty"`
}

// Large is a size that few packets exceed, given the fixed one.
func (s Sizes) Large(fixed units.Size) units.Size {
	switch s.Kind {
	case UniformSizes:
		return s.Max
	case ExponentialSizes:
		return min(4*s.Mean, MaxPacketSize)
	}
	return fixed
}

// MaxPacketSize is the largest datagram that any flow may send.
const MaxPacketSize units.Size = 65000
