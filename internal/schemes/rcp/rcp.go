// Package rcp owns the Rate Control Protocol: each port offers one rate to all its flows, and steers
// it by the traffic and the queue that it measures. It keeps nothing for any flow.
package rcp

import (
	"encoding/binary"
	"math"
	"time"

	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

// Scheme is the descriptor for the registry.
var Scheme = &scheme.Descriptor{
	Name:    "rcp",
	Summary: "one rate for each port, steered by measured traffic and queue, with no per-flow state",
	Paper:   "N. Dukkipati, N. McKeown, Rate Control Protocol, 2006",
	Parameters: []scheme.Parameter{
		{Name: "alpha", Kind: scheme.Float, Default: "0.4", Max: 100, PerPort: true, Help: "how hard spare capacity raises the rate"},
		{Name: "beta", Kind: scheme.Float, Default: "0.4", AllowZero: true, Max: 100, PerPort: true, Help: "how hard a queue lowers the rate"},
	},
	NewPort:    newPort,
	NewSource:  newSource,
	ExtraBytes: func(int, bool) int { return 4 },
	Granted:    granted,
	Judge:      scheme.Judge{ByDelivery: true, Tolerance: 0.1},
	Promises:   scheme.Promises{Converges: 0.9, Recovers: true, Within: 4 * time.Second},
}

// A packet's rate field is Explicit, and starts at its flow's peak. Extra holds the source's
// control loop in microseconds, or 0 before it is known.

func granted(answer *wire.Header) (units.Rate, bool) {
	return answer.Explicit, answer.Explicit.Finite()
}

func loopOf(header *wire.Header) time.Duration {
	return time.Duration(binary.BigEndian.Uint32(header.Extra)) * time.Microsecond
}

func putLoop(header *wire.Header, loop time.Duration) {
	binary.BigEndian.PutUint32(header.Extra, uint32(min(loop.Microseconds(), math.MaxUint32)))
}
