package experiments

import (
	"fmt"
	"testing"

	"fairnet"
)

// A thousandth of the capacity for each flow would overload these ports.
func TestACrowdGetsItsShareWithoutLoss(t *testing.T) {
	for _, c := range []struct {
		flows           int
		capacity, queue string
	}{{1500, "100Mbit/s", "100ms"}, {2000, "100Mbit/s", "500ms"}} {
		// The peak only shortens the rush at the start, and so the test.
		recording, err := fairnet.Record(t.Context(), "crowd.yaml", fairnet.Options{Text: fmt.Appendf(nil, `
algorithm: rcp
duration: 14s
control_interval: 500ms
flow_timeout: 5s
links: [{between: [a, b], capacity: %s, delay: 5ms, queue: %s}]
flows: [{name: f, path: [a, b], count: %d, peak: 500kbit/s}]`, c.capacity, c.queue, c.flows)})
		if err != nil {
			t.Fatal(err)
		}
		for name, flow := range recording.Summary.Epochs[0].Flows {
			if share := flow.Delivered / flow.Optimal; share < 0.9 || share > 1.1 {
				t.Fatalf("%+v: %s got %v of %v", c, name, flow.Delivered, flow.Optimal)
			}
		}
		for _, point := range recording.Ports[0].Points {
			if point.At.Seconds() > 7 && point.Dropped > 0 {
				t.Fatalf("%+v: the port still drops at %v", c, point.At)
			}
		}
	}
}
