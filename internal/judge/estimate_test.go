package judge

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"fairnet/units"
)

func TestALabThatOutlastsAnExactOptimumSaysSo(t *testing.T) {
	trace := filepath.Join(t.TempDir(), "trace.csv")
	if err := os.WriteFile(trace, []byte("time_s,rate_Mbps\n0,10\n0.01,6\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	scenario := fmt.Sprintf("links: [{between: [a, b], capacity: 8Mbit/s, trace: %q}]\nduration: 4s\nflows: [{name: f, path: [a, b]}]\n", trace)
	for length, estimated := range map[time.Duration]bool{time.Minute: false, time.Hour: true} {
		r := newRig(t, scenario, true)
		for r.now < units.Time(length) {
			r.step(10*second, fair)
		}
		fidelity := r.summary().Fidelity
		if strings.Contains(strings.Join(fidelity.Warnings, "\n"), "estimated from") != estimated || !fidelity.OK {
			t.Errorf("after %v: %+v", length, fidelity)
		}
	}
}
