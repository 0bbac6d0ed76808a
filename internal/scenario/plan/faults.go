package plan

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"fairnet/internal/schemes/registry"
	"fairnet/internal/spec"
	"fairnet/result"
	"fairnet/scheme"
	"fairnet/topology"
)

// warnOfFaults finds faults that will not do what they seem to.
func (p *Plan) warnOfFaults(epoch *Epoch, warn func(topic, message string)) {
	if epoch.somePort(func(l *spec.Link) bool { return l.Reorder > 0 }) {
		p.warnOfReordering(epoch, warn)
	}
	if epoch.somePort(func(l *spec.Link) bool { return l.FaultsOn != spec.AllPackets && l.Faulty() }) {
		p.warnOfMissedFaults(epoch, warn)
	}
	if epoch.somePort(losesAll) {
		p.warnOfTotalLoss(epoch, warn)
	}
}

func losesAll(link *spec.Link) bool {
	return link.FaultsOn == spec.AllPackets && max(link.Loss.Chance, link.Corrupt) == 1
}

// warnOfTotalLoss finds a flow that crosses a port which is as good as down, though neither routes nor the solver take it so.
func (p *Plan) warnOfTotalLoss(epoch *Epoch, warn func(topic, message string)) {
	for share := range epoch.Senders() {
		for _, out := range share.Path {
			for _, id := range [...]topology.PortID{out, out.Reverse()} {
				if share.LimitedBy != result.ByBreak && losesAll(&epoch.Ports[id].Link) {
					warn("total loss", fmt.Sprintf("from %v, port %s loses every packet, but %q keeps its path and its fair rate there; "+
						"to break the link, write down: true", epoch.Start, p.Scenario.Ports[id].Name, share.Name))
					return
				}
			}
		}
	}
}

// warnOfReordering finds the ports at which a packet that is held back is never passed by the next
// of its flow and kind.
func (p *Plan) warnOfReordering(epoch *Epoch, warn func(topic, message string)) {
	size, closest := p.Scenario.Network.PacketSize, map[topology.PortID]time.Duration{}
	note := func(id topology.PortID, gap time.Duration) {
		if known, has := closest[id]; epoch.Ports[id].Link.Reorder > 0 && (!has || gap < known) {
			closest[id] = gap
		}
	}
	for i := range epoch.Flows {
		share := &epoch.Flows[i]
		if share.Optimal == 0 {
			continue
		}
		answerGap := time.Duration(float64(time.Second) / p.answerRate(share, float64(share.Optimal)/size.Bits(), share.RoundTrip))
		for _, id := range share.Path {
			if epoch.Ports[id].Link.FaultsOn.Include(spec.Data) {
				note(id, share.Optimal.TimeFor(size))
			}
			if on := epoch.Ports[id.Reverse()].Link.FaultsOn; !on.Include(spec.Data) {
				note(id.Reverse(), answerGap)
			}
		}
	}
	for _, id := range slices.Sorted(maps.Keys(closest)) {
		link := &epoch.Ports[id].Link
		packets, cure := "packets", "raise the link's delay"
		if !link.FaultsOn.Include(spec.Data) {
			packets, cure = "answers", cure+", or have the flows ask more often"
		}
		if held := link.Detour(link.MostDelay(), size); closest[id] >= held+link.Jitter {
			warn("reorder", fmt.Sprintf("from %v, reorder holds a packet on port %s for %v, but the %s of its fastest flow are %v apart, "+
				"so they will stay in order; %s", epoch.Start, p.Scenario.Ports[id].Name,
				held.Round(time.Microsecond), packets, closest[id].Round(time.Microsecond), cure))
			return
		}
	}
}

// warnOfMissedFaults finds a link whose faults are only on the way that their packets do not take.
func (p *Plan) warnOfMissedFaults(epoch *Epoch, warn func(topic, message string)) {
	crossed, harmed := make([]bool, len(epoch.Ports)/2), make([]bool, len(epoch.Ports)/2)
	for share := range epoch.Senders() {
		for _, id := range share.Path {
			out, back := &epoch.Ports[id].Link, &epoch.Ports[id.Reverse()].Link
			crossed[id/2] = true
			harmed[id/2] = harmed[id/2] || out.Harms(spec.Data) || out.Harms(spec.Probe) || back.Harms(spec.Answer)
		}
	}
	for id := range epoch.Ports {
		if link := &epoch.Ports[id].Link; link.FaultsOn != spec.AllPackets && link.Faulty() && crossed[id/2] && !harmed[id/2] {
			warn("faults_on", fmt.Sprintf("from %v, the faults of port %s touch nothing, since they are on %v and all of that crosses the link the other way; "+
				"set them on port %s", epoch.Start, p.Scenario.Ports[id].Name, link.FaultsOn, p.Scenario.Ports[topology.PortID(id).Reverse()].Name))
			return
		}
	}
}

// warnOfIdleIntervals finds a flow whose own control_interval does not set its pace.
func (p *Plan) warnOfIdleIntervals(epoch *Epoch, warn func(topic, message string)) {
	for i := range epoch.Flows {
		share := &epoch.Flows[i]
		if share.ControlInterval == 0 || share.Tunnel || share.LimitedBy == result.ByBreak {
			continue
		}
		switch sender := share.Algorithm.Scheme; {
		case registry.SelfClocked(sender):
			warn("interval", fmt.Sprintf("control_interval does not set the pace of flow %q, since a source of %s sends as its answers come back",
				share.Name, sender.Name))
			return
		case sender.Signal != scheme.Periodic && share.ControlInterval > max(p.dataGap(share), p.Scenario.Network.ControlInterval):
			needed := float64(share.ControlInterval)/float64(max(share.Optimal.TimeFor(p.Scenario.Network.PacketSize), 1)) + 1
			warn("interval", fmt.Sprintf("from %v, flow %q asks for an answer every %v, after each %d data packets, so its control_interval of %v does not set its pace; "+
				"raise feedback_every to %.0f or more", epoch.Start, share.Name, p.dataGap(share).Round(10*time.Microsecond),
				p.Scenario.Network.FeedbackEvery, share.ControlInterval, math.Floor(needed)))
			return
		}
	}
}
