package conformance

import (
	"math"
	"testing"

	"fairnet/internal/schemes/charny"
	"fairnet/internal/schemes/gmm"
	"fairnet/scheme"
)

func TestWeightedMaxMinIsExactWithinTheBound(t *testing.T) {
	for _, c := range []struct {
		name     string
		scheme   *scheme.Descriptor
		setting  string
		networks int
	}{
		{"charny", charny.Scheme, "", 12},
		{"gmm", gmm.Scheme, "", 12},
		{"policed charny", charny.Scheme, "police: true", 3},
		{"policed gmm", gmm.Scheme, "police: true", 3},
		{"headers longer than feedback_size", charny.Scheme, "feedback_size: 76", 3},
		{"fair-share", given(charny.Scheme, scheme.Values{"marking": "fair-share"}), "", 3},
		{"shared_capacity", given(charny.Scheme, scheme.Values{"shared_capacity": "true"}), "", 3},
		{"increase_delay", given(charny.Scheme, scheme.Values{"increase_delay": "150ms"}), "", 3},
		{"rate_step", given(charny.Scheme, scheme.Values{"rate_step": "1kbit/s"}), "", 3},
		{"hop-by-hop", given(charny.Scheme, scheme.Values{"feedback": "hop-by-hop"}), "police: true", 6},
	} {
		t.Run(c.name, func(t *testing.T) {
			var worst float64
			for seed := range networks(c.networks) {
				n := newNetwork(c.scheme, seed)
				n.settings = append(n.settings, "tolerance: 0.001%", c.setting)
				// Few values make ties, and a wide range tries the arithmetic.
				n.weigh([]func() float64{
					func() float64 { return pick(n, 0.5, 1, 2, 3) },
					func() float64 { return math.Pow(10, 2*n.random.Float64()-1) },
					func() float64 { return pick(n, 1e-3, 1, 1e3) },
				}[seed%3])
				for _, epoch := range n.run(t) {
					if !converged(epoch) {
						t.Fatalf("no convergence: %s\nin\n%v", describe(epoch), n)
					}
					if epoch.BoundLoops != nil {
						if worst = max(worst, *epoch.SettleLoops / *epoch.BoundLoops); worst > 1 {
							t.Fatalf("%.2f times the bound: %s\nin\n%v", worst, describe(epoch), n)
						}
					}
				}
			}
			t.Logf("at worst %.2f of the bound", worst)
		})
	}
}

func TestTheLightestAndTheHeaviestWeightsTogether(t *testing.T) {
	for _, descriptor := range []*scheme.Descriptor{charny.Scheme, gmm.Scheme} {
		for seed := range networks(6) {
			n := newNetwork(descriptor, seed)
			n.weigh(func() float64 { return pick(n, 1e-6, 1, 1e6) })
			for _, epoch := range n.run(t) {
				if !converged(epoch) {
					t.Fatalf("%s did not converge: %s\nin\n%v", descriptor.Name, describe(epoch), n)
				}
			}
		}
	}
}
