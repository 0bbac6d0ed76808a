package judge

import (
	"testing"
	"time"

	"fairnet/internal/core/sample"
	"fairnet/result"
)

// lateBy makes each packet late at one hop, and so each round trip.
func lateBy(late time.Duration) func(*counters) {
	return func(c *counters) {
		c.source.Unforgiven += late
		c.source.RoundTrips += late
		c.socket.Noise = sample.Lateness{}
		c.socket.Noise.Add(late)
	}
}

func unforgiving(t *testing.T) *rig {
	r := newRig(t, oneFlow, false)
	r.setup.Forgive = new(time.Duration(0))
	r.allow(0, fair)
	return r
}

func TestNoiseThatWasAskedForIsReportedAndSpoilsNothing(t *testing.T) {
	const late = 6 * time.Millisecond
	if got := spoiled(t, 0, 4*second, lateBy(late)); got.OK || got.Noise != nil {
		t.Fatalf("when it was not asked for: %+v", got)
	}
	r := unforgiving(t)
	r.carry(2*second, fair, lateBy(late/3))
	r.carry(4*second, fair, lateBy(late))
	got := r.summary()
	noise := got.Fidelity.Noise
	if !got.Passed() || len(got.Fidelity.Warnings) > 0 || !about(*noise.RoundTripMean, 0.004) || !about(*got.Epochs[0].Flows["f"].Noise, 0.006) ||
		noise.HopMedian < 0.002 || noise.HopMedian > 0.0025 || noise.HopMax < 0.006 || noise.HopMax > 0.0075 {
		t.Errorf("%+v, %+v", got.Fidelity, noise)
	}
}

func TestAMachineThatFallsBehindFailsHoweverLittleIsForgiven(t *testing.T) {
	for want, spoil := range map[string]func(*rig){
		"round trip": func(r *rig) { r.carry(4*second, fair, lateBy(15*time.Millisecond)) },
		"stalled":    func(r *rig) { r.carry(3*second, fair); r.stall(100 * time.Millisecond) },
	} {
		r := unforgiving(t)
		spoil(r)
		r.carry(4*second, fair)
		if got := r.summary().Fidelity; !says(got.Reasons, want) {
			t.Errorf("%s: %+v", want, got)
		}
	}
}

func TestAPauseIsNoNoise(t *testing.T) {
	r := unforgiving(t)
	r.carry(second, fair, lateBy(time.Millisecond))
	r.Paused(1, second)
	r.Resumed(1, 1500*ms)
	r.carry(1600*ms, fair, lateBy(500*time.Millisecond))
	r.carry(4*second, fair, lateBy(time.Millisecond))
	if noise := r.summary().Fidelity.Noise; noise.HopMax > 0.00125 || !about(*noise.RoundTripMean, 0.001) {
		t.Errorf("%+v", noise)
	}
}

func TestAVerdictWaitsForTheSlowestTimer(t *testing.T) {
	const flow = "flows: [{name: f, path: [a, b]}]\n"
	for keys, tooShort := range map[string]bool{
		flow: false,
		flow + "events: [{at: 0s, port: [a, b], parameters: {update_interval: 1s}}]": true,
		flow + "events: [{at: 0s, port: [b, a], parameters: {update_interval: 1s}}]": false,
		"flows: [{name: f, path: [a, b], control_interval: 500ms}]":                  true,
	} {
		r := newRig(t, oneLink+"algorithm: mosely\nduration: 4s\n"+keys, false)
		r.allow(0, fair/2)
		r.carry(4*second, fair/2)
		if got := r.summary().Epochs[0]; (got.UnjudgedKind == result.TooShort) != tooShort || got.Unsettled() == tooShort {
			t.Errorf("%s\n%+v", keys, got.Outcome)
		}
	}
}
