package plan

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"fairnet/internal/schemes/kerneltcp"
	"fairnet/internal/schemes/registry"
	"fairnet/internal/spec"
	"fairnet/scheme"
	"fairnet/topology"
	"fairnet/units"
	"fairnet/wire"
)

// checker plays events, and notes whatever the scheme cannot take.
type checker struct {
	*Plan
	state     *topology.State
	facts     scheme.Facts
	crowds    crowds
	problems  topology.Problems
	transfers transferCount
	// reserving lists the active flows that have a minimum.
	reserving []topology.FlowID
	mixes     map[spec.Parameters]topology.Place
	// whole says that the scenario itself is being checked, and not a live change.
	whole bool
	// told keeps one mistake from being reported again at every later event.
	told map[string]bool
}

// check plays events on a copy of from. With whole, it checks the flows and ports of from too.
func (p *Plan) check(from *topology.State, events []topology.Event, whole bool) (scheme.Facts, topology.Problems) {
	c := checker{Plan: p, state: from, whole: whole, facts: scheme.Facts{Network: scheme.Network(p.Scenario.Network)}, told: map[string]bool{}}
	c.transfers = transferCount{end: units.Time(p.Scenario.Duration), counted: map[topology.FlowID]*spec.Transfers{}}
	c.mixes = map[spec.Parameters]topology.Place{}
	c.followMinimums(allFlows(from))
	if whole {
		c.written(p.Scenario.LinkParameters)
		for id := range from.Ports {
			c.port(topology.PortID(id), from.Ports[id].Place)
		}
		for id := range from.Flows {
			c.flow(topology.FlowID(id), nil)
		}
		if len(events) == 0 || events[0].At > 0 {
			c.minimums(nil)
		}
	}
	if len(events) > 0 {
		c.state = from.Clone()
	}
	rows := countRows(from)
	for instant := range instants(events) {
		changed, cause := c.state.Apply(instant...), &instant[len(instant)-1]
		if whole && len(changed.Scrambled) > 0 {
			p.scrambles = true
		}
		for _, event := range instant {
			c.written(event.LinkParameters)
		}
		for _, id := range changed.Ports {
			c.port(id, cause.Place)
		}
		for _, id := range changed.Flows {
			c.flow(id, cause)
		}
		c.followMinimums(changed.Flows)
		c.minimums(cause)
		if len(changed.Ports) > 0 && c.Scheme.CheckParameters != nil {
			// A link's change alters round trips without touching a flow.
			for id := range c.state.Flows {
				c.noteRoundTrip(&c.state.Flows[id])
			}
		}
		if whole && !rows.add(c.state, changed.Flows) && cause.At < units.Time(p.Scenario.Duration) {
			c.tell("rows", cause.Place, fmt.Sprintf(
				"by %v the epochs hold more than %d flows and ports in all, which is the limit; let more changes share an instant, or shorten the run",
				cause.At, maxRows))
			break
		}
	}
	if whole {
		c.checkTransferCount()
	}
	c.checkMixes()
	return c.facts, c.problems
}

func (c *checker) noteRoundTrip(flow *topology.Flow) {
	c.facts.LongestRoundTrip = max(c.facts.LongestRoundTrip, c.longestTrip(c.state, flow))
}

// mostProblems stops a mistake in the defaults of a million flows from being worded a million times.
const mostProblems = 200

func (c *checker) tell(topic string, place topology.Place, message string) {
	if !c.told[topic] {
		c.told[topic] = true
		c.problems = append(c.problems, topology.Problem{Place: place, Message: message})
	}
}

func (c *checker) port(id topology.PortID, place topology.Place) {
	c.noteMix(c.state.Ports[id].Link.Parameters, place)
	if port, back := &c.state.Ports[id], &c.state.Ports[id.Reverse()]; registry.Objective(c.Scheme, c.Values).Counts == scheme.BothWays && port.Link.Usable() != back.Link.Usable() {
		c.tell(fmt.Sprint("shared ", id/2), port.Place, fmt.Sprintf(
			"capacity: the two ways of a link share it under these parameters, but %s has %v to give and %s has %v; make them alike",
			port.Name, port.Link.Usable(), back.Name, back.Link.Usable()))
	}
	c.noteTurn(id)
	c.facts.HighestUtilization = max(c.facts.HighestUtilization, c.state.Ports[id].Link.Utilization)
}

