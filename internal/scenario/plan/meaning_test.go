package plan

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"fairnet/internal/schemes/registry"
	"fairnet/topology"
)

func TestIdleSettings(t *testing.T) {
	const text = `{algorithm: hayden, links: [{between: [a, b], capacity: 1Mbit/s, delay: 2ms, trace: one.csv}],
flows: [{name: f, path: [a, b]}, {name: g, path: [a, b]}], events: [{at: 1s, link: [b, a], loss: 1%}, {at: 2s, flow: g, peak: 9kbit/s}]}`
	dir := t.TempDir()
	t.Chdir(dir)
	for name, trace := range map[string]string{"one.csv": "0s,1Mbit/s\n1s,3Mbit/s\n", "two.csv": "0s,3Mbit/s\n1s,1Mbit/s\n"} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(trace), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	for set, want := range map[string][]int{
		"defaults.link.delay=5ms seed=2":          {0},
		"seed=2 seed=2":                           {0},
		"links.0.delay=2000us tolerance=1%":       {0, 1},
		"links.0.trace=one.csv":                   {0},
		"links.0.trace=two.csv":                   nil,
		"events.0.loss=2% events.1.peak=8kbit/s":  nil,
		"events.0.at=1.5s flows.g.start=1ms":      nil,
		"algorithm.update_interval=77ms name=y":   nil,
		"flows.g.peak=1.00001Mbit/s duration=99s": nil,
	} {
		o := topology.Overrides{Set: strings.Fields(set)}
		p, err := Parse(registry.Registry{}, filepath.Join(dir, "x.yaml"), []byte(text), o)
		if err != nil {
			t.Fatal(err)
		}
		if got := p.IdleSettings(o, len(o.Set)); !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", set, got, want)
		}
	}
}
