package conformance

import (
	"maps"
	"testing"

	"fairnet/internal/schemes/charny"
	"fairnet/internal/schemes/gmm"
	"fairnet/internal/schemes/sperc"
	"fairnet/scheme"
	"fairnet/units"
)

// given is a scheme with further parameters.
func given(descriptor *scheme.Descriptor, values scheme.Values) *scheme.Descriptor {
	variant := *descriptor
	variant.Promises.Given = maps.Clone(values)
	return &variant
}

// The exact schemes reach the solver's rates within their papers' bounds, from any state.
func TestExactWithinTheBoundFromGarbage(t *testing.T) {
	for _, c := range []struct {
		name     string
		scheme   *scheme.Descriptor
		networks int
	}{
		{"charny", charny.Scheme, 100},
		{"gmm", gmm.Scheme, 100},
		{"sperc", sperc.Scheme, 40},
		{"fair-share", given(charny.Scheme, scheme.Values{"marking": "fair-share"}), 15},
		{"shared_capacity", given(charny.Scheme, scheme.Values{"shared_capacity": "true"}), 15},
		{"rate_step", given(charny.Scheme, scheme.Values{"rate_step": "300kbit/s"}), 15},
		{"hop-by-hop", given(charny.Scheme, scheme.Values{"feedback": "hop-by-hop"}), 15},
	} {
		t.Run(c.name, func(t *testing.T) {
			var worst float64
			for seed := range networks(c.networks) {
				n := newNetwork(c.scheme, seed)
				n.settings = append(n.settings, "tolerance: 0.0001%")
				n.comeAndGo()
				// An epoch with a scramble reports no bound, so a run without one supplies it.
				clean := n.run(t)[0]
				n.onEveryLink(0, "scramble: true")
				epochs := n.run(t)
				epochs[0].BoundLoops = clean.BoundLoops
				for i, epoch := range append(epochs, clean) {
					if !converged(epoch) || epoch.BoundLoops == nil {
						t.Fatalf("no convergence, or no bound: %s\nin\n%v", describe(epoch), n)
					}
					// The bound runs from the last change, and the expiry of a flow that a scramble invented is one.
					settle := *epoch.Settle
					if i == 0 {
						settle -= units.SecondsOf(flowTimeout / 3)
					}
					part := float64(settle/epoch.Loop) / *epoch.BoundLoops
					if worst = max(worst, part); part > 1 {
						t.Errorf("%.2f times the bound: %s\nin\n%v", part, describe(epoch), n)
					}
				}
			}
			t.Logf("at worst %.2f of the bound", worst)
		})
	}
}
