// Package judge turns samples into figures and verdicts. It alone sets what was measured beside the
// solver's answer. The summary and the live view both come from assess, so they agree.
package judge

import (
	"net/netip"
	"slices"
	"sync"
	"time"

	"fairnet/internal/core/sample"
	"fairnet/internal/judge/transfers"
	"fairnet/internal/scenario/plan"
	"fairnet/result"
	"fairnet/topology"
	"fairnet/units"
)

// Setup is how a run is made.
type Setup struct {
	Net, Processes string
	Slowdown       float64
	// Tick, ReportEvery and UsualLateness are in scenario time, and so is Patience: how long after its end an
	// epoch waits for samples from a daemon that has stalled.
	Tick, ReportEvery, UsualLateness, Patience time.Duration
	// Forgive is the most lateness that is taken back, or nil if that is all of the usual.
	Forgive   *time.Duration
	Addresses plan.Addresses
	// Machines is nil unless the run is on a cluster.
	Machines []Machine
	// End is when the run is to end, or Never.
	End units.Time
}

// Collector gathers one run's samples. Its methods may be called at the same time, and none of them solves anything.
type Collector struct {
	plan  *plan.Plan
	setup Setup

	mutex sync.Mutex
	// last is the final snapshot, once the sources have stopped.
	last     *result.Snapshot
	finished bool
	// heardUpTo is the latest time at which a snapshot has read the counters.
	heardUpTo units.Time

	flows     roster
	transfers *transfers.Book
	ports     []portTrack
	sockets   map[netip.AddrPort]*socketTrack
	// machineOf has the place among machines of each switch.
	machines  []*machineTrack
	machineOf []int
	// ipSockets lists the sockets that have ever carried IP between hosts.
	ipSockets []*socketTrack
	// troubled lists the sockets that have ever lost a packet, stalled or hung. On a quiet machine it is empty.
	troubled           []*socketTrack
	late               sample.Lateness
	noise              noise
	flowRoom, portRoom room

	// open holds the epochs not yet summed up, of which the last is the current one.
	open            []*openEpoch
	closed          []result.Epoch
	opened, omitted int
	// rows is the size of closed, as rowsOf counts it.
	rows int
	// closeUp is the current epoch solved over the seconds around now, if it is varying and long.
	closeUp  *plan.Epoch
	troubles troubles
	// due says that a source has had something to send, and heard that one has reported.
	due, heard bool
	// steps are those of the packets that the plan follows.
	steps []sample.Step
}

// New starts to collect, in the first epoch.
func New(p *plan.Plan, first *plan.Epoch, setup Setup) *Collector {
	c := &Collector{plan: p, setup: setup, ports: make([]portTrack, len(p.Scenario.Ports)), sockets: map[netip.AddrPort]*socketTrack{}}
	for id, address := range setup.Addresses.Ports {
		c.sockets[address] = &socketTrack{name: "port " + p.Scenario.Ports[id].Name}
	}
	for id, address := range setup.Addresses.Hosts {
		c.sockets[address] = &socketTrack{name: "host " + p.Scenario.Switches[id].Name}
	}
	c.trackMachines()
	c.flows = newRoster(len(p.Scenario.Flows))
	c.transfers = transfers.New(p, setup.End == units.Never)
	c.transfers.Open(nil, first)
	c.openEpoch(first)
	return c
}

// Add takes one daemon's report.
func (c *Collector) Add(report *sample.Report) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.finished {
		return
	}
	for _, s := range report.Ports {
		c.addPort(s)
	}
	for _, table := range report.Tables {
		c.ports[table.Port].table = table.Rows
	}
	for _, s := range report.Sources {
		if f := c.flows.heardOf(s.Flow); f != nil {
			c.addTripNoise(f, &s)
			f.addSource(&c.flowRoom, s)
			c.heard = true
		}
	}
	for _, s := range report.Sinks {
		if f := c.flows.heardOf(s.Flow); f != nil {
			f.addSink(&c.flowRoom, s)
		}
	}
	for _, change := range report.Rates {
		if f := c.flows.heardOf(change.Flow); f != nil {
			f.addRate(&c.flowRoom, change)
		}
	}
	for _, s := range report.Transfers {
		c.transfers.Add(s)
		c.heard = true
	}
	for _, s := range report.Sockets {
		c.addSocket(s)
	}
	c.steps = append(c.steps, report.Steps...)
}

// Steps lists the steps that have been reported so far. The caller must not change them.
func (c *Collector) Steps() []sample.Step {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return slices.Clip(c.steps)
}

func (c *Collector) addPort(s sample.Port) {
	c.ports[s.ID].add(&c.portRoom, s)
	for _, epoch := range slices.Backward(c.open) {
		if s.At > epoch.End {
			break
		}
		if !c.stands(epoch, topology.PortID(s.ID)) {
			epoch.numbers[s.ID] = s.State.Numbers
		}
	}
}
