package experiments

import (
	"fmt"
	"math"
	"testing"
	"time"

	"fairnet"
	"fairnet/result"
	"fairnet/units"
)

// dumbbell has flows of the given round trips, in ms, meet at a bottleneck of 4 ms.
type dumbbell struct {
	algorithm  string
	mbits      float64
	roundTrips []float64
	keys       string
	duration   time.Duration
}

// run gives each flow's rate in Mbit/s, and the bottleneck's mean queue in ms, over the second half.
func (d dumbbell) run(t *testing.T) (rates []float64, queue float64, recording *result.Recording) {
	t.Helper()
	links := fmt.Sprintf("  - {between: [a, b], capacity: %gMbit/s, delay: 4ms, %s}\n", d.mbits, d.keys)
	flows := ""
	for i, roundTrip := range d.roundTrips {
		links += fmt.Sprintf("  - {between: [s%d, a], capacity: 1Gbit/s, delay: %gms}\n", i, roundTrip/2-4)
		flows += fmt.Sprintf("  - {name: f%d, path: [s%[1]d, a, b]}\n", i)
	}
	recording = record(t, fmt.Sprintf("algorithm: %s\nduration: %v\nlinks:\n%sflows:\n%s", d.algorithm, d.duration, links, flows))
	epoch := recording.Summary.Epochs[0]
	for _, name := range epoch.FlowOrder {
		rates = append(rates, float64(epoch.Flows[name].Delivered)/1e6)
	}
	from := units.Time(d.duration / 2)
	for _, point := range recording.Ports[0].Points {
		if point.At > from {
			queue += point.QueueMean.Bits() / d.mbits / 1e3 * float64(point.At-from) / float64(d.duration/2)
			from = point.At
		}
	}
	return rates, queue, recording
}

func record(t *testing.T, scenario string) *result.Recording {
	t.Helper()
	recording, err := fairnet.Record(t.Context(), "scenario.yaml", fairnet.Options{Text: []byte(scenario)})
	if err != nil {
		t.Fatal(err)
	}
	return recording
}

func near(got, want, tolerance float64) bool { return math.Abs(got/want-1) <= tolerance }

// The figures are those of ns-3 3.37, with 1200-byte packets and an answer to each.
func TestRenoAgreesWithNS3(t *testing.T) {
	const long = 2 * time.Minute
	one, two := []float64{40}, []float64{20, 80}
	for _, c := range []struct {
		dumbbell
		rates []float64
		queue float64
	}{
		{dumbbell{"reno", 10, one, "queue: 40ms", long}, []float64{10}, 22.3},
		{dumbbell{"reno", 10, []float64{100}, "queue: 10ms", long}, []float64{8.31}, 1.3},
		{dumbbell{"reno", 50, one, "queue: 100ms, loss: 0.5%, reverse: {loss: 0}", 200 * time.Second}, []float64{4.71}, 0},
		{dumbbell{"reno", 10, one, "queue: 100ms, discipline: codel", long}, []float64{8.86}, 1.7},
		{dumbbell{"reno", 10, two, "queue: 100ms, discipline: codel", long}, []float64{7.39, 2.49}, 6.2},
		{dumbbell{"reno:ecn=true", 10, two, "queue: 100ms, discipline: codel, ecn: true", long}, []float64{7.73, 2.05}, 5.6},
		{dumbbell{"reno", 10, two, "queue: 100ms, discipline: pie", long}, []float64{7.02, 2.93}, 17.1},
		{dumbbell{"reno", 10, two, "queue: 100ms, discipline: fq_codel", long}, []float64{5.63, 4.24}, 5.5},
	} {
		rates, queue, _ := c.run(t)
		t.Logf("%v: %.2f Mbit/s and %.1f ms, against %.2f and %.1f", c.dumbbell, rates, queue, c.rates, c.queue)
		agrees := math.Abs(queue-c.queue) <= max(0.3*c.queue, 3)
		for i := range rates {
			agrees = agrees && near(rates[i], c.rates[i], 0.2)
		}
		if !agrees {
			t.Errorf("%v disagrees", c.dumbbell)
		}
	}
}

func TestCubicFlowsOfUnequalRoundTripsShareAFairQueue(t *testing.T) {
	rates, _, _ := dumbbell{"cubic", 10, []float64{10, 100}, "discipline: fq", time.Minute}.run(t)
	if t.Logf("%.2f Mbit/s", rates); !near(rates[0], rates[1], 0.1) || !near(rates[0]+rates[1], 10, 0.01) {
		t.Errorf("they got %.2f Mbit/s", rates)
	}
}

func TestLostAnswersAreNoSignOfCongestion(t *testing.T) {
	rates, _, recording := dumbbell{"reno", 10, []float64{40}, "queue: 60ms, reverse: {loss: 30%}", 30 * time.Second}.run(t)
	resent, dropped := recording.Summary.Epochs[0].Flows["f0"].TCP.Retransmitted, recording.Summary.Packets.Dropped.Queue
	if !near(rates[0], 10, 0.02) || resent == 0 || resent != dropped {
		t.Errorf("%.2f Mbit/s, with %d packets dropped and %d sent again", rates, dropped, resent)
	}
}

func TestMarksTakeThePlaceOfLosses(t *testing.T) {
	for algorithm, loses := range map[string]bool{"cubic": true, "cubic:ecn=true": false} {
		rates, queue, recording := dumbbell{algorithm, 10, []float64{20}, "queue: 1s, discipline: codel, ecn: true", 20 * time.Second}.run(t)
		if resent := recording.Summary.Epochs[0].Flows["f0"].TCP.Retransmitted; resent > 0 != loses || rates[0] < 9 || queue > 6 {
			t.Errorf("%s: %.2f Mbit/s, a queue of %.1f ms, and %d packets sent again", algorithm, rates, queue, resent)
		}
	}
}

func TestTheSeriesShowsTheSawtoothAndAnUnusedWindowStands(t *testing.T) {
	recording := record(t, `
algorithm: reno
duration: 30s
defaults: {link: {capacity: 9.6Mbit/s, delay: 20ms, queue: 40ms}}
links: [{between: [a, b]}, {between: [b, c]}]
flows: [{name: bulk, path: [a, b]}, {name: modest, path: [b, c], peak: 1Mbit/s}]
`)
	least, most := units.Size(math.MaxInt64), units.Size(0)
	for _, point := range recording.Flows[0].TCP {
		if point.At > units.Time(10*time.Second) {
			least, most = min(least, point.Window), max(most, point.Window)
		}
	}
	// The path holds 41 packets and the queue 40.
	if !near(float64(most), 82*1200, 0.03) || !near(float64(least), 41*1200, 0.03) {
		t.Errorf("the window moves from %v to %v", least, most)
	}
	if modest := recording.Summary.Epochs[0].Flows["modest"]; modest.TCP.Window > 20*1200 || !near(float64(modest.Delivered), 1e6, 0.01) || !near(float64(modest.TCP.RoundTrip), 0.041, 0.01) {
		t.Errorf("below its peak: %+v, %v", *modest.TCP, modest.Delivered)
	}
}
