package fluid

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"fairnet/internal/scenario/plan"
	"fairnet/internal/schemes/registry"
	"fairnet/internal/spec"
	"fairnet/topology"
	"fairnet/units"
)

// draw plans a scenario, and draws its transfers as hosts would.
func draw(t testing.TB, name, text string) ([]*plan.Epoch, []Transfer) {
	t.Helper()
	p, err := plan.Parse(registry.Registry{}, name, []byte(text), topology.Overrides{})
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	epochs := slices.Collect(p.Epochs())
	var transfers []Transfer
	drawing := map[*spec.Transfers]*spec.Arrivals{}
	for _, epoch := range epochs {
		for _, carrier := range epoch.Carriers {
			if drawing[carrier.Transfers] == nil {
				drawing[carrier.Transfers] = new(carrier.Transfers.From(epoch.Network, epoch.Start))
			}
			for next := drawing[carrier.Transfers]; next.At < epoch.End; next.Next() {
				transfers = append(transfers, Transfer{carrier.Number, next.At, next.Size})
			}
		}
	}
	slices.SortStableFunc(transfers, func(a, b Transfer) int { return cmp.Compare(a.Start, b.Start) })
	return epochs, transfers
}

// oneLink carries 1MB in a second.
const oneLink = "links: [{between: [a, b], capacity: 10Mbit/s, utilization: 80%, delay: 10ms}]\ndefaults: {flow: {path: [a, b]}}\n"

func TestTimesWorkedOutByHand(t *testing.T) {
	const ms, forever = time.Millisecond, units.Forever
	for text, want := range map[string][]Times{
		"flows: [{name: f, size: 1MB}]":                                                                                       {{1010 * ms, 1010 * ms}},
		"flows: [{name: f, size: 1MB}, {name: long}]":                                                                         {{2010 * ms, 1010 * ms}},
		"flows: [{name: f, size: 1MB, peak: 2Mbit/s}]":                                                                        {{4010 * ms, 4010 * ms}},
		"flows: [{name: f, size: 2MB}, {name: g, size: 500kB, start: 1s}]":                                                    {{2510 * ms, 2010 * ms}, {1010 * ms, 510 * ms}},
		"flows: [{name: f, size: 1MB}, {name: long, min: 6Mbit/s}]":                                                           {{4010 * ms, 1010 * ms}},
		"flows: [{name: f, size: 1MB, min: 6Mbit/s, count: 2}]":                                                               {{2010 * ms, 1010 * ms}, {2010 * ms, 1010 * ms}},
		"flows: [{name: f, size: 1TB}]":                                                                                       {{1e6*time.Second + 10*ms, 1e6*time.Second + 10*ms}},
		"flows: [{name: f, size: 1MB, stop: 1s}]":                                                                             {{1010 * ms, 1010 * ms}},
		"flows: [{name: f, size: 1MB, stop: 1.5s}, {name: g, size: 1MB}]":                                                     {{forever, 1010 * ms}, {1760 * ms, 1010 * ms}},
		"flows: [{name: f, size: 1MB, peak: 0}]":                                                                              {{forever, forever}},
		"flows: [{name: f, size: 2MB}]\nevents: [{at: 1s, link: a>b, down: on}]":                                              {{forever, forever}},
		"flows: [{name: f, size: 2MB}]\nevents: [{at: 1s, link: a>b, down: on}, {at: 4s, link: a>b, down: off, delay: 20ms}]": {{5020 * ms, 5020 * ms}},
	} {
		if got := Ideal(draw(t, "x.yaml", "algorithm: gmm\n"+oneLink+text)); !slices.Equal(got, want) {
			t.Errorf("%s\ngot %v, want %v", text, got, want)
		}
	}
}

// Under processor sharing at load ρ, a transfer of x bits takes x / (C·(1 − ρ)) on average, whatever the sizes.
func TestOneLinkIsProcessorSharing(t *testing.T) {
	for _, size := range []string{"1kB", "{kind: exponential, mean: 1kB}", "{kind: pareto, mean: 1kB, shape: 2.5}"} {
		for _, load := range []float64{0.3, 0.7} {
			epochs, transfers := draw(t, "x.yaml", fmt.Sprintf("%sduration: 200s\nworkloads: [{name: w, load: %g, size: %s}]", oneLink, load*0.8, size))
			// Neighbours meet the same backlog, so the error is that of the means of long batches.
			const batches = 25
			var sum, squares float64
			times, length := Ideal(epochs, transfers), len(transfers)/batches
			for batch := range batches {
				var seconds, bits float64
				for i := batch * length; i < (batch+1)*length; i++ {
					seconds, bits = seconds+times[i].Ideal.Seconds()-0.01, bits+transfers[i].Size.Bits()
				}
				ratio := seconds / (bits / (8e6 * (1 - load)))
				sum, squares = sum+ratio, squares+ratio*ratio
			}
			mean := sum / batches
			standardError := math.Sqrt((squares/batches - mean*mean) / (batches - 1))
			t.Logf("%s at %g: %.4f ± %.4f of the formula", size, load, mean, standardError)
			if math.Abs(mean-1) > 3*standardError || standardError > 0.03 {
				t.Error("that is not 1 within sampling error")
			}
		}
	}
}

// fatTree has four pods and 16 hosts, with a workload among them all.
func fatTree(workload string) string {
	var links, hosts []string
	for pod := range 4 {
		for i := range 2 {
			for j := range 2 {
				hosts = append(hosts, fmt.Sprint("h", pod, "-", i, "-", j))
				links = append(links, fmt.Sprintf("{between: [h%d-%d-%d, e%[1]d-%[2]d]}, {between: [e%[1]d-%[2]d, a%[1]d-%[3]d]}, {between: [a%[1]d-%[2]d, c%[2]d-%[3]d]}", pod, i, j))
			}
		}
	}
	return fmt.Sprintf("defaults: {link: {capacity: 1Gbit/s}}\nlinks: [%s]\nworkloads: [{name: w, among: [%s], %s}]\n", strings.Join(links, ", "), strings.Join(hosts, ", "), workload)
}

func BenchmarkIdeal(b *testing.B) {
	const sizes = "size: {kind: pareto, mean: 1kB, shape: 1.2}"
	for _, scenario := range [][2]string{
		{"one link", oneLink + "duration: 1500s\nworkloads: [{name: w, load: 60%, " + sizes + "}]"},
		{"overload", oneLink + "duration: 400s\nworkloads: [{name: w, load: 200%, " + sizes + "}]"},
		{"fat tree", fatTree("load: 80%, "+sizes) + "duration: 200ms"},
		{"fat tree in overload", fatTree("load: 200%, "+sizes) + "duration: 80ms"},
	} {
		b.Run(scenario[0], func(b *testing.B) {
			epochs, transfers := draw(b, "x.yaml", scenario[1])
			for b.Loop() {
				Ideal(epochs, transfers)
			}
			b.ReportMetric(float64(len(transfers)), "transfers")
		})
	}
}
