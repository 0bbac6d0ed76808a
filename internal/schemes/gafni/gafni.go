// Package gafni owns the scheme of Gafni and Bertsekas, in which flows approach weighted fair rates
// in rounds, and the rates recorded at a port never exceed its capacity.
package gafni

import (
	"errors"
	"time"

	"fairnet/internal/schemes/headroom"
	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

// Scheme is the descriptor for the registry.
var Scheme = &scheme.Descriptor{
	Name:    "gafni",
	Summary: "weighted rates that never overload a link",
	Paper:   "E. Gafni, D. Bertsekas, Dynamic Control of Session Input Rates in Communication Networks, IEEE TAC, 1984",
	Parameters: []scheme.Parameter{
		{Name: "gain", Kind: scheme.Float, Max: 1e6,
			Help: "linear headroom: a unit of weight gets gain × the spare capacity (unset: the gain that holds each port's utilization)"},
		{Name: "spread", Kind: scheme.Float, Max: 1e6,
			Help: "quadratic headroom: a unit of weight gets spare² / (spread² × capacity)"},
		{Name: "as_published", Kind: scheme.Bool, Default: "false",
			Help: "use the paper's flags in place of the cut on the way back"},
	},
	HonoursWeight:   true,
	WeightInExtra:   true,
	NewPort:         newPort,
	NewSource:       newSource,
	Signal:          scheme.Periodic,
	Backward:        true,
	ExtraBytes:      extraBytes,
	Granted:         granted,
	Merge:           func(answer, other *wire.Header) { answer.Explicit = min(answer.Explicit, other.Explicit) },
	CheckParameters: checkParameters,
	Objective:       objective,
	Promises:        scheme.Promises{Converges: 1, Recovers: true, Endures: true, Within: 12 * time.Second},
}

// objective has the user's g, or else the line that holds each port at its utilization.
func objective(values scheme.Values) scheme.Objective {
	chosen := headroom.Of(values)
	return scheme.Objective{Level: func(load scheme.PortLoad) units.Rate {
		g := chosen
		if target := load.Capacity.Utilization; g == (headroom.Headroom{}) && load.Weight > 0 {
			g.Gain = float64(target-load.Yielded) / (float64(1-target) * load.Weight)
		}
		return g.Full(load.Capacity.Raw, load)
	}}
}

func checkParameters(values scheme.Values, facts scheme.Facts) error {
	if headroom.Of(values) == (headroom.Headroom{}) && facts.HighestUtilization >= 1 {
		return errors.New("gafni cannot hold a link at a utilization of 1; lower every utilization, or set its gain or spread")
	}
	return headroom.Of(values).Check()
}
