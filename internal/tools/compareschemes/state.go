package main

import (
	"fmt"
	"log"
	"math/rand/v2"
	"runtime"
	"time"

	"fairnet/internal/schemes/registry"
	"fairnet/internal/tools/trial"
	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

const (
	manyFlows = 10_000
	hops      = 3
)

func printState(schemes []*scheme.Descriptor) {
	trial.Table("state", "Algorithm", "Bytes at a port for each flow", "Own bytes in a data packet", "In a control packet, over 3 hops")
	for _, descriptor := range schemes {
		trial.Row(descriptor.Name, fmt.Sprint(int64(bytesPerFlow(descriptor))), fmt.Sprint(registry.Extra(descriptor, hops, false)), fmt.Sprint(registry.Extra(descriptor, hops, true)))
	}
}

// bytesPerFlow is how much the heap grows when a port half sees a control packet and a data packet
// from each of many flows.
func bytesPerFlow(descriptor *scheme.Descriptor) units.Size {
	values, network := descriptor.Defaults(), scheme.DefaultNetwork()
	capacity := scheme.Capacity{Raw: 1e9, Utilization: 0.8}
	if descriptor.CheckParameters != nil {
		facts := scheme.Facts{Network: network, LongestRoundTrip: 30 * time.Millisecond, HighestUtilization: capacity.Utilization}
		if err := descriptor.CheckParameters(values, facts); err != nil {
			log.Fatalf("%s: %v", descriptor.Name, err)
		}
	}
	port := descriptor.NewPort(scheme.PortConfig{Values: values, Network: network, Capacity: capacity, Random: rand.New(rand.NewPCG(1, 1))})
	before := heapInUse()
	for flow := range wire.FlowID(manyFlows) {
		source := descriptor.NewSource(scheme.SourceConfig{
			Values: values, Network: network, Demand: scheme.Demand{Peak: units.Unlimited, Weight: 1}, Hops: hops, LineRate: capacity.Raw,
		})
		for i, control := range []bool{true, false} {
			packet := scheme.Packet{Size: network.PacketSize, Header: &wire.Header{
				Type: wire.Forward, Flow: flow, Sequence: wire.Sequence(1 + i), Control: control, Ask: control,
				Route: wire.NewRoute(make([]wire.Label, hops)), Extra: make([]byte, registry.Extra(descriptor, hops, control)),
			}}
			source.Stamp(packet)
			port.Forward(packet)
		}
	}
	grown := heapInUse() - before
	runtime.KeepAlive(port)
	return max(grown, 0) / manyFlows
}

func heapInUse() units.Size {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return units.Size(stats.HeapAlloc)
}