// flow checks one flow, as the file gives it or as cause has left it.
func (c *checker) flow(id topology.FlowID, cause *topology.Event) {
	flow := &c.state.Flows[id]
	c.noteRoundTrip(flow)
	c.noteCrowd(id)
	c.transfers.follow(id, flow, cause)
	if len(c.problems) >= mostProblems {
		return
	}
	if t := flow.Settings.Transfers; t != nil && t.Arrivals > spec.MaxArrivals {
		place := flow.Place
		if cause != nil {
			place = cause.Place
		}
		c.tell("arrivals "+t.Name, place, fmt.Sprintf("the load of %q takes %.0f arrivals a second, and the limit is %.0f; lower it, or choose larger sizes",
			t.Name, t.Arrivals, spec.MaxArrivals))
	}
	placeOf := func(key string) topology.Place {
		if cause != nil {
			return cause.Place
		} else if int(id) < len(c.Scenario.Flows) {
			return c.Scenario.PlaceOf(id, key)
		}
		return flow.Place
	}
	refuse := func(key, reason string) {
		// The copies of a counted flow share their place, and so their mistake.
		topic := fmt.Sprint(key, flow.Place)
		subject := fmt.Sprintf("flow %q", flow.Name)
		if t := flow.Settings.Transfers; t != nil && t.Arrivals > 0 {
			subject = fmt.Sprintf("workload %q", t.Name)
		}
		c.tell(topic, placeOf(key), fmt.Sprintf("%s of %s: %s", key, subject, reason))
	}
	algorithm := c.AlgorithmOf(&flow.Settings)
	if algorithm.fault != nil {
		refuse("algorithm", algorithm.fault.Error())
		return
	}
	ignored := func(key string, honours func(*scheme.Descriptor) bool) {
		remedy := "use"
		if algorithm.Own != "" {
			remedy = "let the flow follow a scenario's"
		}
		refuse(key, fmt.Sprintf("%s ignores it; remove it, or %s %s", algorithm.Scheme.Name, remedy, c.schemesWith(honours)))
	}
	if flow.Settings.Min > 0 && !algorithm.Scheme.HonoursMin {
		ignored("min", func(d *scheme.Descriptor) bool { return d.HonoursMin })
	}
	if flow.Settings.Weight != 1 && !algorithm.Scheme.HonoursWeight {
		ignored("weight", func(d *scheme.Descriptor) bool { return d.HonoursWeight })
	}
	if flow.IsTree() {
		c.refuseForTree(flow, refuse)
	}
	if kerneltcp.Is(algorithm.Scheme) {
		if c.refuseForKernel(&flow.Settings, refuse); c.whole && algorithm.Own != "" {
			c.noteKernelUse(algorithm, placeOf("algorithm"), fmt.Sprintf("algorithm of flow %q", flow.Name))
		}
		return
	}

	header, limit := c.HeaderSize(algorithm, flow.Path, flow.Settings.Weight, false), c.Scenario.Network.PacketSize
	control := c.HeaderSize(algorithm, flow.Path, flow.Settings.Weight, true)
	if flow.Settings.Transfers != nil {
		header, control = header+wire.TransferSize, control+wire.TransferSize
	}
	way := "path"
	if shape := units.Size(wire.TreeOverhead(len(flow.Path))); flow.IsTree() {
		header, control, way = header+shape, control+shape, "to"
	}
	switch sizes := flow.Settings.Sizes; {
	case max(header, control) > limit:
		refuse(way, fmt.Sprintf("its header takes %d bytes, more than packet_size (%d); raise packet_size", max(header, control), limit))
	case sizes.Kind == spec.UniformSizes && sizes.Min < header, sizes.Kind == spec.ExponentialSizes && sizes.Mean < header:
		refuse("packet_sizes", fmt.Sprintf("its header alone takes %d bytes; choose larger sizes", header))
	case flow.Settings.Tunnel && c.TunnelMTU(flow) < smallestMTU:
		refuse("tunnel", fmt.Sprintf("packet_size leaves no room for IP; raise it to at least %d", limit+smallestMTU-c.TunnelMTU(flow)))
	}
}

func (c *checker) followMinimums(changed []topology.FlowID) {
	if !c.Scheme.HonoursMin {
		return
	}
	c.reserving = slices.DeleteFunc(followActive(c.reserving, c.state, changed), func(id topology.FlowID) bool {
		return c.state.Flows[id].Settings.Min == 0 || c.state.Flows[id].Settings.Transfers != nil
	})
}

// minimums checks that they fit on every port.
func (c *checker) minimums(cause *topology.Event) {
	if len(c.reserving) == 0 {
		return
	}
	sums, last := make([]units.Rate, len(c.state.Ports)), make([]topology.FlowID, len(c.state.Ports))
	for _, id := range c.reserving {
		flow := &c.state.Flows[id]
		for _, port := range flow.Path {
			sums[port] += flow.Settings.Min
			last[port] = id
		}
	}
	for id, sum := range sums {
		port := &c.state.Ports[id]
		if sum == 0 || sum < port.Link.Usable()*(1-scheme.Epsilon) {
			continue
		}
		var at units.Time
		var place topology.Place
		if cause != nil {
			at, place = cause.At, cause.Place
		}
		if at == 0 && int(last[id]) < len(c.Scenario.Flows) {
			place = c.Scenario.PlaceOf(last[id], "min")
		}
		c.tell("minimums "+port.Name, place, fmt.Sprintf(
			"min: at %v the minimums on port %s sum to %v, and must stay below its usable capacity, %v; lower them, or raise the capacity",
			at, port.Name, sum, port.Link.Usable()))
	}
}

// roundTrip counts the longest delay, and one data packet's service, at each port out and back.
func (p *Plan) roundTrip(state *topology.State, path []topology.PortID) (total time.Duration) {
	size := p.Scenario.Network.PacketSize
	for _, id := range path {
		out, back := &state.Ports[id].Link, &state.Ports[id.Reverse()].Link
		total += max(crossing(size, out, spec.Data), crossing(size, out, spec.Probe)) + crossing(size, back, spec.Answer)
	}
	return total
}

// crossing is the longest that a packet takes over a link with no queue.
func crossing(size units.Size, link *spec.Link, kind spec.PacketKind) time.Duration {
	longest := link.MostDelay() + min(link.Capacity.TimeFor(size), time.Hour)
	if link.FaultsOn.Include(kind) {
		longest += link.Jitter
	}
	return longest
}

func (p *Plan) schemesWith(has func(*scheme.Descriptor) bool) string {
	names := p.Schemes.Names(has)
	if last := len(names) - 1; last > 0 {
		return strings.Join(names[:last], ", ") + " or " + names[last]
	}
	return strings.Join(names, "")
}
