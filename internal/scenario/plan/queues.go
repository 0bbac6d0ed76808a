package plan

import (
	"fmt"
	"slices"

	"fairnet/internal/schemes/kerneltcp"
	"fairnet/internal/spec"
	"fairnet/result"
	"fairnet/scheme"
	"fairnet/topology"
	"fairnet/units"
)

// warnOfQueues finds the keys of queues and pacing that will do nothing, or not what the user may expect.
func (p *Plan) warnOfQueues(epoch *Epoch, warn func(topic, message string)) {
	some := epoch.somePort
	if some(func(l *spec.Link) bool { return l.ECN }) && !some(func(l *spec.Link) bool { return l.ECN && l.Discipline.Signals() }) {
		warn("ecn", fmt.Sprintf("from %v, ecn marks nothing, since fifo and fq drop only when they are full; use codel, fq_codel or pie", epoch.Start))
	}
	if p.Scheme.Standalone && some(func(l *spec.Link) bool { return l.Yield }) {
		warn("yield", fmt.Sprintf("yield changes nothing under %s, whose sources hear nothing from the ports", p.Scheme.Name))
	}
	for i := range epoch.Flows {
		switch share := &epoch.Flows[i]; {
		case !share.Poisson:
		case share.Algorithm.Scheme.Signal == scheme.Acknowledged:
			warn("pacing", fmt.Sprintf("%s sends when its window opens, so pacing: poisson shapes flow %q only where a rate, such as its peak, holds it back",
				share.Algorithm.Scheme.Name, share.Name))
		case p.Scenario.Network.Police && share.Algorithm.Own == "":
			warn("policed", fmt.Sprintf("police will drop some packets of flow %q, since pacing: poisson sends above the allowed rate at times", share.Name))
		}
	}
	warnOfOneSidedECN(epoch, warn)
	p.warnOfPhases(epoch, warn)
	p.warnOfLockstep(epoch, warn)
}

// warnOfOneSidedECN finds TCP flows and links of which only one side has ecn, since a mark needs both.
func warnOfOneSidedECN(epoch *Epoch, warn func(topic, message string)) {
	marks := func(id topology.PortID) bool { return epoch.Ports[id].Link.ECN }
	asks := func(share Share) bool { return share.Algorithm.Values.Bool("ecn") }
	anyAsks := slices.ContainsFunc(epoch.Flows, asks)
	for _, share := range epoch.Flows {
		switch sender, marked := share.Algorithm.Scheme, slices.ContainsFunc(share.Path, marks); {
		case asks(share) && !marked:
			warn("ecn", fmt.Sprintf("from %v, flow %q asks for ecn, but no link on its path marks; set ecn: true on the link", epoch.Start, share.Name))
		case !anyAsks && marked && share.Algorithm.Values.Has("ecn"):
			warn("ecn", fmt.Sprintf("from %v, a link has ecn, but flow %q does not ask for it, so its packets are dropped, not marked; "+
				"give %s the parameter ecn=true", epoch.Start, share.Name, sender.Name))
		}
	}
}

// warnOfPhases finds a full drop-tail queue that evenly paced flows share. A place that falls free goes to
// whichever packet comes next, so their shares follow their timing as much as their rates.
func (p *Plan) warnOfPhases(epoch *Epoch, warn func(topic, message string)) {
	if !slices.ContainsFunc(epoch.Flows, func(share Share) bool { return share.Algorithm.Own != "" || p.offered(&share) > share.Optimal }) {
		return
	}
	for id, port := range p.pressures(epoch) {
		// CoDel is slow to match a flood, and is a fifo until then.
		link := &epoch.Ports[id].Link
		if name := link.Discipline.Name; port.even > 1 && port.load() > link.Capacity*(1+scheme.Epsilon) && (name == spec.FIFO || name == spec.CoDel) {
			warn("phases", fmt.Sprintf("from %v, %d evenly paced flows fill the %v queue of port %s, so their shares turn on the phases of their packets; "+
				"set pacing: poisson on the flows, or discipline: fq on the link", epoch.Start, port.even, name, p.Scenario.Ports[id].Name))
			return
		}
	}
}

