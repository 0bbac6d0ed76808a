package endhost_test

import (
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"
	"time"

	"fairnet"
	"fairnet/internal/schemes/registry"
	"fairnet/result"
	"fairnet/units"
)

const workload = `
duration: 40s
defaults: {link: {capacity: 20Mbit/s, delay: 5ms}}
links: [{between: [a, b]}, {between: [b, c]}]
flows: [{name: file, from: a, to: c, size: 300kB, start: 1s}]
workloads: [{name: web, among: [a, b, c], load: 20%, size: {kind: pareto, mean: 20kB, shape: 2}, stop: 3s}]
`

func record(t *testing.T, text, algorithm string, set ...string) *result.Recording {
	t.Helper()
	recording, err := fairnet.Record(t.Context(), "test.yaml", fairnet.Options{Text: []byte(text), Algorithm: algorithm, Set: set})
	if err != nil {
		t.Fatal(err)
	}
	return recording
}

// asked is what the seed alone decides.
func asked(r *result.Recording) (all []string) {
	for _, transfer := range r.Transfers {
		all = append(all, fmt.Sprint(transfer.Name, transfer.ID, transfer.From, transfer.To, int64(transfer.Size), transfer.Start))
	}
	return all
}

func TestEveryTransferFinishesUnderEverySchemeAndFault(t *testing.T) {
	want := asked(record(t, workload, "charny"))
	for _, scheme := range (registry.Registry{}).Emulated() {
		for fault, text := range map[string]string{
			"loss":   workload + "events: [{at: 0s, link: [a, b], loss: 5%, duplicate: 2%, reorder: 5%}, {at: 0s, link: [b, c], loss: 5%}]",
			"outage": workload + "events: [{at: 1050ms, link: [a, b], down: true}, {at: 2500ms, link: [a, b], down: false}]",
			"kill":   workload + "events: [{at: 1050ms, switch: b, state: killed}, {at: 1500ms, switch: b, state: running}]",
		} {
			t.Run(scheme.Name+"/"+fault, func(t *testing.T) {
				r := record(t, text, scheme.Name)
				if got := asked(r); len(got) < 100 || !reflect.DeepEqual(got, want) {
					t.Errorf("%d transfers, which are not the %d of another scheme", len(got), len(want))
				}
				var bytes units.Size
				for _, transfer := range r.Transfers {
					bytes += transfer.Size
					least := units.Rate(20e6).TimeFor(transfer.Size) + 5*time.Millisecond
					if transfer.Finish == units.Never || transfer.Finish.Sub(transfer.Start) < least {
						t.Fatalf("%+v", transfer)
					}
				}
				packets := r.Summary.Packets
				if packets.Unaccounted != 0 || packets.Dropped.Unfinished != 0 || packets.DataBytes < bytes+r.Summary.Transfers["web"].Resent {
					t.Errorf("%v in all: %+v", bytes, packets)
				}
				if r.Summary.Transfers["web"].Resent == 0 && fault == "loss" {
					t.Error("nothing was sent again")
				}
			})
		}
	}
}

func TestATransferTakesItsRoundTripAndItsBytes(t *testing.T) {
	const text = "links: [{between: [a, b], capacity: 10Mbit/s, delay: 10ms, utilization: 0.8}]\nflows: [{name: f, path: [a, b], size: 1MB, start: 2s}]"
	summary := record(t, text, "gmm").Summary
	got := summary.Transfers["f"]
	// It waits for its rate, and one packet in eleven is an RM packet of 89 bytes.
	if want := 0.020 + 1*(1+89.0/12000) + 0.010; math.Abs(float64(*got.Mean)-want) > 0.003 || math.Abs(float64(*got.IdealMean)-1.01) > 1e-6 {
		t.Errorf("it took %v, and ideally %v", *got.Mean, *got.IdealMean)
	}
	if epoch := summary.Epochs[0]; len(summary.Epochs) != 1 || epoch.Fair != nil || epoch.UnjudgedKind != result.Finishing || got.Resent != 0 {
		t.Errorf("%d epochs: %+v", len(summary.Epochs), epoch.Outcome)
	}
}

func TestWhatCannotFinishIsCountedAndExplained(t *testing.T) {
	got := record(t, workload, "gmm", "duration=3s", "workloads.web.load=150%").Summary.Transfers["web"]
	if got.Unfinished == 0 || got.Started != got.Finished+got.Unfinished || len(got.Caveats) < 2 {
		t.Errorf("%+v", got)
	}
}

func TestBeatingTheIdealIsExplained(t *testing.T) {
	const file = "links: [{between: [a, b], capacity: 10Mbit/s, delay: 1ms}]\nflows: [{name: f, from: a, to: b, size: 5MB}]"
	for _, test := range []struct {
		algorithm, want string
		set             []string
	}{
		{"reno", "has only 50% of port a>b", []string{"links.0.utilization=50%"}},
		{"reno", "has no burst", []string{"links.0.burst=20kB", "flows.f.size=10kB"}},
		{"reno", "", []string{"flows.f.size=100kB", "links.0.delay=50ms"}},
		{"gmm", "", []string{"links.0.utilization=50%"}},
	} {
		got := strings.Join(record(t, file, test.algorithm, test.set...).Summary.AllTransfers.Caveats, "\n")
		if !strings.Contains(got, test.want) || (got == "") != (test.want == "") {
			t.Errorf("%+v: the caveats are %q", test, got)
		}
	}
}

func TestATransferMayBeListedBeforeALongLivedFlow(t *testing.T) {
	const head, sized, long = "duration: 4s\nlinks: [{between: [a, b], capacity: 10Mbit/s, delay: 5ms}]\nflows:\n",
		"- {name: f, path: [a, b], size: 1MB, start: 1s}\n", "- {name: long, path: [a, b]}\n"
	for _, text := range []string{head + sized + long, head + long + sized} {
		// 8 Mbit at half of 9.5 Mbit/s.
		if got := record(t, text, "charny").Summary.Transfers["f"]; math.Abs(float64(*got.Mean)/1.689-1) > 0.03 {
			t.Errorf("%v for\n%s", *got.Mean, text)
		}
	}
}

func TestNoFailureLetsATransferBeatItsIdeal(t *testing.T) {
	const text = "duration: 6s\nlinks: [{between: [a, b], capacity: 10Mbit/s, delay: 5ms, utilization: 1}]\n" +
		"flows: [{name: f, path: [a, b], size: 1MB, start: 1s}]\nevents: [{at: 1.4s, %s}, {at: 2.4s, %s}]"
	for _, c := range []struct {
		failure, repair string
		ideal           float64
	}{
		{"switch: b, state: killed", "switch: b, state: running", 0.805},
		{"switch: b, state: paused", "switch: b, state: running", 0.805},
		{"switch: a, state: killed", "switch: a, state: running", 1.805},
		{"link: [a, b], down: true", "link: [a, b], down: false", 1.805},
	} {
		got := record(t, fmt.Sprintf(text, c.failure, c.repair), "charny").Summary.Transfers["f"]
		if math.Abs(float64(*got.IdealMean)-c.ideal) > 1e-6 || *got.Mean < *got.IdealMean {
			t.Errorf("%s: %v, with an ideal of %v", c.failure, *got.Mean, *got.IdealMean)
		}
	}
}
