// Package decbit owns selective binary feedback: a congested port sets one bit in the packets of the
// flows that take more than their share, and sources move a window by the bits that come back.
package decbit

import (
	"errors"
	"time"

	"fairnet/scheme"
)

// Scheme is the descriptor for the registry.
var Scheme = &scheme.Descriptor{
	Name:    "decbit",
	Summary: "windows, moved by one congestion bit that is set only for the greedy",
	Paper:   "K. K. Ramakrishnan, R. Jain, D.-M. Chiu, DEC-TR-510, 1987",
	Parameters: []scheme.Parameter{
		{Name: "selective", Kind: scheme.Bool, Default: "true", PerPort: true,
			Help: "at a mildly congested port, set the bit only for flows at or above the fair level"},
		{Name: "capacity_factor", Kind: scheme.Float, Default: "0.9", Max: 1, PerPort: true,
			Help: "the part of the counted packets that a port shares out"},
		{Name: "window", Kind: scheme.Float, Default: "1", Max: 100_000, Help: "a source's first window, in packets"},
		{Name: "as_published", Kind: scheme.Bool, Default: "false",
			Help: "let an averaging cycle be shorter than 32 packet times"},
	},
	NewPort:         newPort,
	NewSource:       newSource,
	Signal:          scheme.Acknowledged,
	CheckParameters: checkParameters,
	Judge:           scheme.Judge{ByDelivery: true, Tolerance: 0.35, Fairness: 0.95},
	Promises:        scheme.Promises{Converges: 0.6, Recovers: true, Within: 6 * time.Second},
}

func checkParameters(values scheme.Values, _ scheme.Facts) error {
	if values.Float("window") < 1 {
		return errors.New("window must be at least 1 packet")
	}
	return nil
}
