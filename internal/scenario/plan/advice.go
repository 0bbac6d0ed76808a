package plan

import (
	"fmt"

	"fairnet/topology"
	"fairnet/units"
)

const (
	// ethernetMTU is what programs expect. Under ipv6MTU, QUIC cannot start.
	ethernetMTU = 1500
	ipv6MTU     = 1280
	// smallestMTU is the least that every IPv4 host must take.
	smallestMTU = 576
)

// TunnelMTU is the largest IP packet that a tunnel carries. If the scenario sets packet_size, the
// packet must fit in that, with room for the flow to move to a longer path.
func (p *Plan) TunnelMTU(flow *topology.Flow) units.Size {
	if !p.Scenario.SetsPacketSize() {
		return ethernetMTU
	}
	const detour = 16
	return p.Scenario.Network.PacketSize - p.HeaderSize(p.AlgorithmOf(&flow.Settings), flow.Path, flow.Settings.Weight, false) - detour
}

func (p *Plan) warnOfTunnels(warn func(topic, message string)) {
	for i := range p.Scenario.Flows {
		if flow := &p.Scenario.Flows[i]; flow.Settings.Tunnel && !flow.Companion && p.TunnelMTU(flow) < ipv6MTU {
			mtu := p.TunnelMTU(flow)
			warn("mtu", fmt.Sprintf("packet_size leaves tunnel %q an MTU of %d bytes, and QUIC needs %d; raise it to %d, or leave it out for an MTU of %d",
				flow.Name, mtu, ipv6MTU, p.Scenario.Network.PacketSize+ipv6MTU-mtu, ethernetMTU))
			return
		}
	}
}
