package plan

import (
	"fmt"
	"time"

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

// warnOfReordering finds the ports at which a packet that is held back is never passed by the next
// of its flow.
func (p *Plan) warnOfReordering(epoch *Epoch, warn func(topic, message string)) {
	fastest := map[topology.PortID]units.Rate{}
	for i := range epoch.Flows {
		for _, id := range epoch.Flows[i].Path {
			if epoch.Ports[id].Link.Reorder > 0 {
				fastest[id] = max(fastest[id], epoch.Flows[i].Optimal)
			}
		}
	}
	size := p.Scenario.Network.PacketSize
	for id := 0; len(fastest) > 0 && id < len(epoch.Ports); id++ {
		link, rate := &epoch.Ports[id].Link, fastest[topology.PortID(id)]
		if held := link.Detour(link.MostDelay(), size); rate > 0 && rate.TimeFor(size) >= held+link.Jitter {
			warn("reorder", fmt.Sprintf("from %v, reorder holds a packet on port %s for %v, but the packets of its fastest flow are %v apart, "+
				"so they will stay in order; raise the link's delay", epoch.Start, p.Scenario.Ports[id].Name,
				held.Round(time.Microsecond), rate.TimeFor(size).Round(time.Microsecond)))
			return
		}
	}
}