// warnOfLockstep finds modelled TCP flows of unequal round trips that fill a fifo, with nothing random on their
// way. Each then meets the full queue at a fixed phase, which can decide who loses packets for the whole run.
func (p *Plan) warnOfLockstep(epoch *Epoch, warn func(topic, message string)) {
	random := func(id topology.PortID) bool {
		out, back := epoch.Ports[id].Link.For(spec.Data), epoch.Ports[id.Reverse()].Link.For(spec.Answer)
		return out.Jitter+back.Jitter > 0 || out.Loss.Chance > 0 || out.Trace != nil
	}
	first := map[topology.PortID]*Share{}
	for i := range epoch.Flows {
		share := &epoch.Flows[i]
		sender := share.Algorithm.Scheme
		if !sender.Standalone || sender.Signal != scheme.Acknowledged || kerneltcp.Is(sender) || share.Tunnel || share.LimitedBy != result.ByPort ||
			epoch.Ports[share.Bottleneck].Link.Discipline.Name != spec.FIFO || slices.ContainsFunc(share.Path, random) {
			continue
		}
		if other, met := first[share.Bottleneck]; !met {
			first[share.Bottleneck] = share
		} else if other.RoundTrip != share.RoundTrip {
			warn("phases", fmt.Sprintf("from %v, flows %q and %q fill the fifo queue of port %s in lockstep, so their shares may turn on the phases "+
				"of their packets; give the link a jitter of two packets' time, or another discipline",
				epoch.Start, other.Name, share.Name, p.Scenario.Ports[share.Bottleneck].Name))
			return
		}
	}
}

// pressure is an estimate of what flows bring to a port.
type pressure struct {
	offered units.Rate
	// unseen is the fair rates of the flows outside the scheme. If the port holds some of the scheme's
	// flows and does not yield, it hands those rates out again.
	unseen   units.Rate
	handsOut bool
	// even counts the evenly paced flows.
	even int
}

func (p pressure) load() units.Rate {
	if p.handsOut {
		return p.offered + p.unseen
	}
	return p.offered
}

func (p *Plan) pressures(epoch *Epoch) []pressure {
	ports := make([]pressure, len(epoch.Ports))
	// turns holds what flows bring from one port to the next, which is no more than the first can carry.
	turns := map[[2]topology.PortID]units.Rate{}
	// leaving is the most that a flow can send over each of its ports.
	var leaving [topology.MaxHops]units.Rate
	for i := range epoch.Flows {
		share := &epoch.Flows[i]
		ruled := share.Algorithm.Own == "" && !p.Scheme.Standalone
		for hop, id := range share.Path {
			port, rate := &ports[id], p.offered(share)
			brought := rate
			if before := p.before(share, hop); before >= 0 {
				turn := [2]topology.PortID{share.Path[before], id}
				rate = leaving[before]
				brought = min(rate, epoch.Ports[turn[0]].Link.Capacity-turns[turn])
				turns[turn] += brought
			}
			switch {
			case !ruled:
				port.unseen += share.Optimal
			case epoch.Ports[id].Link.Yield && share.Algorithm.Yielding:
				brought = max(brought-share.Optimal, 0)
			case share.Bottleneck == id:
				port.handsOut = true
			}
			if port.offered += brought; rate > 0 && !share.Poisson && share.Algorithm.Scheme.Signal != scheme.Acknowledged {
				port.even++
			}
			leaving[hop] = min(rate, epoch.Ports[id].Link.Capacity)
		}
	}
	return ports
}

// offered is about the rate at which a flow will send: its fair rate, unless it cheats or heeds no feedback.
func (p *Plan) offered(share *Share) units.Rate {
	switch {
	case share.Tunnel || share.LimitedBy == result.ByBreak:
		return 0
	case p.Scenario.Network.Police && share.Algorithm.Own == "":
		return share.Optimal
	case share.Algorithm.Scheme.OpenLoop:
		return share.unchecked * units.Rate(share.cheat)
	}
	return share.Optimal * units.Rate(share.cheat)
}
