package conformance

import (
	"testing"

	"fairnet/internal/schemes/registry"
	"fairnet/result"
	"fairnet/scheme"
)

func TestScheme(t *testing.T) {
	for _, descriptor := range (registry.Registry{}).Emulated() {
		t.Run(descriptor.Name, func(t *testing.T) {
			t.Parallel()
			for _, name := range Names() {
				t.Run(name, func(t *testing.T) { conforms(t, descriptor.Name, name) })
			}
		})
	}
}

// conforms runs some checks on a built-in algorithm. One that it promises must be passed, and not only left out.
func conforms(t *testing.T, algorithm string, checks ...string) {
	t.Helper()
	s, err := New(registry.Registry{}, algorithm, Options{Only: checks})
	if err != nil {
		t.Fatal(err)
	}
	s.networks = func(c *check) int { return networks(c.quick) }
	s.inspect = func(n *network, recording *result.Recording) { neverOverbooked(t, n, recording) }
	report, err := s.Run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range report.Checks {
		switch {
		case c.Status == Failed:
			t.Errorf("%s\n%s", c.Evidence(), report.Explain(c, "fairnet"))
		case c.Promised > 0 && c.Status != Passed:
			t.Errorf("%s is promised, but %s", c.Name, c.Evidence())
		case c.Epochs > 0:
			t.Logf("%s: %s", c.Name, c.Evidence())
		}
	}
}

// neverOverbooked holds gafni's ports, on networks with trees, to giving out no more than they have.
func neverOverbooked(t *testing.T, n *network, recording *result.Recording) {
	if n.flows[len(n.flows)-1].sinks == nil {
		return
	}
	for _, epoch := range recording.Summary.Epochs {
		for name, port := range epoch.Ports {
			if ratio := port.State["recorded_peak_ratio"]; ratio > 1+scheme.Epsilon {
				t.Errorf("port %s gave out %g of its capacity in\n%v", name, ratio, n)
			}
		}
	}
}
