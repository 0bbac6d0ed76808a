// Package sperc is s-PERC: exact max-min rates with no per-flow state at the ports. Each flow's one
// control packet carries what each port gave it, and a port keeps only totals.
package sperc

import (
	"time"

	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

// Scheme is the descriptor for the registry.
var Scheme = &scheme.Descriptor{
	Name:    "sperc",
	Summary: "s-PERC: exact max-min rates with no per-flow state at the ports",
	Paper: "L. Jose, S. Ibanez, M. Alizadeh, N. McKeown, A Distributed Algorithm to Calculate Max-Min Fair " +
		"Rates Without Per-Flow State, SIGMETRICS, 2019",
	Parameters: []scheme.Parameter{
		{Name: "round", Kind: scheme.Duration,
			Help: "how often a port ages its totals; by default, twice the longest time that a control packet needs"},
		{Name: "budget", Kind: scheme.Float, Default: "0.05", Max: 1,
			Help: "the part of a flow's rate that its control packet may take"},
		{Name: "as_published", Kind: scheme.Bool, Default: "false",
			Help: "do not slow down when queues outlast a round"},
	},
	NewPort:      newPort,
	NewSource:    newSource,
	Signal:       scheme.Circulating,
	Backward:     true,
	ControlFirst: true,
	ControlGap: func(values scheme.Values, network scheme.Network, size units.Size, rate units.Rate) time.Duration {
		return budgetOf(values, network).gap(size, rate)
	},
	ExtraBytes: func(hops int, control bool) int {
		if control {
			return hops * slotSize
		}
		return 0
	},
	Granted: func(answer *wire.Header) (units.Rate, bool) { return granted(answer), answer.Control },
	CheckParameters: func(values scheme.Values, facts scheme.Facts) error {
		if !values.Has("round") && facts.LongestRoundTrip > 0 {
			rationed := min(float64(facts.LongestTurn)/values.Float("budget"), float64(longestGap(facts.Network)))
			values["round"] = (2 * max(facts.LongestRoundTrip, time.Duration(rationed))).String()
		}
		return nil
	},
	Bound: func(values scheme.Values, shape scheme.Shape) (float64, bool) {
		if shape.Loop == 0 || !values.Has("round") {
			return 0, false
		}
		return 6 * float64(shape.Rates) * float64(values.Duration("round")) / float64(shape.Loop), true
	},
	Promises: scheme.Promises{Converges: 1, Recovers: true, Within: 2 * time.Second},
}

// roundOf has a fallback for a daemon that was started by hand, and knows no round trips.
func roundOf(values scheme.Values, network scheme.Network) time.Duration {
	if values.Has("round") {
		return values.Duration("round")
	}
	return 10 * network.ControlInterval
}
