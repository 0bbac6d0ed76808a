// Package gafni owns the scheme of Gafni and Bertsekas, in which flows approach weighted fair rates
// in rounds, and the rates recorded at a port never exceed its capacity.
package gafni

import (
	"errors"
	"time"

	"fairnet/scheme"
	"fairnet/wire"
)

// Scheme is the descriptor for the registry.
var Scheme = &scheme.Descriptor{
	Name:    "gafni",
	Summary: "weighted rates that never overload a link",
	Paper:   "E. Gafni, D. Bertsekas, Dynamic Control of Session Input Rates in Communication Networks, IEEE TAC, 1984",
	Parameters: []scheme.Parameter{
		{Name: "gain", Kind: scheme.Real, Max: 1e6,
			Help: "linear headroom: a unit of weight gets gain × the spare capacity (unset: the gain that holds each port's utilization)"},
		{Name: "spread", Kind: scheme.Real, Max: 1e6,
			Help: "quadratic headroom: a unit of weight gets spare² / (spread² × capacity)"},
		{Name: "as_published", Kind: scheme.Boolean, Default: "false",
			Help: "use the paper's flags in place of the cut on the way back"},
	},
	HonoursWeight:   true,
	NewPort:         newPort,
	NewSource:       newSource,
	Signal:          scheme.Periodic,
	Calls:           true,
	ExtraBytes:      extraBytes,
	Granted:         granted,
	Merge:           func(answer, other *wire.Header) { answer.Explicit = min(answer.Explicit, other.Explicit) },
	CheckParameters: checkParameters,
	Objective:       objective,
	Promises:        scheme.Promises{Converges: 1, Recovers: true, Endures: true, Within: 12 * time.Second},
}

func objective(values scheme.Values) scheme.Objective {
	g := scheme.HeadroomOf(values)
	return scheme.Objective{RawCapacity: true, Gain: g.Gain, Spread: g.Spread, HoldsUtilization: g == scheme.Headroom{}}
}

func checkParameters(values scheme.Values, facts scheme.Facts) error {
	if objective(values).HoldsUtilization && facts.HighestUtilization >= 1 {
		return errors.New("gafni cannot hold a link at a utilization of 1; lower every utilization, or set its gain or spread")
	}
	return scheme.HeadroomOf(values).Check()
}
