package judge

import (
	"fmt"

	"fairnet/internal/core/config"
	"fairnet/topology"
)

// inspectContention finds full queues whose senders' packets the machine, not the timeline, put in order.
// Which flow loses at a drop-tail queue turns on microseconds. This only ever warns, since another seed
// would change the shares as much.
func (c *Collector) inspectContention(a *assessment) {
	const noticeable = 0.05
	epoch, p := a.epoch, a.half
	const fromHost = topology.PortID(-1)
	packetSize := float64(c.plan.Scenario.Network.PacketSize)
	firstSender := map[topology.PortID]topology.PortID{}
	for _, leg := range legs(&epoch.Epoch) {
		sender := fromHost
		for _, id := range leg.Path {
			first, seen := firstSender[id]
			if !seen {
				firstSender[id] = sender
			}
			if link, track := &epoch.Ports[id].Link, &c.ports[id]; seen && first != sender && link.LeastDelay() < config.TicksToSort*c.setup.Tick {
				if dropped := track.gain(p).dropped; dropped > 0 && track.peaks(p).queueMax >= float64(link.Queue)-packetSize {
					share := dropped / (dropped + track.gain(p).sent/packetSize)
					if share > noticeable {
						a.troubles.note(contention, warns, share, func() string {
							return fmt.Sprintf("a full queue dropped %s of its packets, and the link is too short for them to be put back in order, "+
								"so the machine's timing set the share of flow %q at port %s; use --slowdown 10", percent(share), leg.Name, c.plan.Scenario.Ports[id].Name)
						})
					}
				}
			}
			sender = id
		}
	}
}
