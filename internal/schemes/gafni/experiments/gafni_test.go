package experiments

import (
	"fmt"
	"testing"

	"fairnet"
)

// run gives the highest ratio of recorded rates to capacity at any port, and whether every epoch converged.
func run(t *testing.T, example string, set ...string) (peak float64, converged bool) {
	t.Helper()
	recording, err := fairnet.Record(t.Context(), example, fairnet.Options{Set: set})
	if err != nil {
		t.Fatal(err)
	}
	for _, epoch := range recording.Summary.Epochs {
		for _, port := range epoch.Ports {
			peak = max(peak, port.State["recorded_peak_ratio"])
		}
	}
	return peak, recording.Summary.Passed()
}

func TestRecordedRatesFitWithUnequalRoundTripsAndFaults(t *testing.T) {
	for _, example := range []string{"gafni-weights", "gafni-quadratic"} {
		for seed := range 12 {
			faults := []string{"loss=0", "loss=10%", "reorder=20%", "duplicate=5%"}[seed%4]
			peak, converged := run(t, example, fmt.Sprint("seed=", seed), fmt.Sprintf("links.1.delay=%dms", 1+3*seed), "defaults.link."+faults)
			if !converged || peak < 0.7 || peak > 1+1e-9 {
				t.Errorf("%s, seed %d, %s: converged is %v, and recorded rates reached %g of a capacity", example, seed, faults, converged, peak)
			}
		}
	}
}

func TestAFlowWithAPeakOfZeroTakesNoHeadroom(t *testing.T) {
	summary, err := fairnet.Run(t.Context(), "gafni-weights", fairnet.Options{Set: []string{
		"algorithm=gafni", "duration=8s", "events=[]", "links=[{between: [a, b], capacity: 10Mbit/s, utilization: 0.8}]",
		"flows=[{name: busy, path: [a, b]}, {name: idle, path: [a, b], peak: 0, weight: 3}]",
	}})
	if err != nil {
		t.Fatal(err)
	}
	if got := summary.Epochs[0].Flows["busy"].Allowed; !summary.Passed() || got < 7.99e6 || got > 8.01e6 {
		t.Errorf("the busy flow is allowed %v, want 8Mbit/s", got)
	}
}

func TestThePapersFlagsFail(t *testing.T) {
	if peak, _ := run(t, "gafni-weights", "algorithm.as_published=true"); peak < 1.3 {
		t.Errorf("recorded rates reached only %g of the capacity", peak)
	}
	if _, converged := run(t, "gafni-quadratic", "algorithm.as_published=true"); converged {
		t.Error("gafni-quadratic converged")
	}
}
