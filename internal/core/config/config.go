// Package config owns what a daemon is told: its ports or hosts, their neighbours, and the changes
// to come. A lab sends it over a socket; a daemon started by hand reads it from a file.
package config

import (
	"net/netip"
	"time"

	"fairnet/internal/core/sample"
	"fairnet/internal/spec"
	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

// Format is the version of a config file's layout.
const Format = 1

// MaxSlowdown keeps a day of scenario time within the clock's range.
const MaxSlowdown = 10000

// TicksToSort is the delay, in ticks, that a link needs to hide the wait that puts its arrivals back in order.
const TicksToSort = 3

// LeastForgiven covers the usual pause of a process on a shared machine, however short the tick.
const LeastForgiven = 20 * time.Millisecond

// Daemon is the whole config of one switchd or endhost.
type Daemon struct {
	Format     int           `yaml:"format"`
	Algorithm  string        `yaml:"algorithm"`
	Parameters scheme.Values `yaml:"parameters,omitempty"`
	Network    spec.Network  `yaml:",inline"`

	// Tick is real time; every other time is scenario time, which runs Slowdown times slower.
	Tick          time.Duration `yaml:"tick"`
	Slowdown      float64       `yaml:"slowdown"`
	ReceiveBuffer units.Size    `yaml:"receive_buffer,omitempty"`
	// NoOffload sends and receives one datagram a call, as on a kernel without GSO and GRO.
	NoOffload bool `yaml:"no_offload,omitempty"`
	// Metrics is where a daemon started by hand serves /metrics.
	Metrics string `yaml:"metrics,omitempty"`

	Switches []Switch `yaml:"switches"`
	Ports    []Port   `yaml:"ports,omitempty"`
	Hosts    []Host   `yaml:"hosts,omitempty"`

	// Script is the text of an algorithm whose name ends in .star, so that no daemon needs the file.
	Script string `yaml:"script,omitempty"`

	Sampling Sampling `yaml:"-"`
	// Forgiven is the most lateness that a packet's next hop takes back.
	Forgiven time.Duration `yaml:"forgiven"`
	// UsualLateness is how late a process may be before that is a stall, or 0 if that is Forgiven.
	UsualLateness time.Duration `yaml:"-"`
	// End is when sources stop, or 0 if they go on.
	End units.Time `yaml:"-"`
	// Spread says that the lab is on several machines, each with one IP address.
	Spread bool `yaml:"-"`
	// Follow is nil unless a flow is being explained.
	Follow *Follow `yaml:"-"`
}

// Sampling says when a daemon reads its counters, and how often it reports them.
type Sampling struct {
	// Every is for a daemon that knows of no epochs, and Beats has one for each epoch to come.
	Every time.Duration
	Beats []sample.Beat
	// ReportEvery is real time.
	ReportEvery time.Duration
	// Noise asks for a count of the lateness that was not forgiven.
	Noise bool
}

// Switch lists the addresses at a switch that the daemon's ports or hosts touch.
type Switch struct {
	Name  string         `yaml:"name"`
	Host  netip.AddrPort `yaml:"host"`
	Links []Link         `yaml:"links"`
}

// Link is one link of a switch.
type Link struct {
	Label wire.Label `yaml:"label"`
	To    string     `yaml:"to"`
	// Out is the port that leaves the switch, and In the one that comes back.
	Out netip.AddrPort `yaml:"out"`
	In  netip.AddrPort `yaml:"in"`
}

// Port is one port that the daemon runs. It binds the Out address of its link.
type Port struct {
	// ID seeds the port's faults, and names it in samples.
	ID      int32        `yaml:"id"`
	From    string       `yaml:"from"`
	To      string       `yaml:"to"`
	Link    spec.Link    `yaml:",inline"`
	Changes []PortChange `yaml:"changes,omitempty"`
	// Capture is a pcap file for the packets that the port sends.
	Capture string `yaml:"capture,omitempty"`
}

// Name is "a>b".
func (p *Port) Name() string { return p.From + ">" + p.To }

// PortChange gives a port all of its settings anew.
type PortChange struct {
	At       units.Time `yaml:"at"`
	Link     spec.Link  `yaml:",inline"`
	Scramble bool       `yaml:"scramble,omitempty"`
}

// Host is one host that the daemon runs. It binds the Host address of its switch.
type Host struct {
	ID      int32    `yaml:"-"`
	Switch  string   `yaml:"switch"`
	Sources []Source `yaml:"sources,omitempty"`
	// Sinks names flows for /metrics, and says when they are removed. A host answers any flow that reaches it.
	Sinks []Sink `yaml:"sinks,omitempty"`
	// Routes come in updates, as the host asks for them and as they change.
	Routes []IPRoute `yaml:"-"`
	// The host numbers its transfers FirstTransfer, then TransferStep more each time, so that no two hosts use one number.
	FirstTransfer uint32 `yaml:"first_transfer,omitempty"`
	TransferStep  uint32 `yaml:"transfer_step,omitempty"`
}

// Source is a flow that starts at a host. It is idle until its first change.
type Source struct {
	ID      wire.FlowID  `yaml:"id"`
	Name    string       `yaml:"name"`
	Changes []FlowChange `yaml:"changes"`
}

// FlowChange gives a source all of its settings anew.
type FlowChange struct {
	At     units.Time   `yaml:"at"`
	Active bool         `yaml:"active"`
	Route  []wire.Label `yaml:"route,flow,omitempty"`
	// Routes takes the place of Route for a tree, with one for each sink.
	Routes [][]wire.Label `yaml:"routes,flow,omitempty"`
	// LineRate is the capacity of the route's first link, or the least among a tree's first links.
	LineRate units.Rate `yaml:"line_rate"`
	Flow     spec.Flow  `yaml:",inline"`
	// Removed says that the flow has left its lab.
	Removed bool `yaml:"-"`
}

// Way is the route that the flow's packets carry.
func (c *FlowChange) Way() wire.Route {
	if len(c.Routes) > 0 {
		return wire.NewTree(c.Routes)
	}
	return wire.NewRoute(c.Route)
}

// RemovedAt is when the changes take their flow out of its lab, or 0 if they do not.
func RemovedAt(changes []FlowChange) units.Time {
	if last := len(changes) - 1; last >= 0 && changes[last].Removed {
		return changes[last].At
	}
	return 0
}

// Sink is a flow that ends at a host.
type Sink struct {
	ID   wire.FlowID `yaml:"id"`
	Name string      `yaml:"name"`
	// RemovedAt is when the flow leaves its lab, or 0.
	RemovedAt units.Time `yaml:"-"`
}

// Device says what a host's TUN device is for: a tunnel, the kernel's TCP, or else IP between hosts.
type Device struct {
	Host   int32
	Tunnel *Tunnel
	TCP    bool
}

// Tunnel is the flow that takes a device's packets and the flow that brings it others.
type Tunnel struct{ Out, In wire.FlowID }

// Ends is the IDs of two switches.
type Ends struct{ From, To int32 }

// IPRoute is a host's way to another switch. Without labels there is none.
type IPRoute struct {
	To     int32
	Labels []wire.Label
}

// Update is a live change to a running daemon. Its ports and hosts carry only an ID and what is new.
type Update struct {
	Beats []sample.Beat
	Ports []Port
	Hosts []Host
}
