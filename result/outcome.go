package result

import (
	"bytes"
	"encoding/json"

	"fairnet/units"
)

// Outcome is how an epoch went, or is going. docs/verdicts.md says how each figure is computed. One
// that there is no evidence for is nil.
type Outcome struct {
	// Converged says that the scheme's own signal settled, and Settle how long after the epoch's start.
	Converged   *bool          `json:"converged"`
	Settle      *units.Seconds `json:"settle_s"`
	Loop        units.Seconds  `json:"loop_s"`
	SettleLoops *float64       `json:"settle_loops"`
	// Fair says that every judged flow received about what it should have.
	Fair *bool `json:"fair"`
	// Fairness is Jain's index of the flows' delivered over expected rates, and WorstShare the least of them.
	Fairness   *float64 `json:"fairness"`
	WorstShare *float64 `json:"worst_share"`
	// Reach is the time until delivered rates stayed within ReachTolerance of the expected ones.
	Reach *units.Seconds `json:"reach_s"`
	// Unjudged says why Converged or Fair is nil, and UnjudgedKind says so in a word.
	Unjudged     Optional `json:"unjudged"`
	UnjudgedKind Doubt    `json:"unjudged_kind,omitempty"`
}

// ReachTolerance is the same for every scheme. It is also the least tolerance of Outcome.Fair.
const ReachTolerance units.Fraction = 0.1

// Unsettled reports whether the epoch was found not to converge.
func (o *Outcome) Unsettled() bool { return o.Converged != nil && !*o.Converged }

// Unfair reports whether a flow was found not to receive its share.
func (o *Outcome) Unfair() bool { return o.Fair != nil && !*o.Fair }

// Failed reports whether either verdict is against the epoch.
func (o *Outcome) Failed() bool { return o.Unsettled() || o.Unfair() }

// Doubt is a kind of reason to give no verdict.
type Doubt string

// The reasons to give no verdict.
const (
	// NoFlows means that no flow is active, or that none has a rate to be held to.
	NoFlows Doubt = "no_flows"
	// Varying means that the fair rates keep moving.
	Varying Doubt = "varying"
	// Finishing means that transfers come and go, and are judged by their times instead.
	Finishing   Doubt = "transfers"
	TooShort    Doubt = "too_short"
	Interrupted Doubt = "interrupted"
	// SlowMachine means that the machine, not the scheme, may have shaped the rates.
	SlowMachine Doubt = "machine"
	// Surplus means that a flow received more than expected, for a reason that lies in the scenario.
	Surplus Doubt = "surplus"
	// IPTraffic means that programs' packets between hosts took capacity that the optimum gives to flows.
	IPTraffic Doubt = "ip_traffic"
)

// Optional is text that is null in JSON when it is empty.
type Optional string

// MarshalJSON writes null or a string.
func (o Optional) MarshalJSON() ([]byte, error) {
	if o == "" {
		return []byte("null"), nil
	}
	return json.Marshal(string(o))
}

// Fidelity says whether the machine kept up.
type Fidelity struct {
	OK bool `json:"ok"`
	// Unjudged says why there is no verdict. OK is then false, and null in JSON.
	Unjudged string        `json:"unjudged,omitempty"`
	Reasons  []string      `json:"reasons"`
	Warnings []string      `json:"warnings"`
	Tick     units.Seconds `json:"tick_s"`
	LateP99  units.Seconds `json:"late_p99_s"`
	// Noise is nil unless the run was told how much lateness to forgive.
	Noise *Noise `json:"noise,omitempty"`
}

// Noise is the lateness that was not taken back, and so reached the scheme as delay. It covers the whole
// run, apart from the scenario's own pauses.
type Noise struct {
	// Forgiven is the most that was taken back at each hop.
	Forgiven units.Seconds `json:"forgiven_s"`
	// These are of the delay that one hop added to one packet, rounded up by at most a quarter.
	HopMedian units.Seconds `json:"hop_median_s"`
	HopP99    units.Seconds `json:"hop_p99_s"`
	HopMax    units.Seconds `json:"hop_max_s"`
	// RoundTripMean is what all hops together added to an answer. It is nil if no lasting flow got one.
	RoundTripMean *units.Seconds `json:"rtt_mean_s"`
}

// Failed reports whether the machine was found not to keep up.
func (f Fidelity) Failed() bool { return !f.OK && f.Unjudged == "" }

// MarshalJSON writes a missing verdict as null.
func (f Fidelity) MarshalJSON() ([]byte, error) {
	type fields Fidelity
	form := struct {
		OK *bool `json:"ok"`
		fields
	}{fields: fields(f)}
	if f.Unjudged == "" {
		form.OK = &f.OK
	}
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	// Ports are named a>b. The caller's encoder escapes that if it wants to.
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(form)
	return text.Bytes(), err
}
