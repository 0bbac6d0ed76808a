// Package gmm is Hou, Panwar and Tzeng's generalized max-min: each flow gets its weight times a common
// level, kept between its own minimum and peak. Ports learn rates from forward RM packets, and answer
// in the backward ones.
package gmm

import (
	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

// Scheme is the descriptor for the registry.
var Scheme = &scheme.Descriptor{
	Name:    "gmm",
	Summary: "generalized max-min: exact rates between each flow's minimum and peak",
	Paper: "Y. T. Hou, S. Panwar, H. Tzeng, On Generalized Max-Min Rate Allocation and Distributed " +
		"Convergence Algorithm for Packet Networks, IEEE TPDS, 2004",
	Parameters: []scheme.Parameter{
		{Name: "as_published", Kind: scheme.Bool, Default: "false",
			Help: "follow the paper to the letter, without our amendments"},
	},
	HonoursMin:    true,
	HonoursWeight: true,
	NewPort:       newPort,
	NewSource:     newSource,
	Signal:        scheme.ResourceManagement,
	Backward:      true,
	Granted:       func(answer *wire.Header) (units.Rate, bool) { return answer.Explicit, answer.Control },
	Merge:         func(answer, other *wire.Header) { answer.Explicit = min(answer.Explicit, other.Explicit) },
	Bound: func(_ scheme.Values, shape scheme.Shape) (float64, bool) {
		return 2.5 * float64(shape.Levels), true
	},
	Promises: scheme.Promises{Converges: 1, Recovers: true, Endures: true},
}
