package judge

import (
	"fairnet/internal/spec"
	"fairnet/result"
	"fairnet/topology"
	"fairnet/units"
)

// explainSurpluses finds the flows that received too much, but no more than the scenario itself may have
// given them. That shows nothing for the scheme or against it.
func (c *Collector) explainSurpluses(a *assessment) {
	var reaching map[topology.PortID]units.Fraction
	for i := range a.flows {
		share, flow := a.flows[i].share, &a.flows[i]
		band := max(flow.algorithm.Tolerance, result.ReachTolerance) + flow.swing(a.half)
		if !flow.judged() || flow.delivered <= flow.expected || flow.near(flow.delivered, band) {
			continue
		}
		// due is the lowest rate that the flow could be due for this much to be near it.
		due := flow.delivered / units.Rate((1+band)*flow.harm.Arriving)
		if due <= c.plan.ControlRate(&a.epoch.Epoch, share) {
			flow.surplus = "its control packets alone exceed that"
		} else if share.Algorithm.Own != "" && due <= flow.optimal+a.headroom(share.Path) {
			flow.surplus = "it is outside the scheme, and can use the capacity that the scheme leaves idle"
		} else if flow.byDelivery() {
			// Such a scheme goes by the load that a port sees, and hands out what was lost before it.
			if reaching == nil {
				reaching = a.leastReaching()
			}
			for _, port := range share.Path {
				if part, lossy := reaching[port]; lossy && due*units.Rate(part) <= flow.optimal {
					flow.surplus = "loss before a port on its way leaves room there"
				}
			}
		}
	}
}

// headroom is the capacity that the fair rates leave idle along the whole of a path.
func (a *assessment) headroom(path []topology.PortID) units.Rate {
	least := units.Unlimited
	for _, id := range path {
		port := &a.epoch.Ports[id]
		least = min(least, port.Link.Capacity-port.Load)
	}
	return least
}

// leastReaching gives, for each port that comes after a lossy one, the least part of a flow's packets that get to it.
func (a *assessment) leastReaching() map[topology.PortID]units.Fraction {
	reaching := map[topology.PortID]units.Fraction{}
	for i := range a.flows {
		part := units.Fraction(1)
		for _, port := range a.flows[i].share.Path {
			if known, has := reaching[port]; part < 1 && a.flows[i].optimal > 0 && (!has || part < known) {
				reaching[port] = part
			}
			link := a.epoch.Ports[port].Link.For(spec.Data)
			part *= (1 - link.Loss.Chance) * (1 - link.Corrupt)
		}
	}
	return reaching
}
