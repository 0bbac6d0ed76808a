// Package topology owns scenario files: it parses and checks them, routes their flows, and plays
// their events.
package topology

import (
	"slices"
	"time"

	"fairnet/internal/spec"
	"fairnet/units"
)

// SwitchID, PortID and FlowID index a scenario's Switches, Ports and Flows.
type (
	SwitchID int32
	PortID   int32
	FlowID   int32
)

// Reverse is the other direction of the same link: link i has ports 2i and 2i+1.
func (p PortID) Reverse() PortID { return p ^ 1 }

// Scenario is a checked scenario file, with defaults applied and counts expanded.
type Scenario struct {
	Name      string
	Algorithm Algorithm
	Duration  time.Duration
	// Tolerance is 0 when the file leaves it to the algorithm.
	Tolerance units.Fraction
	Network   spec.Network
	Switches  []Switch
	Ports     []Port
	// Flows ends with the carriers of the workloads: one for each pair of ends.
	Flows []Flow
	// Events are in the order in which they apply, and include each flow's start and stop.
	Events []Event
	// LinkParameters holds each parameter that the links or their defaults give, as it was written. One
	// that is given back to the scenario has no value.
	LinkParameters []Parameter

	source source
	// flowDefaults is what a flow that is added to a running lab inherits.
	flowDefaults flowEntry
	// workloadDefaults is the part of that which a workload takes.
	workloadDefaults flowEntry
}

// SetsPacketSize reports whether the file, or an override, gives packet_size.
func (s *Scenario) SetsPacketSize() bool { return s.source.sized }

// Algorithm is a scheme's name and parameters as the user wrote them.
type Algorithm struct {
	Name       string
	Parameters []Parameter
	Place      Place
}

// Parameter is one setting of an algorithm, not yet checked.
type Parameter struct {
	Key, Value string
	Place      Place
}

// Switch is a node of the network. Located says whether it has coordinates.
type Switch struct {
	Name                string
	Located             bool
	Latitude, Longitude float64
}

// Port is one direction of a link.
type Port struct {
	// Name is "a>b".
	Name     string
	From, To SwitchID
	Link     spec.Link
	Place    Place

	// ownDelay and ownLoss are what keys have set, to which the link returns when a trace goes.
	ownDelay time.Duration
	ownLoss  units.Fraction
}

// Flow is a source and a sink, and the way between them. With several sinks it is a tree, and To is the first.
type Flow struct {
	Name     string
	From, To SwitchID
	// Path is shared: never write to it. A routed flow with no way through still has one, and is broken.
	// That of a tree has each of its ports once, after the one that leads to it.
	Path []PortID
	// Branches has one for each sink of a tree, and is nil for any other flow. It is shared too.
	Branches []Branch
	// Routed flows take the path of least delay, and move when a link fails or returns.
	Routed   bool
	Active   bool
	Settings spec.Flow
	// Companion is set on the flow that carries a tunnel's way back, which follows the tunnel's own.
	Companion bool
	// Removed flows were taken out of a running lab. They are never active.
	Removed bool
	Place   Place

	// initial is what the user asked for; Settings.Initial is that, kept between minimum and peak.
	initial units.Rate
	origin  *flowOrigin
	// load is that of the flow's workload, or 0 if that was given arrivals.
	load units.Fraction
	// number is 0 where State.Number is the flow's index.
	number uint32
}

// flowOrigin is what the copies of one entry share. Most flows need none.
type flowOrigin struct {
	// group is the entry's name, if it has a count or many pairs of ends.
	group    string
	keys     []keyPlace
	workload *workload
}

type keyPlace struct {
	key   string
	place Place
}

// PlaceOf is where a flow's key was written: in the flow, or in the defaults. Failing that, it is
// the flow's own place.
func (s *Scenario) PlaceOf(flow FlowID, key string) Place { return s.Flows[flow].placeOf(key) }

func (f *Flow) placeOf(key string) Place {
	if f.origin != nil {
		for _, written := range slices.Backward(f.origin.keys) {
			if written.key == key {
				return written.place
			}
		}
	}
	return f.Place
}

// SwitchState says whether a switch's processes run.
type SwitchState string

// The states of a switch.
const (
	Running SwitchState = "running"
	Paused  SwitchState = "paused"
	Killed  SwitchState = "killed"
)

// Event is one change to a link, a port, a flow or a switch.
type Event struct {
	At    units.Time
	Place Place
	// Text describes the change in a few words, for plots and logs: "a>b capacity 5Mbit/s".
	Text string
	// LinkParameters holds those that the event gives, like the scenario's.
	LinkParameters []Parameter

	change change
}

// Halts reports the switch that the event kills or pauses, if it does.
func (e Event) Halts() (SwitchID, bool) {
	change, ok := e.change.(switchChange)
	return change.id, ok && change.state != Running
}
