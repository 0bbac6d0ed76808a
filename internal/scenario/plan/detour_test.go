package plan

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"fairnet/internal/schemes/registry"
	"fairnet/topology"
)

func TestADetourOverTheLimitIsNamed(t *testing.T) {
	for switches, named := range map[int]bool{topology.MaxHops + 1: false, topology.MaxHops + 2: true} {
		text := "duration: 3s\nflows: [{name: f, from: s0, to: s1}]\n" +
			"events: [{at: 1s, link: [s0, s1], down: true}, {at: 2s, link: [s5, s6], down: true}]\nlinks:\n"
		for i := range switches {
			text += fmt.Sprintf("- {between: [s%d, s%d], capacity: 1Mbit/s, delay: 10us}\n", i, (i+1)%switches)
		}
		path := filepath.Join(t.TempDir(), "ring.yaml")
		if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
		p, err := Load(registry.Registry{}, path, topology.Overrides{})
		if err != nil {
			t.Fatal(err)
		}
		says := func(lines []string) bool { return strings.Contains(strings.Join(lines, "\n"), "limit of 255 hops") }
		// In the last epoch there is no way at all.
		epochs := slices.Collect(p.Epochs())
		if says(epochs[1].Changes) != named || says(p.Forecast().Warnings) != named || says(epochs[2].Changes) {
			t.Errorf("a ring of %d: %q, then %q", switches, epochs[1].Changes, epochs[2].Changes)
		}
	}
}
