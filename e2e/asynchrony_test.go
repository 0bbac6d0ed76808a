//go:build linux

package e2e

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"fairnet/internal/tools/testenv"
	"fairnet/units"
)

func TestCharnysExperimentsConvergeWithNothingForgiven(t *testing.T) {
	for _, example := range []string{"charny-1", "charny-2", "charny-3", "charny-4", "charny-5"} {
		t.Run(example, func(t *testing.T) {
			if example != "charny-4" {
				testenv.NeedAll(t)
			}
			summary := runWithinBound(t, example, "--forgive", "0")
			requireExpected(t, example, summary, 0.001, 0.03)
			noise := summary.Fidelity.Noise
			if noise == nil || noise.Forgiven != 0 || noise.HopMedian <= 0 || noise.HopMedian > noise.HopP99 || noise.HopP99 > noise.HopMax || *noise.RoundTripMean <= 0 {
				t.Fatalf("the noise is %+v", noise)
			}
			t.Logf("%+v, and %v a round trip", *noise, *noise.RoundTripMean)
		})
	}
}

// With idle links, a round trip is longer than on the virtual clock by the noise, and by nothing else.
func TestTheNoiseThatIsReportedIsWhatRoundTripsGained(t *testing.T) {
	scenario, out := writeScenario(t, `
duration: 1s
defaults: {link: {capacity: 1Gbit/s, delay: 5ms}}
links: [{between: [a, b]}, {between: [b, c]}]
flows: [{name: f, path: [a, b, c], peak: 20Mbit/s}]`), filepath.Join(t.TempDir(), "out")
	ideal := runOnce(t, scenario, "--net", "virtual").Epochs[0].Flows["f"]
	noisy := runOnce(t, scenario, "--forgive", "0", "--out", out).Epochs[0].Flows["f"]
	if gained := noisy.RoundTrip - ideal.RoundTrip; ideal.Noise != nil || !within(units.Rate(*noisy.Noise), units.Rate(gained), 0.1) {
		t.Errorf("the round trip gained %vs, and the noise is %vs", gained, *noisy.Noise)
	}
	if page, err := os.ReadFile(filepath.Join(out, "report.html")); err != nil || !strings.Contains(string(page), "Timing noise") {
		t.Errorf("the report shows no noise (%v)", err)
	}
	u := currentUser(t)
	u.fails("run charny-4 --net virtual --forgive 0", 2, "virtual clock")
	u.fails("compare charny-4 --forgive 2s", 2, "from 0 to 1s")
}

func TestAsynchronyIsSetInALiveLab(t *testing.T) {
	u := currentUser(t)
	u.must("up --forgive 1ms --algorithm mosely", writeScenario(t, emptyChain))
	u.must("add chain long from=a to=c control_interval=5ms")
	u.must("add chain short path=b,c")
	u.must("set chain link b c capacity=5Mbit/s parameters.update_interval=60ms faults_on=feedback loss=20%")
	u.must("set chain flow short control_interval=10ms")
	u.fails("set chain link b c parameters.gain=2", 2, `mosely has no parameter "gain"`)
	u.requireRates("chain", map[string]units.Rate{"long": 2e6, "short": 2e6})
	table := u.must("status chain")
	for _, want := range []string{"loss 20% on feedback", "update_interval=60ms", "Timing noise"} {
		if !strings.Contains(table, want) {
			t.Errorf("status lacks %q:\n%s", want, table)
		}
	}
	for _, port := range u.status("chain").Ports {
		if lost := port.Dropped.Loss > 0; lost != (port.Name == "c>b") {
			t.Errorf("port %s lost %d packets", port.Name, port.Dropped.Loss)
		}
	}
	summary := outcome{stdout: u.must("down chain --json")}.summary(t)
	if last := summary.Epochs[len(summary.Epochs)-1]; last.Flows["short"].ControlInterval != 0.01 || summary.Packets.Unaccounted != 0 {
		t.Errorf("%+v, packets %+v", last.Flows["short"], summary.Packets)
	}
}
