// Package linkcontrol owns the six schemes of Mosely's thesis. In each, a port keeps one number, its
// control, and a source sends at the least control on its path. They differ only in the rule by
// which a port updates its control.
package linkcontrol

import (
	"slices"
	"time"

	"fairnet/internal/schemes/headroom"
	"fairnet/internal/schemes/weightfield"
	"fairnet/scheme"
	"fairnet/units"
)

// The schemes, one for each update rule.
var (
	Hayden = describe("hayden", "each port moves its control by its spare capacity per flow",
		"p + (c − f)/W, kept from c/W to c", func(scheme.Values) rule { return hayden }, nil)

	Mosely = describe("mosely", "as hayden, from the largest rate seen, so that delay does no harm",
		"m + (c − f)/W, kept from c/W to c", func(scheme.Values) rule { return mosely }, nil)

	MoselyFast = describe("mosely-fast", "as mosely, but using every recorded rate to take longer steps",
		"m + (c − f)/(the flows near m) if f ≤ c, and else the level to which the rates must be cut to fit, kept from c/W to c",
		func(values scheme.Values) rule { return moselyFast(values.Float("near")) }, nil,
		scheme.Parameter{Name: "near", Kind: scheme.Float, Default: "0.5", AllowZero: true, Max: 1, PerPort: true,
			Help: "a flow at this part of the largest rate, or more, is expected to follow an increase"})

	Jaffe = describe("jaffe", "each port keeps as much spare as it gives to one flow",
		"p + (c − f − p)/(W + 1), kept from c/(W + 1) to c", func(scheme.Values) rule { return jaffe }, oneShareSpare)

	Hybrid = describe("hybrid", "jaffe's rates, reached from the largest rate seen",
		"m + (c − f − m)/(W + 1), kept from c/(W + 1) to c", func(scheme.Values) rule { return hybrid }, oneShareSpare)

	LinkMemory = describeLinkMemory()
)

var timing = []scheme.Parameter{
	{Name: "update_interval", Kind: scheme.Duration, Default: "20ms", PerPort: true, Help: "time between a port's updates"},
	{Name: "protocol", Kind: scheme.Bool, Default: "true", PerPort: true,
		Help: "update only when every flow has heard of the last cut"},
	{Name: "attempt_interval", Kind: scheme.Duration, Default: "20ms", PerPort: true,
		Help: "time to the next try, when the protocol forbids an update"},
}

// describe takes the rule both as a formula, for explanations, and as code.
func describe(name, summary, formula string, ruleFor func(scheme.Values) rule,
	objective func(scheme.Values) scheme.Objective, own ...scheme.Parameter) *scheme.Descriptor {
	return &scheme.Descriptor{
		Name:       name,
		Summary:    summary,
		Paper:      "J. Mosely, Asynchronous Distributed Flow Control Algorithms, MIT, 1984",
		Parameters: slices.Concat(own, timing),
		NewPort:    func(config scheme.PortConfig) scheme.Port { return newPort(config, formula, ruleFor) },
		NewSource:  newSource,
		ExtraBytes: func(int, bool) int { return weightfield.Bytes },
		Granted:    granted,
		Objective:  objective,
		Promises:   scheme.Promises{Converges: 1, Recovers: true, Endures: true, Within: 10 * time.Second},
	}
}

func oneShareSpare(scheme.Values) scheme.Objective { return keeping(headroom.Headroom{Gain: 1}) }

// keeping is max-min on the usable capacity, less some headroom.
func keeping(g headroom.Headroom) scheme.Objective {
	return scheme.Objective{Level: func(load scheme.PortLoad) units.Rate { return g.Full(load.Capacity.Usable(), load) }}
}

func describeLinkMemory() *scheme.Descriptor {
	descriptor := describe("link-memory", "weighted rates, with linear or quadratic headroom",
		"p + A·(g(c − f) − p), where the step A is 1/(1 + g's steepest slope × the sum of the weights)",
		func(values scheme.Values) rule { return linkMemory(headroomOf(values)) },
		func(values scheme.Values) scheme.Objective { return keeping(headroomOf(values)) },
		scheme.Parameter{Name: "gain", Kind: scheme.Float, Max: 1e6,
			Help: "linear headroom: a unit of weight gets gain × the spare capacity (1 unless spread is set)"},
		scheme.Parameter{Name: "spread", Kind: scheme.Float, Max: 1e6,
			Help: "quadratic headroom: a unit of weight gets spare² / (spread² × capacity)"})
	descriptor.HonoursWeight, descriptor.WeightInExtra = true, true
	descriptor.CheckParameters = func(values scheme.Values, _ scheme.Facts) error { return headroomOf(values).Check() }
	return descriptor
}

func headroomOf(values scheme.Values) headroom.Headroom {
	if g := headroom.Of(values); g != (headroom.Headroom{}) {
		return g
	}
	return headroom.Headroom{Gain: 1}
}
