package phrase

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"fairnet/result"
)

func forgiven(n *result.Noise) string {
	if n.Forgiven == 0 {
		return "no lateness"
	}
	return Span(n.Forgiven) + " of lateness"
}

// Noise says in a line how much of the machine's lateness reached the scheme.
func Noise(n *result.Noise) string {
	text := fmt.Sprintf("a hop added up to %s to half of the packets, %s to 99%%, and %s at worst", Span(n.HopMedian), Span(n.HopP99), Span(n.HopMax))
	if n.HopMax == 0 {
		text = "no hop added any"
	}
	if n.RoundTripMean != nil {
		text += fmt.Sprintf("; a round trip gained %s on average", Span(*n.RoundTripMean))
	}
	return text
}

// noisy keeps a bad verdict from being taken for the scheme's alone.
func (v verdict) noisy() string {
	if v.Fidelity.Noise == nil || v.Fidelity.Noise.HopMax == 0 || v.Passed() {
		return ""
	}
	return "The run was told to forgive " + forgiven(v.Fidelity.Noise) + ", so the machine's timing may be the cause."
}

// Assignments writes parameters as key=value, in order.
func Assignments(parameters map[string]json.RawMessage) (words []string) {
	for _, key := range slices.Sorted(maps.Keys(parameters)) {
		words = append(words, Harmless(key+"="+strings.Trim(string(parameters[key]), `"`)))
	}
	return words
}

// On follows a fault with the packets that it touches, " on feedback", unless it touches all.
func On(packets string) string {
	if packets == "" {
		return ""
	}
	return " on " + Harmless(packets)
}
