// Package machine is the seam through which a lab opens sockets and runs daemons. Local does that on this
// computer, and package agent offers the Local of another computer over a stream.
package machine

import (
	"fmt"
	"net/netip"
	"os"
	"strings"
	"time"

	"fairnet/internal/daemon/clock"
	"fairnet/internal/daemon/control"
	"fairnet/internal/run/namespaces"
	"fairnet/units"
)

// Machine runs a part of a lab. Its methods may be called at the same time. Every instant is on the
// caller's clock, and one that has passed means at once.
type Machine interface {
	Describe() Description
	// Open binds the sockets, once. They stay open until Close, so a daemon that restarts keeps its addresses.
	Open(Site) ([]netip.AddrPort, error)
	// Start begins one life of a daemon, after the end of any earlier one. A failure that is not known at
	// once comes to the listener.
	Start(Launch, Listener) (Process, error)
	// Close kills the daemons that are left, and lets go of the sockets.
	Close() error
}

// Description is what a lab plans by.
type Description struct {
	// Name is "machine 2". It, Pod and Node are empty for this computer.
	Name, Pod, Node string
	// Computer is the same for machines that share processors, and Cores is this one's share of them.
	Computer string
	Cores    float64
	// Lead is how long before its time a command must be given, to be sure to arrive.
	Lead time.Duration
}

func (d Description) String() string {
	if d.Name == "" {
		return "this machine"
	}
	return fmt.Sprintf("%s (pod %s on node %s)", d.Name, d.Pod, d.Node)
}

// Need is what a part of a lab asks of its machine.
type Need struct {
	Cores  float64
	Memory units.Size
}

// Site is the sockets of a machine.
type Site struct {
	Sockets       []Socket
	ReceiveBuffer units.Size
	NoOffload     bool
}

// Socket belongs to a port or a host.
type Socket struct {
	// Name is "port a>b" or "host a".
	Name string
	Node namespaces.Node
}

// Launch describes a daemon.
type Launch struct {
	// Program is "switchd" or "endhost". Name is the same for each of the daemon's lives.
	Program, Name string
	// Sockets holds indexes into the site's, in the order that package control states.
	Sockets []int
	At      clock.Monotonic
}

// Process is one life of a daemon. No method blocks, or fails: the listener hears if the daemon has gone.
type Process interface {
	// Send closes the files once they have gone. A port's Capture is a file's name, with no folder.
	Send(command *control.Command, files ...*os.File)
	// Signal waits for its time, and for the signals before it.
	Signal(signal Signal, at clock.Monotonic)
}

// Signal is done to a process from outside.
type Signal int

// The signals.
const (
	Kill Signal = iota + 1
	Pause
	Resume
	// Dismiss closes the daemon's channel, upon which it closes its captures and ends.
	Dismiss
)

// Listener hears of one process, one call at a time. Ended always comes, last, and before anything of the
// daemon's next life.
type Listener interface {
	Started(Identity)
	Heard(*control.Message)
	Ended(Exit)
}

// Identity tells a user where a process is.
type Identity struct {
	PID int
	// Metrics is a URL, or empty if only the daemon's own machine could reach it.
	Metrics string
}

// Exit is how a process ended.
type Exit struct {
	// State is such as "exit status 2", or why the process could not start.
	State string
	Clean bool
	// Output is the start and the end of what it printed.
	Output string
	// Lost says that the whole machine went, and the process with it.
	Lost bool
}

// Unstarted is the exit of a process that never ran.
func Unstarted(err error) *Exit { return &Exit{State: "it could not start: " + err.Error()} }

func (e Exit) String() string {
	output := strings.TrimSpace(e.Output)
	if output == "" {
		return e.State + "; it printed nothing"
	}
	return e.State + "; its last output:\n  " + strings.ReplaceAll(output, "\n", "\n  ")
}
