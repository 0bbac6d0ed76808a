package cli_test

import (
	"encoding/json"
	"math"
	"strings"
	"testing"
)

func TestValidateShowsTheCut(t *testing.T) {
	inFolder(t)
	if text := must(t, "validate pair.yaml --machines 2"); !strings.Contains(text, "Across the cut: 1 link, with 8.0") ||
		!strings.Contains(text, "The shortest is between a and b, with a delay of 1ms.") {
		t.Error(text)
	}
	if text := must(t, "validate pair.yaml --machines 1"); !strings.Contains(text, "No link is cut.") {
		t.Error(text)
	}
	write(t, "short.yaml", strings.Replace(pair, "1ms", "100us", 1))
	got := fairnet(t, "validate short.yaml --machines 2 --json")
	var found struct {
		Warnings []string
		Cut      struct {
			Machines []struct{ Switches []string }
			Rate     float64 `json:"crossing_bps"`
			Crossing []struct {
				Delay float64 `json:"delay_s"`
			}
		}
	}
	if err := json.Unmarshal([]byte(got.stdout), &found); err != nil || len(found.Warnings) != 1 || !strings.Contains(got.stderr, "--slowdown 10") ||
		len(found.Cut.Machines) != 2 || math.Abs(found.Cut.Rate/8e6-1) > 0.01 || found.Cut.Crossing[0].Delay != 100e-6 {
		t.Errorf("%v: %+v", err, got)
	}
	for _, machines := range []string{"3", "0", "-1"} {
		refused(t, "validate pair.yaml --machines="+machines, "--machines is "+machines, "from 1 to 2")
	}
	// What a cluster would refuse has no cut.
	refused(t, "validate pair.yaml --machines 2 --algorithm tcp", "the kernel's TCP needs")
	refused(t, "validate pair.yaml --machines 2 --set defaults.flow.tunnel=true", "its devices need namespaces")
}
