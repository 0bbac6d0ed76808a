package cut

import (
	"math"
	"slices"
	"time"

	"fairnet/internal/scenario/plan"
	"fairnet/topology"
)

// network is a scenario's traffic, as a mean over all of its epochs.
type network struct {
	scenario *topology.Scenario
	// packets has what each switch handles in a second.
	packets []float64
	links   []Link
}

func measure(p *plan.Plan) *network {
	n := &network{scenario: p.Scenario, packets: make([]float64, len(p.Scenario.Switches)), links: make([]Link, len(p.Scenario.Ports)/2)}
	for i := range n.links {
		n.links[i] = Link{Port: topology.PortID(2 * i), Delay: math.MaxInt64}
	}
	for epoch := range p.Epochs() {
		part, traffic := epoch.End.Sub(epoch.Start).Seconds()/p.Scenario.Duration.Seconds(), p.Traffic(epoch)
		for id, packets := range switchPackets(p.Scenario, traffic) {
			n.packets[id] += packets * part
		}
		for id, stream := range traffic.Ports {
			link := &n.links[id/2]
			link.Add(stream, part)
			link.Delay = min(link.Delay, epoch.Ports[id].Link.LeastDelay())
		}
	}
	return n
}

func switchPackets(scenario *topology.Scenario, traffic plan.Traffic) []float64 {
	packets := slices.Clone(traffic.Hosts)
	for id, stream := range traffic.Ports {
		packets[scenario.Ports[id].From] += stream.Packets
	}
	return packets
}

// divide keeps short links that are in use within machines, since those are likely to spoil a run, unless
// that would give the busiest machine half as much again to do.
func (n *network) divide(machines int) []int {
	g := n.graph()
	balanced := partition(g, machines)
	tied, crossed := newGroups(len(g.weights)), false
	for _, link := range n.links {
		if port := &n.scenario.Ports[link.Port]; link.Packets > 0 && link.Delay < SafeDelay {
			tied.join(int(port.From), int(port.To))
			crossed = crossed || balanced.part[port.From] != balanced.part[port.To]
		}
	}
	if group, count := tied.number(); crossed && count >= machines {
		if safe := partition(g.contract(group, count), machines); 2*slices.Max(safe.loads) <= 3*slices.Max(balanced.loads) {
			return project(safe.part, group)
		}
	}
	return balanced.part
}

// graph weighs each switch by its packets, and each link by its packets and its shortness.
func (n *network) graph() *graph {
	ones, processes := make([]float64, len(n.links)), slices.Repeat([]float64{1}, len(n.packets))
	packets := make([]float64, len(n.links))
	for i, link := range n.links {
		port := &n.scenario.Ports[link.Port]
		packets[i], ones[i] = link.Packets, 1
		processes[port.From]++
		processes[port.To]++
	}
	g := &graph{weights: make([]int64, len(n.packets)), edges: make([][]edge, len(n.packets))}
	for id, weight := range blend(n.packets, processes) {
		g.weights[id] = int64(math.Round(weight*resolution)) + 1
	}
	for i, weight := range blend(packets, ones) {
		port := &n.scenario.Ports[n.links[i].Port]
		g.connect(int(port.From), int(port.To), int64(math.Round(weight*resolution*shortness(n.links[i].Delay)))+1)
	}
	return g
}

// resolution is the weight of the whole network. Whole numbers keep rounding errors out of the search.
const resolution = 1 << 28

// blend gives each item's part of the whole. A little goes by size, since what is idle still takes
// processes, and a live change may bring it traffic.
func blend(traffic, sizes []float64) []float64 {
	const bySize = 0.03
	var allTraffic, allSizes float64
	for i := range traffic {
		allTraffic, allSizes = allTraffic+traffic[i], allSizes+sizes[i]
	}
	parts := make([]float64, len(traffic))
	for i := range parts {
		if parts[i] = bySize * sizes[i] / allSizes; allTraffic > 0 {
			parts[i] += (1 - bySize) * traffic[i] / allTraffic
		}
	}
	return parts
}

// shortness multiplies the cost of cutting a link: by 101 with no delay, 10 at 1 ms, 2 at 10 ms, and 1 in the limit.
func shortness(delay time.Duration) float64 {
	return 1 + float64(10*SafeDelay)/float64(delay+SafeDelay/10)
}
