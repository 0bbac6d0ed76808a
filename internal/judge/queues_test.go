package judge_test

import (
	"math"
	"reflect"
	"testing"

	"fairnet"
	"fairnet/internal/schemes/registry"
	"fairnet/units"
)

const rival = "testdata/rival.yaml"

func isNear[V ~float64 | ~int64](got, want V, part float64) bool {
	return math.Abs(float64(got)/float64(want)-1) <= part
}

func TestFairQueueingHoldsAFloodToItsShare(t *testing.T) {
	for _, discipline := range []string{"fq", "fq_codel"} {
		for _, keys := range []string{"links.0.queue=100ms", "links.0.queue=6packets", "flows.other.sizes={kind: uniform, min: 100B, max: 300B}"} {
			e := run(t, rival, "none", "links.0.discipline="+discipline, "flows.other.peak=30Mbit/s", "flows.ruled.peak=7Mbit/s", "duration=3s", keys).Epochs[0]
			if got := e.Flows["other"].Delivered; !isNear(got, 5e6, 0.02) || e.Ports["a>b"].Discipline != discipline {
				t.Errorf("under %s with %s, the flood got %v", discipline, keys, got)
			}
		}
	}
}

func TestAPortsSeriesAddsUpToItsMarksAndOutsideLoad(t *testing.T) {
	r, err := fairnet.Record(t.Context(), rival, fairnet.Options{Set: []string{
		"links.0.discipline=codel", "links.0.ecn=true", "flows.ruled.peak=2Mbit/s", "flows.other.peak=none", "flows.other.algorithm=cubic:ecn=true",
	}})
	if err != nil {
		t.Fatal(err)
	}
	epoch := r.Summary.Epochs[0]
	var marks int64
	var outside, samples units.Rate
	for _, point := range r.Ports[0].Points {
		if marks += point.ECNMarks; point.At.Seconds() > epoch.End/2 {
			outside, samples = outside+point.Outside, samples+1
		}
	}
	port := epoch.Ports["a>b"]
	if marks == 0 || marks != port.ECNMarks || !isNear(outside/samples, port.Capacity*units.Rate(port.OutsideLoad), 0.001) {
		t.Errorf("the series has %d marks and %v from outside, and the summary %+v", marks, outside/samples, *port.PortOutcome)
	}
}

func TestYieldingLeavesNoStandingQueue(t *testing.T) {
	if port := run(t, rival, "charny").Epochs[0].Ports["a>b"]; port.QueueMean < 100_000 {
		t.Errorf("without yield the mean queue is only %v", port.QueueMean)
	}
	for _, c := range []struct {
		keys  string
		ruled units.Rate
		fair  bool
	}{{"flows.other.pacing=even", 5.5e6, true}, {"flows.other.pacing=poisson", 5.5e6, true}, {"flows.other.peak=6Mbit/s", 3.5e6, false}} {
		s := run(t, rival, "charny", "links.0.yield=true", c.keys)
		port, ruled := s.Epochs[0].Ports["a>b"], s.Epochs[0].Flows["ruled"].Delivered
		if port.QueueMean > 10_000 || port.Dropped > 0 || !isNear(ruled, c.ruled, 0.04) || s.Passed() != c.fair ||
			!isNear(port.OutsideLoad, units.Fraction(0.95-c.ruled/10e6), 0.05) {
			t.Errorf("%s: the flow got %v at a port with %+v, and passed is %v", c.keys, ruled, *port.PortOutcome, s.Passed())
		}
	}
}

func TestEverySchemeYieldsToTheRateThatTheJudgeExpects(t *testing.T) {
	for _, descriptor := range (registry.Registry{}).All() {
		if descriptor.Standalone {
			continue
		}
		keys := []string{"links.0.utilization=0.8", "flows.other.peak=2Mbit/s", "duration=6s"}
		flow := run(t, rival, descriptor.Name, append(keys, "links.0.yield=true")...).Epochs[0].Flows["ruled"]
		if !*flow.Fair || !descriptor.Judge.ByDelivery && !isNear(flow.Delivered, flow.Optimal, 0.02) {
			t.Errorf("%s gave %v of %v", descriptor.Name, flow.Delivered, flow.Optimal)
		}
		keys = append(keys, "flows.other.algorithm=scenario")
		if with, without := run(t, rival, descriptor.Name, append(keys, "links.0.yield=true")...), run(t, rival, descriptor.Name, keys...); !reflect.DeepEqual(with.Epochs, without.Epochs) {
			t.Errorf("%s: yield changed a run with nothing to yield to", descriptor.Name)
		}
	}
}

// At a load of ρ, M/D/1 holds ρ + ρ²/2(1 − ρ) packets. M/M/1 holds ρ/(1 − ρ), and the one being sent
// is twice the mean size, since a long one is in service for longer.
func TestPoissonPacingGivesTheQueuesOfTheory(t *testing.T) {
	const load = 0.7
	for sizes, packets := range map[string]float64{"fixed": load + load*load/(2*(1-load)), "{kind: exponential, mean: 1200B}": load/(1-load) + load} {
		e := run(t, rival, "none", "flows.ruled.active=false", "flows.other={name: other, path: [a, b], peak: 7Mbit/s, pacing: poisson, sizes: "+sizes+"}",
			"duration=200s", "control_interval=10s", "flow_timeout=30s").Epochs[0]
		if got, rate := e.Ports["a>b"].QueueMean, e.Flows["other"].Delivered; !isNear(float64(got), 1200*packets, 0.05) || !isNear(rate, 7e6, 0.015) {
			t.Errorf("with sizes %s the mean queue is %v at %v, want %.0fB", sizes, got, rate, 1200*packets)
		}
	}
}
