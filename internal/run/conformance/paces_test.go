package conformance

import (
	"fmt"
	"math"
	"testing"

	"fairnet/topology"
)

// Mosely proves that her rule needs no update protocol, and that the rule with link memory does.
func TestWhichRulesNeedTheUpdateProtocolAtUnlikePaces(t *testing.T) {
	for algorithm, want := range map[string]bool{
		"mosely:protocol=false": true, "link-memory": true, "link-memory:protocol=false": false, "hayden:protocol=false": false,
	} {
		if epoch := runExample(t, "unlike-paces", algorithm, "duration=20s")[0]; epoch.Converged == nil || *epoch.Converged != want {
			t.Errorf("%s: converged should be %v: %s", algorithm, want, describe(epoch))
		}
	}
}

func TestEachPortUpdatesAtItsOwnPaceAndTakesAChange(t *testing.T) {
	epochs := run(t, `
algorithm: {name: mosely, protocol: false, update_interval: 50ms}
duration: 4s
defaults: {link: {capacity: 1Mbit/s}}
links: [{between: [a, b], parameters: {update_interval: 10ms}, reverse: {parameters: {update_interval: 200ms}}}, {between: [b, c]}]
flows: [{name: out, path: [a, b, c]}, {name: back, path: [c, b, a]}]
events: [{at: 2s, port: [a, b], parameters: none}, {at: 2s, port: [b, c], parameters: {update_interval: 5ms}}]`, topology.Overrides{}).Summary.Epochs
	for port, want := range map[string][2]float64{"a>b": {200, 240}, "b>a": {10, 20}, "b>c": {40, 440}, "c>b": {40, 80}} {
		for i, epoch := range epochs {
			if got := epoch.Ports[port].State["updates"]; math.Abs(got-want[i]) > 2 {
				t.Errorf("port %s had made %v updates by %vs, want %v", port, got, epoch.End, want[i])
			}
		}
	}
	if own := epochs[1].Ports["b>c"].Parameters["update_interval"]; string(own) != `"5ms"` || *epochs[1].Settle != 0 {
		t.Errorf("b>c shows %s, and the change upset the rates for %vs", own, *epochs[1].Settle)
	}
}

// A slow flow is in good part control packets, so its sink's count shows which packets were lost.
func TestSinksGetWhatIsExpectedWhicheverPacketsAreLost(t *testing.T) {
	for _, algorithm := range []string{"charny", "gmm", "gafni"} {
		for _, on := range []string{"all", "data", "control", "feedback"} {
			epoch := run(t, fmt.Sprintf(`
algorithm: %s
duration: 100s
links: [{between: [a, b], capacity: 2Mbit/s, loss: 20%%, faults_on: %s}]
flows: [{name: slow, path: [a, b], peak: 100kbit/s}, {name: quick, path: [a, b], peak: 1Mbit/s, control_interval: 100ms}]
packet_size: 300`, algorithm, on), topology.Overrides{}).Summary.Epochs[0]
			for name, flow := range epoch.Flows {
				if !within(flow.Delivered, *flow.Expected, 0.02) || epoch.Failed() {
					t.Errorf("%s with faults on %s: %s is expected to get %v: %s", algorithm, on, name, *flow.Expected, describe(epoch))
				}
			}
		}
	}
}
