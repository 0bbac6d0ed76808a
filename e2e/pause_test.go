//go:build linux

package e2e

import "testing"

func TestWhatReachesAPausedSwitchQueuesWhenItResumes(t *testing.T) {
	scenario := writeScenario(t, `
algorithm: none
duration: 2s
defaults: {link: {capacity: 10Mbit/s, delay: 5ms, queue: 1s}}
links: [{between: [a, b]}, {between: [b, c]}]
flows: [{name: f, path: [a, b, c], peak: 5Mbit/s}]
events: [{at: 500ms, switch: b, state: paused}, {at: 900ms, switch: b, state: running}]
`)
	const waited = 5e6 / 8 * 0.4
	for _, net := range []string{"virtual", "loopback"} {
		queue := runFaithfully(t, scenario, "--net", net).Epochs[2].Ports["b>c"].QueueMax
		if queue < 0.8*waited || queue > 1.2*waited {
			t.Errorf("on %s the queue rose to %v, where %v bytes had waited", net, queue, waited)
		}
	}
}
