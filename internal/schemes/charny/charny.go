// Package charny is Charny's consistent marking. Every packet carries a stamped rate. Each port
// marks the flows that are held back elsewhere, shares what they leave among the rest, and cuts
// higher stamps to that share. Feedback is counted as load on the way back. Stamps and shares
// are rates for each unit of a flow's weight.
package charny

import (
	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

// Scheme is the descriptor for the registry.
var Scheme = &scheme.Descriptor{
	Name:    "charny",
	Summary: "consistent marking: exact max-min rates, with feedback counted as load",
	Paper:   "A. Charny, An Algorithm for Rate Allocation in a Packet-Switching Network with Feedback, MIT, 1994",
	Parameters: []scheme.Parameter{
		{Name: "as_published", Kind: scheme.Bool, Default: "false",
			Help: "follow the thesis to the letter, without our amendments"},
		{Name: "feedback", Kind: scheme.Choice, Default: "end-to-end", Choices: []string{"end-to-end", "hop-by-hop"},
			Help: "with hop-by-hop, a port that cuts a flow's rate also tells its source at once"},
		{Name: "increase_delay", Kind: scheme.Duration, Default: "0s", AllowZero: true,
			Help: "wait this long before each increase; two control loops keep links from overload"},
		{Name: "marking", Kind: scheme.Choice, Default: "consistent", Choices: []string{"consistent", "fair-share"},
			Help: "fair-share keeps no marks, and shares the port by max-min over the recorded stamps"},
		{Name: "rate_step", Kind: scheme.Rate, AllowZero: true,
			Help: "grant only whole multiples of this rate, times a flow's weight; what is left over goes unused"},
		{Name: "shared_capacity", Kind: scheme.Bool, Default: "false",
			Help: "both directions of a link draw on one capacity"},
	},
	HonoursWeight: true,
	NewPort:       newPort,
	NewSource:     newSource,
	Granted: func(answer *wire.Header) (units.Rate, bool) {
		return answer.Stamp * units.Rate(answer.FlowWeight()), answer.Limited
	},
	CheckParameters: checkStep,
	Objective: func(values scheme.Values) scheme.Objective {
		objective := scheme.Objective{Counts: scheme.DataAndFeedback, Step: values.Rate("rate_step")}
		if values.Bool("shared_capacity") {
			objective.Counts = scheme.BothWays
		}
		return objective
	},
	Bound: func(values scheme.Values, shape scheme.Shape) (float64, bool) {
		return 4 * float64(shape.Rates), values.Duration("increase_delay") == 0
	},
	Promises: scheme.Promises{Converges: 1, Recovers: true, Endures: true},
}
