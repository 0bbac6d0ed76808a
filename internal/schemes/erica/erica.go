// Package erica owns the ATM Forum's ERICA: a port measures its load, and scales each flow's rate by
// it, but gives no flow less than an equal share.
package erica

import (
	"time"

	"fairnet/internal/schemes/gmm"
	"fairnet/scheme"
)

// Scheme is the descriptor for the registry. Its source and its RM packets are gmm's.
var Scheme = &scheme.Descriptor{
	Name:    "erica",
	Summary: "explicit rates from measured load, as in ATM's available bit rate service",
	Paper:   "R. Jain, S. Kalyanaraman and others, ERICA Switch Algorithm: A Complete Description, ATM Forum 96-1172, 1996",
	Parameters: []scheme.Parameter{
		{Name: "interval", Kind: scheme.Duration, Default: "20ms", PerPort: true, Help: "time over which a port measures load and counts flows"},
		{Name: "delta", Kind: scheme.Float, Default: "0.05", AllowZero: true, Max: 1, PerPort: true,
			Help: "the overload up to which a port evens out its flows, and does not cut them"},
	},
	NewPort:   newPort,
	NewSource: gmm.Scheme.NewSource,
	Signal:    scheme.ResourceManagement,
	Backward:  true,
	Granted:   gmm.Scheme.Granted,
	Judge:     scheme.Judge{ByDelivery: true, Tolerance: 0.1},
	Promises:  scheme.Promises{Converges: 0.9, Recovers: true, Within: 3 * time.Second},
}
