package experiments

import (
	"testing"

	"fairnet"
	"fairnet/result"
	"fairnet/units"
)

func run(t *testing.T, example, algorithm string, set ...string) result.Epoch {
	t.Helper()
	recording, err := fairnet.Record(t.Context(), example, fairnet.Options{Algorithm: algorithm, Set: set})
	if err != nil {
		t.Fatal(err)
	}
	return recording.Summary.Epochs[0]
}

func TestWhoSettles(t *testing.T) {
	for _, c := range []struct {
		example, algorithm string
		settles            bool
	}{
		{"mosely-hub", "", true},
		{"mosely-hub", "mosely-fast", true},
		{"jaffe-hub", "", true},
		{"jaffe-hub", "hybrid", true},
		{"gafni-weights", "link-memory:gain=2", true},
		{"gafni-quadratic", "link-memory:spread=0.5", true},
		{"hayden-oscillation", "", false},
		{"hayden-oscillation", "hayden:protocol=false:update_interval=100ms", true},
		{"hayden-oscillation", "hayden", true},
		{"hayden-oscillation", "mosely:protocol=false", true},
		{"hayden-oscillation", "mosely", true},
	} {
		if got := *run(t, c.example, c.algorithm).Converged; got != c.settles {
			t.Errorf("%+v: converged is %v", c, got)
		}
	}
}

func TestVoiceQueues(t *testing.T) {
	queue := func(algorithm string, set ...string) (total units.Size) {
		for _, port := range run(t, "mosely-voice", algorithm, set...).Ports {
			total += port.QueueMean
		}
		return total
	}
	const hayden = "hayden:update_interval=100ms"
	long, short := queue(hayden), queue("jaffe:update_interval=100ms")
	if eased := queue(hayden, "defaults.link.control_first=true"); long < 5*short || eased >= long {
		t.Errorf("mean queues add up to %v under hayden, %v with control first, and %v under jaffe", long, eased, short)
	}
}

func TestPolicingSparesHonestTalkers(t *testing.T) {
	for name, port := range run(t, "mosely-voice", "", "police=true", "duration=10s").Ports {
		if port.Dropped > 0 {
			t.Errorf("%s dropped %d packets", name, port.Dropped)
		}
	}
}
