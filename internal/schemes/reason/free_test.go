package reason_test

import (
	"math/rand/v2"
	"testing"
	"time"

	"fairnet/internal/schemes/registry"
	"fairnet/scheme"
	"fairnet/wire"
)

func TestReasonsAllocateNothingUnlessAskedFor(t *testing.T) {
	const inFlight = 8
	for _, d := range (registry.Registry{}).Emulated() {
		values, network := d.Defaults(), scheme.DefaultNetwork()
		port := d.NewPort(scheme.PortConfig{Values: values, Network: network, Capacity: scheme.Capacity{Raw: 1e7, Utilization: 0.8}, Random: rand.New(rand.NewPCG(1, 1))})
		source := d.NewSource(scheme.SourceConfig{Values: values, Network: network, Demand: scheme.Demand{Peak: 2e7, Weight: 1}, Hops: 1})
		control := d.Signal != scheme.Flagged && d.Signal != scheme.Acknowledged
		header := &wire.Header{Control: control, Route: wire.NewRoute([]wire.Label{0})}
		if d.ExtraBytes != nil {
			header.Extra = make([]byte, d.ExtraBytes(1, control))
		}
		packet := scheme.Packet{Header: header, Size: 1200}
		var sent wire.Sequence
		// The mean is rounded down, which leaves out a table that grows now and then.
		allocations := testing.AllocsPerRun(1000, func() {
			sent++
			header.Type, header.Sequence = wire.Forward, sent
			source.Stamp(packet)
			port.Forward(packet)
			header.Type, header.Sequence = wire.Feedback, max(sent, inFlight)-inFlight
			if backward, ok := port.(scheme.BackwardPort); ok {
				backward.Backward(packet)
			}
			source.Feedback(packet, time.Millisecond)
		})
		if allocations > 0 {
			t.Errorf("%s allocates %v times a trip", d.Name, allocations)
		}
	}
}
