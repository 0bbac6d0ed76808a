package config

import (
	"fmt"
	"maps"
	"math"
	"net/netip"
	"slices"
	"time"

	"fairnet/internal/schemes/kerneltcp"
	"fairnet/internal/schemes/registry"
	"fairnet/internal/spec"
	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

// checker gathers all of a file's faults, and fills in the defaults that depend on other keys.
type checker struct {
	*Daemon
	schemes registry.Registry
	// scheme is nil if the config names none that can run.
	scheme    *scheme.Descriptor
	directory Directory
	facts     scheme.Facts
	faults    []string
	// bound holds the addresses that the daemon's ports and hosts take.
	bound map[netip.AddrPort]bool
}

func (c *checker) require(holds bool, place, format string, arguments ...any) bool {
	if !holds {
		c.faults = append(c.faults, place+": "+fmt.Sprintf(format, arguments...))
	}
	return holds
}

func (d *Daemon) check(schemes registry.Registry) []string {
	c := checker{Daemon: d, schemes: schemes, directory: d.Directory(), bound: map[netip.AddrPort]bool{}}
	c.facts.Network = scheme.Network(d.Network)
	c.settings()
	c.findScheme()
	c.require(len(c.directory) == len(d.Switches), "switches", "a name is repeated")
	for _, s := range d.Switches {
		c.zone(fmt.Sprintf("switch %q, host", s.Name), s.Host)
		labels := map[wire.Label]bool{}
		for _, link := range s.Links {
			place := fmt.Sprintf("switch %q, link to %q", s.Name, link.To)
			c.require(!labels[link.Label], place, "label %d is taken by another link of this switch", link.Label)
			c.require(usable(link.Out) && usable(link.In), place, "out and in must each be one address and port, such as 127.0.0.1:4001")
			c.zone(place, link.Out)
			c.zone(place, link.In)
			labels[link.Label] = true
		}
	}
	ids := map[int32]bool{}
	for i := range d.Ports {
		c.require(!ids[d.Ports[i].ID], "port "+d.Ports[i].Name(), "id %d is taken; give each port its own", d.Ports[i].ID)
		ids[d.Ports[i].ID] = true
		c.port(&d.Ports[i])
	}
	for i := range d.Hosts {
		d.Hosts[i].ID = int32(i)
		c.host(&d.Hosts[i])
	}
	c.algorithm()
	return c.faults
}

func usable(address netip.AddrPort) bool {
	return address.IsValid() && address.Port() != 0 && !address.Addr().IsUnspecified()
}

// zone holds an address to the kernel's rule: link-local IPv6 addresses have a zone, and no others do.
func (c *checker) zone(place string, address netip.AddrPort) {
	ip := address.Addr()
	if ip.Is6() && !ip.Is4In6() && ip.IsLinkLocalUnicast() {
		c.require(ip.Zone() != "", place, "%v is link-local, so it needs this machine's interface on that link, as in %v",
			address, netip.AddrPortFrom(ip.WithZone("eth0"), address.Port()))
	} else {
		c.require(ip.Zone() == "", place, "%v is not link-local, so it takes no zone; remove %q", address, "%"+ip.Zone())
	}
}

// shortest keeps a timer from starving its daemon.
const shortest = 10 * time.Microsecond

// These limits keep sums of times within the clock's range.
const (
	longestSpan  = time.Hour
	longestTimer = 100_000 * time.Hour
)

func between(span, least, most time.Duration) bool { return span >= least && span <= most }

func (c *checker) settings() {
	n := &c.Network
	c.require(between(c.Tick, shortest, time.Second), "tick", "must be from %v to 1s", shortest)
	c.require(between(c.Forgiven, 0, longestSpan), "forgiven", "must be from 0s to %v", longestSpan)
	c.require(c.Slowdown >= 1 && c.Slowdown <= MaxSlowdown, "slowdown", "must be from 1 to %d", MaxSlowdown)
	c.require(n.PacketSize > wire.FixedSize && n.PacketSize <= spec.MaxPacketSize, "packet_size", "must be above %d and at most %d bytes", wire.FixedSize, spec.MaxPacketSize)
	c.require(n.FeedbackSize > 0 && n.FeedbackSize <= spec.MaxPacketSize, "feedback_size", "must be from 1 to %d bytes", spec.MaxPacketSize)
	c.require(n.FeedbackEvery > 0, "feedback_every", "must be at least 1")
	c.require(between(n.ControlInterval, shortest, longestTimer), "control_interval", "must be from %v to %v", shortest, longestTimer)
	c.require(between(n.FlowTimeout, shortest, longestTimer), "flow_timeout", "must be from %v to %v", shortest, longestTimer)
}

const ownProgram = " (a scheme that your own program adds runs as PROGRAM switchd CONFIG, or PROGRAM endhost CONFIG)"

const onlyInLabs = "the kernel's TCP needs a lab on --net netns; by hand, use the models reno and cubic"

func (c *checker) findScheme() {
	if c.require(spec.IsScript(c.Algorithm) == (c.Script != ""), "script", "this key holds the text of an algorithm whose name ends in .star; give both or neither") &&
		c.require(units.Size(len(c.Script)) <= spec.MaxScriptSize, "script", "must be at most %v", spec.MaxScriptSize) {
		var err error
		c.scheme, _, err = c.schemes.Resolve(c.Algorithm, c.Script)
		c.require(err == nil || c.Script != "", "algorithm", "%v"+ownProgram, err)
		c.require(err == nil || c.Script == "", "script", "%v", err)
	}
}

func (c *checker) algorithm() {
	descriptor := c.scheme
	if descriptor == nil {
		return
	}
	c.require(!kerneltcp.Is(descriptor), "algorithm", onlyInLabs)
	values := descriptor.Defaults()
	for _, name := range slices.Sorted(maps.Keys(c.Parameters)) {
		err := descriptor.Set(values, name, c.Parameters[name])
		c.require(err == nil, "parameters", "%v", err)
	}
	if descriptor.CheckParameters != nil {
		err := descriptor.CheckParameters(values, c.facts)
		c.require(err == nil, "parameters", "%v", err)
	}
	c.Parameters = values
	for _, port := range c.Ports {
		c.ownParameters("port "+port.Name(), descriptor, port.Link.Parameters)
		for _, change := range port.Changes {
			c.ownParameters(fmt.Sprintf("port %s, change at %v", port.Name(), change.At), descriptor, change.Link.Parameters)
		}
	}
}

func (c *checker) ownParameters(place string, descriptor *scheme.Descriptor, own spec.Parameters) {
	values, err := registry.Algorithm{Scheme: descriptor, Values: c.Parameters}.AtPort(own)
	if err == nil && own != "" && descriptor.CheckParameters != nil {
		err = descriptor.CheckParameters(values, c.facts)
	}
	c.require(err == nil, place, "parameters: %v", err)
}

func (c *checker) bind(place string, address netip.AddrPort) {
	c.require(!c.bound[address], place, "address %v is taken by another port or host of this file", address)
	c.bound[address] = true
}

func (c *checker) port(port *Port) {
	place, from := "port "+port.Name(), c.directory[port.From]
	if c.require(from != nil && c.directory[port.To] != nil && from.LinkTo(port.To) != nil, place,
		"switches must list both %q and %q, and the link between them", port.From, port.To) {
		c.bind(place, from.LinkTo(port.To).Out)
	}
	c.link(place, &port.Link)
	for i := range port.Changes {
		change := &port.Changes[i]
		c.require(i == 0 || change.At >= port.Changes[i-1].At, place, "changes must be in time order")
		c.link(fmt.Sprintf("%s, change at %v", place, change.At), &change.Link)
	}
}

func (c *checker) link(place string, link *spec.Link) {
	for _, fault := range link.Check() {
		c.require(false, place, "%v", fault)
	}
	c.facts.HighestUtilization = max(c.facts.HighestUtilization, link.Utilization)
	if link.Queue == 0 {
		link.Queue = spec.DefaultQueue().Size(link.Capacity, c.Network.PacketSize)
	}
}

func (c *checker) host(host *Host) {
	at := c.directory[host.Switch]
	if !c.require(at != nil && usable(at.Host), fmt.Sprintf("host %q", host.Switch), "switches must list that switch, with a host address") {
		return
	}
	c.bind(fmt.Sprintf("host %q", host.Switch), at.Host)
	ids := map[wire.FlowID]bool{}
	for _, source := range host.Sources {
		place := fmt.Sprintf("source %q", source.Name)
		c.require(!ids[source.ID], place, "id %d is taken; give each flow of the network its own", source.ID)
		ids[source.ID] = true
		for i := range source.Changes {
			change := &source.Changes[i]
			c.require(i == 0 || change.At >= source.Changes[i-1].At, place, "changes must be in time order")
			if len(change.Routes) > 0 {
				c.tree(place, at, change)
			} else {
				c.route(place, at, change.Route)
			}
			c.require(change.LineRate.Finite(), place, "line_rate must be a rate")
			c.flow(place, &change.Flow)
		}
	}
}

func (c *checker) route(place string, at *Switch, route []wire.Label) {
	leaves := len(route) > 0 && slices.ContainsFunc(at.Links, func(link Link) bool { return link.Label == route[0] })
	c.require(leaves && len(route) <= wire.MaxHops, place, "route must be 1 to %d labels, starting with that of a link of switch %q", wire.MaxHops, at.Name)
}

func (c *checker) tree(place string, at *Switch, change *FlowChange) {
	c.require(len(change.Route) == 0, place, "route is for one sink, and routes for several; keep one of the two")
	for i, route := range change.Routes {
		c.route(fmt.Sprintf("%s, routes, item %d", place, i+1), at, route)
	}
	c.require(change.Way().Hops() <= wire.MaxHops, place, "routes must have at most %d links in all", wire.MaxHops)
	if descriptor := c.scheme; descriptor != nil {
		c.require(descriptor.Merge != nil, place, "routes: %s cannot merge the answers of several sinks", descriptor.Name)
	}
	flow := &change.Flow
	c.require(!flow.Tunnel && flow.Voice.Talk == 0 && flow.Transfers == nil && flow.Algorithm == "" && !c.Network.Police, place,
		"a source with routes takes no tunnel, voice, transfers or algorithm, and cannot be policed")
}

func (c *checker) flow(place string, flow *spec.Flow) {
	positive := func(x float64) bool { return x > 0 && !math.IsInf(x, 0) }
	c.require(positive(flow.Weight) && positive(flow.Cheat), place, "weight and cheat must be above 0")
	c.require(!positive(flow.Weight) || flow.Weight > 1/wire.MaxWeight && flow.Weight <= wire.MaxWeight, place,
		"weight must be above %g and at most %g", 1/wire.MaxWeight, wire.MaxWeight)
	c.require(flow.Min <= flow.Peak && flow.Min.Finite() && flow.Initial.Finite(), place, "min and initial must be rates, and min at most peak")
	c.require(flow.Voice.Talk == 0 || between(flow.Voice.Talk, time.Microsecond, longestTimer), place, "talk must be from 1µs to %v", longestTimer)
	c.require(flow.ControlInterval == 0 || between(flow.ControlInterval, shortest, longestTimer), place, "control_interval must be from %v to %v", shortest, longestTimer)
	fits := func(size units.Size) bool { return size > 0 && size <= spec.MaxPacketSize }
	sizes := flow.Sizes
	c.require(sizes.Kind == spec.FixedSizes || sizes.Kind == spec.ExponentialSizes && fits(sizes.Mean) ||
		sizes.Kind == spec.UniformSizes && fits(sizes.Min) && fits(sizes.Max) && sizes.Min <= sizes.Max,
		place, "sizes must be uniform, with min and max, or exponential, with a mean, of at most %d bytes", spec.MaxPacketSize)
	c.require(between(flow.TunnelQueue.Span, 0, spec.MaxDelay) && flow.TunnelQueue.Packets >= 0, place, "tunnel_queue takes a time of at most %v, packets and bytes, none below 0", spec.MaxDelay)
	c.require(flow.Tunnel || flow.TunnelQueue == spec.Amount{}, place, "tunnel_queue is only for a source with tunnel: true")
	c.require(flow.Pacing == "" || flow.Pacing == spec.EvenPacing || flow.Pacing == spec.PoissonPacing, place, "pacing must be even or poisson")
	if flow.Algorithm != "" {
		own, err := c.schemes.FindOwn(flow.Algorithm, c.Network)
		c.require(err == nil, place, "algorithm: %v", err)
		c.require(err != nil || !kerneltcp.Is(own.Scheme), place, "algorithm: "+onlyInLabs)
	}
	if flow.Transfers != nil {
		err := flow.Transfers.Check()
		c.require(err == nil, place, "transfers: %v", err)
		c.require(!flow.Tunnel && flow.Voice.Talk == 0, place, "a source with transfers takes no tunnel or voice")
	}
	flow.Initial = min(max(flow.Initial, flow.Min), flow.Peak)
}
