package guard_test

import (
	"fmt"
	"testing"

	"fairnet/internal/core/guard"
	"fairnet/internal/schemes/registry"
	"fairnet/scheme"
	"fairnet/topology"
	"fairnet/units"
	"fairnet/wire"
)

const equalShare = `
def stamp(source, packet):
    packet.current, packet.explicit = source.allowed, source.peak
def forward(port, packet):
    port.flows[packet.flow] = packet.current
    port.advertised = port.capacity / len(port.flows)
    packet.explicit = min(packet.explicit, port.advertised)
def feedback(source, packet):
    source.allowed = packet.explicit
`

// BenchmarkPacket times one packet at a port half as a core calls it. scripts/bench reads its names.
func BenchmarkPacket(b *testing.B) {
	charny, _ := topology.ExampleScript("charny.star")
	for _, c := range []struct {
		name, script string
		control      bool
	}{{"charny", "", true}, {"equal.star", equalShare, true}, {"charny.star", string(charny), true}, {"data.star", equalShare, false}} {
		for _, flows := range []int{4, 100} {
			b.Run(fmt.Sprint(c.name, "/", flows), func(b *testing.B) {
				d, _, err := registry.Registry{}.Resolve(c.name, c.script)
				if err != nil {
					b.Fatal(err)
				}
				var g guard.Guard
				port := g.NewPort(d, scheme.PortConfig{Values: d.Defaults(), Network: scheme.DefaultNetwork(), Capacity: scheme.Capacity{Raw: 1e8, Utilization: 1}},
					guard.Site{Clock: new(units.Time)})
				header := &wire.Header{Type: wire.Forward, Control: c.control}
				b.ReportAllocs()
				for b.Loop() {
					header.Flow = (header.Flow + 1) % wire.FlowID(flows)
					header.Stamp, header.Current, header.Explicit = units.Rate(1+header.Flow*37%101)*2e4, 1e6, units.Unlimited
					port.Forward(scheme.Packet{Header: header, Size: 80})
				}
				if g.Failed() {
					b.Fatal(g.Take().Failure)
				}
			})
		}
	}
}
