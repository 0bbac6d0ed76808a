package judge

import (
	"slices"
	"sync"

	"fairnet/internal/spec"
	"fairnet/result"
	"fairnet/topology"
	"fairnet/units"
	"fairnet/wire"
)

// explainSurpluses finds the flows that received too much, but no more than the scenario itself may have
// given them. That shows nothing for the scheme or against it.
func (c *Collector) explainSurpluses(a *assessment) {
	var reaching map[topology.PortID]units.Fraction
	vacated := sync.OnceValue(a.vacancies)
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
		} else if vacated().explain(flow, due) {
			flow.surplus = "a link loses every packet to another sink, whose share is then free"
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

// vacancy is what the solver keeps for the legs whose every packet is lost. Loss breaks no path, so they have
// a share, but a scheme takes their silence for a break and hands that share out.
type vacancy struct {
	rates map[topology.PortID]units.Rate
	flows map[wire.FlowID]bool
}

func (a *assessment) vacancies() vacancy {
	v := vacancy{map[topology.PortID]units.Rate{}, map[wire.FlowID]bool{}}
	for i := range a.flows {
		if leg := &a.flows[i]; leg.optimal > 0 && leg.harm.Arriving == 0 {
			v.flows[leg.share.Number] = true
			for _, port := range leg.share.Path {
				v.rates[port] += leg.optimal
			}
		}
	}
	return v
}

// explain reports whether a leg could be due so much with those legs gone. A tree is no longer held back by its own lost branch.
func (v vacancy) explain(leg *reception, due units.Rate) bool {
	return v.flows[leg.share.Number] || slices.ContainsFunc(leg.share.Path, func(port topology.PortID) bool { return due <= leg.optimal+v.rates[port] })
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
