package run

import (
	"strings"
	"testing"

	"fairnet/internal/run/lab"
	"fairnet/internal/scenario/plan"
	"fairnet/internal/schemes/registry"
	"fairnet/internal/view/table"
	"fairnet/topology"
)

// On a C of 11, weights of 1 and 2 are due 3⅔ and 7⅓, and get 3 and 6. Beside them, 2.5 is rounded down to 2.
func TestAStatusSaysWhatStepsLose(t *testing.T) {
	const scenario = `
duration: 300ms
defaults: {link: {utilization: 1}}
links: [{between: [a, b], capacity: 11Mbit/s}, {between: [c, d], capacity: 2.5Mbit/s}]
flows: [{name: f, path: [a, b]}, {name: g, path: [a, b], weight: 2}, {name: h, path: [c, d]}]
`
	for _, c := range []struct{ set, want string }{
		{"seed=2", "The fair rates are whole steps: 81.5% of plain max-min in all, and 80.0% for the worst-off flow, h\n"},
		{"algorithm.rate_step=none", ""},
		{"flows.f.traffic={kind: voice, talk: 50ms}", ""},
	} {
		p, err := plan.Parse(registry.Registry{}, "x.yaml", []byte(scenario), topology.Overrides{Algorithm: "charny:rate_step=1Mbit/s", Set: []string{c.set}})
		if err != nil {
			t.Fatal(err)
		}
		r, err := New(p, Options{Options: lab.Options{Net: Virtual}})
		if err == nil {
			_, err = r.ToEnd(t.Context())
		}
		var text strings.Builder
		if err == nil {
			err = table.Snapshot(&text, r.Current().Snapshot())
		}
		if got := text.String(); err != nil || !strings.Contains(got, c.want) || c.want == "" && strings.Contains(got, "steps") {
			t.Errorf("%s: %v\n%s", c.set, err, got)
		}
	}
}
