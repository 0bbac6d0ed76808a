// Package lab runs a plan on real sockets. It owns the sockets and the daemons' processes, names the
// start, passes on changes, and brings the samples to the judge.
package lab

import (
	"context"
	"time"

	"fairnet/internal/run/agent"
	"fairnet/internal/run/machine"
	"fairnet/units"
)

// Net is where packets travel.
type Net string

// The nets of real sockets.
const (
	Loopback   Net = "loopback"
	Namespaces Net = "netns"
	Kubernetes Net = "kubernetes"
)

// Cluster gives a lab its machines.
type Cluster interface {
	// Start starts an agent for each need. Remove takes away all that it made.
	Start(ctx context.Context, needs []machine.Need, tell, warn func(string)) (links []agent.Link, remove func(), err error)
}

// Grouping says which ports share a process.
type Grouping string

// The groupings.
const (
	ByLink   Grouping = "link"
	BySwitch Grouping = "switch"
	ByCore   Grouping = "core"
)

// Options is how a lab is built.
type Options struct {
	Net       Net
	Processes Grouping
	// Cluster is set under Kubernetes, and Machines is how many of its machines to use.
	Cluster  Cluster
	Machines int
	// Tell takes a line of progress, and Warn a warning. A cluster needs both.
	Tell, Warn func(string)
	// Tick is real time. The lab picks it when it is 0.
	Tick     time.Duration
	Slowdown float64
	// Forgive is the most lateness that is taken back, in scenario time. If it is set, the run reports
	// the rest as noise. If it is nil, all that is usual is taken back.
	Forgive       *time.Duration
	ReceiveBuffer units.Size
	NoOffload     bool
	// OwnDaemons starts copies of this program as the daemons. It must call self.ServeIfDaemon.
	OwnDaemons bool
	// Endless labs ignore the scenario's duration, and can add a flow at any switch.
	Endless bool
	// CaptureDir, if set, gets a pcap file for each port.
	CaptureDir string
	// SaveConfig, if set, is given each daemon's config file, under a name that is safe for a file.
	SaveConfig func(name string, data []byte) error
}

// Process describes one daemon.
type Process struct {
	Name string `json:"name"`
	// Kind is "switchd" or "endhost".
	Kind string `json:"kind"`
	// PID is 0 while its switch is killed.
	PID   int    `json:"pid"`
	Nodes []Node `json:"nodes"`
	// Metrics is empty in a cluster, where only the lab is scraped.
	Metrics string `json:"metrics"`
	// Machine, its Pod and its Node are there only in a cluster.
	Machine string `json:"machine,omitempty"`
	Pod     string `json:"pod,omitempty"`
	Node    string `json:"node,omitempty"`
}

// Node is one port or host of a process.
type Node struct {
	Name    string `json:"name"`
	Address string `json:"address"`
}
