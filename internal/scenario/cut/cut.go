// Package cut divides a network between machines. It balances their packets, and cuts the links that
// carry least and are longest.
package cut

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"fairnet/internal/scenario/plan"
	"fairnet/topology"
)

// SafeDelay is the shortest link that can be expected to hide the real delay between two machines of one site.
const SafeDelay = time.Millisecond

// Cut gives each switch to a machine, with its host and the ports that leave it. Rates are in the scenario's time.
type Cut struct {
	// Machine has the index of each switch's part.
	Machine []int
	// Parts are in the order of their first switches. None is empty.
	Parts []Part
	// Crossing has the links between parts, shortest first.
	Crossing []Link

	scenario *topology.Scenario
}

// Part is one machine's share of the network.
type Part struct {
	Switches []topology.SwitchID
	// Packets is how many a second its ports send and its hosts send and receive, as a mean over the
	// run. PeakPackets is the same in its busiest epoch.
	Packets, PeakPackets float64
	// Neighbours lists, in order, the parts to which it has a link.
	Neighbours []int
}

// Link is both directions of a link, over the whole run.
type Link struct {
	// Port is the first of its two.
	Port topology.PortID
	// Stream is the mean of what both send together.
	plan.Stream
	// Delay is the least that either ever has.
	Delay time.Duration
}

// New cuts a plan's network. The same plan always gives the same cut.
func New(p *plan.Plan, machines int) (*Cut, error) {
	if switches := len(p.Scenario.Switches); machines < 1 || machines > switches {
		return nil, fmt.Errorf("--machines is %d, but each machine needs a switch, so it may be from 1 to %d", machines, switches)
	}
	network := measure(p)
	c := &Cut{Machine: network.divide(machines), scenario: p.Scenario}
	c.listParts(network)
	c.findPeaks(p)
	return c, nil
}

func (c *Cut) listParts(network *network) {
	numbers := map[int]int{}
	for id, label := range c.Machine {
		if _, known := numbers[label]; !known {
			numbers[label], c.Parts = len(c.Parts), append(c.Parts, Part{})
		}
		c.Machine[id] = numbers[label]
		part := &c.Parts[c.Machine[id]]
		part.Switches, part.Packets = append(part.Switches, topology.SwitchID(id)), part.Packets+network.packets[id]
	}
	for _, link := range network.links {
		port := &c.scenario.Ports[link.Port]
		if a, b := c.Machine[port.From], c.Machine[port.To]; a != b {
			c.Crossing = append(c.Crossing, link)
			c.Parts[a].Neighbours, c.Parts[b].Neighbours = append(c.Parts[a].Neighbours, b), append(c.Parts[b].Neighbours, a)
		}
	}
	for i := range c.Parts {
		slices.Sort(c.Parts[i].Neighbours)
		c.Parts[i].Neighbours = slices.Compact(c.Parts[i].Neighbours)
	}
	slices.SortStableFunc(c.Crossing, func(a, b Link) int { return cmp.Compare(a.Delay, b.Delay) })
}

func (c *Cut) findPeaks(p *plan.Plan) {
	packets := make([]float64, len(c.Parts))
	for epoch := range p.Epochs() {
		clear(packets)
		for id, handled := range switchPackets(p.Scenario, p.Traffic(epoch)) {
			packets[c.Machine[id]] += handled
		}
		for i := range c.Parts {
			c.Parts[i].PeakPackets = max(c.Parts[i].PeakPackets, packets[i])
		}
	}
}

// Warnings tells of links in use that cross between machines, and are too short for that at a slowdown.
func (c *Cut) Warnings(slowdown float64) []string {
	var short []Link
	for _, link := range c.Crossing {
		if link.Packets > 0 && link.Delay.Seconds()*max(slowdown, 1) < SafeDelay.Seconds() {
			short = append(short, link)
		}
	}
	if len(short) == 0 {
		return nil
	}
	others, cure := "", "lengthen it, or use fewer --machines"
	if len(short) > 1 {
		others, cure = fmt.Sprintf(" (the shortest of %d such links)", len(short)), "lengthen them, or use fewer --machines"
	}
	if delay := short[0].Delay; delay >= SafeDelay/1000 {
		cure += fmt.Sprintf(", or --slowdown %g", math.Ceil(float64(SafeDelay)/float64(delay)))
	}
	ends := c.ends(short[0])
	return []string{fmt.Sprintf("the link between %s and %s%s joins two machines, and its delay of %v is under %v, "+
		"so it may not hide the real delay between them, and the run may fail fidelity; %s",
		ends[0], ends[1], others, short[0].Delay, SafeDelay, cure)}
}
