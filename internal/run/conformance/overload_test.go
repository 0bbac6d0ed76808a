package conformance

import (
	"testing"

	"fairnet/result"
	"fairnet/topology"
)

const cheating = `
duration: 3s
links:
  - {between: [a, b], capacity: 20Mbit/s, delay: 5ms}
  - {between: [b, c], capacity: 10Mbit/s, delay: 5ms}
flows:
  - {name: cheat, path: [a, b, c], cheat: 3}
  - {name: near, path: [b, c]}
  - {name: far, path: [a, b, c]}
`

func TestPolicingShieldsHonestFlows(t *testing.T) {
	for _, algorithm := range []string{"charny", "gmm", "sperc"} {
		for police, shielded := range map[string]bool{"police=true": true, "police=false": false} {
			summary := run(t, cheating, topology.Overrides{Algorithm: algorithm, Set: []string{police}}).Summary
			epoch := summary.Epochs[0]
			near, far := epoch.Flows["near"], epoch.Flows["far"]
			kept := within(near.Delivered, near.Optimal, 0.03) && within(far.Delivered, far.Optimal, 0.03)
			harmed := near.Delivered+far.Delivered < 0.8*(near.Optimal+far.Optimal)
			if kept != shielded || harmed == shielded || (summary.Packets.Dropped.Policed > 0) != shielded {
				t.Errorf("%s with %s policed %d packets: %s", algorithm, police, summary.Packets.Dropped.Policed, describe(epoch))
			}
		}
	}
}

// The newcomer hears of its share long before the far flow hears that it must make room.
const joining = `
duration: 3s
links:
  - {between: [a, b], capacity: 100Mbit/s, delay: 40ms}
  - {between: [b, c], capacity: 10Mbit/s, delay: 2ms}
flows:
  - {name: far, path: [a, b, c]}
  - {name: newcomer, path: [b, c], start: 1500ms}
`

func TestIncreaseDelayKeepsTheQueueShort(t *testing.T) {
	afterJoin := func(algorithm string) result.Epoch {
		return run(t, joining, topology.Overrides{Algorithm: algorithm}).Summary.Epochs[1]
	}
	eager := afterJoin("charny")
	patient := afterJoin("charny:increase_delay=" + (2 * eager.Loop).Duration().String())
	long, short := eager.Ports["b>c"].QueueMax, patient.Ports["b>c"].QueueMax
	t.Logf("D is %v; the peak queue is %v, and %v with increase_delay", eager.Loop.Duration(), long, short)
	if long < 25*1200 || short > 3*1200 || !converged(patient) || patient.BoundLoops != nil {
		t.Errorf("want a long queue, then at most three packets, convergence and no bound: %s", describe(patient))
	}
}

func TestSharedCapacityCountsBothDirections(t *testing.T) {
	epoch := run(t, `
algorithm: {name: charny, shared_capacity: true}
duration: 1s
links: [{between: [a, b], capacity: 10.1Mbit/s, utilization: 0.9}]
flows: [{name: out, path: [a, b], count: 2}, {name: back, path: [b, a]}]
`, topology.Overrides{}).Summary.Epochs[0]
	for name, flow := range epoch.Flows {
		if !within(flow.Optimal, 3e6, 1e-9) || !within(flow.Allowed, 3e6, 1e-9) {
			t.Errorf("%s should have a third of C / (1+k), 3Mbit/s: %s", name, describe(epoch))
		}
	}
}
