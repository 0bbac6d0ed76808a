// Package control owns what a lab and its daemons say to each other over their socket pair. Both
// ends are of one version, so the encoding, which is gob, is no promise.
package control

import (
	"net/netip"
	"time"

	"fairnet/internal/core/config"
	"fairnet/internal/core/guard"
	"fairnet/internal/core/sample"
	"fairnet/internal/daemon/clock"
	"fairnet/units"
)

// LabFlag tells a daemon that it inherits its descriptors.
const LabFlag = "lab"

// The descriptors that a daemon inherits. Its sockets follow FirstSocket in the order of its
// config.
const (
	Channel = 3 + iota
	MetricsListener
	FirstSocket
)

// Verb says what a Command asks for.
type Verb int

// A daemon gets Configure, answers that it is ready, and gets Start; the rest come in any order.
const (
	Configure Verb = iota + 1
	// Start names the scenario's Origin. A daemon that restarts takes up its work At.
	Start
	Update
	// Route is an Update with only routes for IP packets.
	Route
	// Attach gives a host a Device. Three descriptors come with it: the device, and /proc/net/dev and
	// /proc/net/snmp of its namespace. One for the kernel's TCP also brings that namespace. Detach removes one.
	Attach
	Detach
	// Steer brings Bearings, from the agent of a machine that is one of several. It may come before Start.
	Steer
	// Pause and Resume say when the scenario stops the daemon and lets it go on. Signals do that.
	Pause
	Resume
	// Ping asks for any message at all.
	Ping
	// Halt stops the sources At.
	Halt
	// Count asks for the ledgers, and Discard does so after dropping what is still held.
	Count
	Discard
	// Flush asks for the last samples and the ledgers.
	Flush
)

// Command goes from the lab to a daemon.
type Command struct {
	Verb     Verb
	Config   *config.Daemon
	Origin   clock.Monotonic
	At       units.Time
	Update   config.Update
	Device   config.Device
	Bearings *Bearings
}

// Bearings is what a machine has measured of the others in its lab.
type Bearings struct {
	// Correction leads to the clock of the first machine, of which Origin is a reading.
	Correction clock.Correction
	// Leads is the real time that a packet needs to each machine that this one shares a link with.
	Leads map[netip.Addr]time.Duration
}

// Message goes from a daemon to the lab.
type Message struct {
	Ready  bool
	Report sample.Report
	// Wanted asks for routes.
	Wanted []config.Ends
	// News is what the scheme has printed, and how it failed.
	News guard.News
	// Ledgers answers Count, Discard and Flush.
	Ledgers []sample.Ledger
}
