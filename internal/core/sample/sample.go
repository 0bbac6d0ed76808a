// Package sample owns what daemons report: cumulative counters, stamped with scenario time.
package sample

import (
	"net/netip"
	"time"

	"fairnet/internal/spec"
	"fairnet/result"
	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

// Report is what one daemon has sampled since its last report. What did not change is left out.
type Report struct {
	Ports     []Port
	Sources   []Source
	Sinks     []Sink
	Rates     []RateChange
	Tables    []Table
	Sockets   []Socket
	Transfers []Transfer
	Steps     []Step
}

// Span is the time that a sample covers. The counters stood still from the sample before until Since.
type Span struct{ Since, At units.Time }

// Port is a port's counters.
type Port struct {
	Span
	ID         int32
	Capacity   units.Rate
	Discipline spec.DisciplineName
	// SentOutside is the part of Sent that came from outside the scheme, and SentUndeclared the part of that
	// which belongs to no flow of the scenario.
	Sent, SentOutside, SentUndeclared units.Size
	// QueueArea is the integral of the queue, in byte-seconds.
	QueueArea float64
	// QueueMax is the peak within the span.
	Queue, QueueMax units.Size
	Dropped         result.Drops
	Duplicated      int64
	ECNMarks        int64
	// Merged counts the answers that ended here, as a part of another.
	Merged int64
	// Notices counts those that the port has made, and NoticeBytes their size.
	Notices     int64
	NoticeBytes units.Size
	State       scheme.State
}

// Source is a source's counters.
type Source struct {
	Span
	Flow wire.FlowID
	// Skipped is what was due but not sent, because the host had fallen behind.
	Sent, Skipped units.Size
	Asks, Answers int64
	// RoundTrips and Unforgiven sum over the answers.
	RoundTrips, Unforgiven time.Duration
	Tunnel                 Tunnel
	// TCP is zero for a flow that never ran TCP. Retransmitted counts over all of its incarnations.
	TCP scheme.TCPState
	// Cramped sums the time in which a socket buffer held the kernel's TCP back.
	Cramped time.Duration
}

// Tunnel is the counters of the queue in which a tunnel's IP packets wait at its source.
type Tunnel struct {
	// QueueMax is the peak within the span.
	Queue, QueueMax units.Size
	// Carried counts the packets that have left the queue for the flow, and Waited sums their time in it.
	Carried int64
	Waited  time.Duration
	// Dropped is all that was lost before the first port. Missed is the part of it that the TUN device
	// dropped because the host read too slowly, and for which the queue had room.
	Dropped, Missed int64
}

// Sink is a sink's counters.
type Sink struct {
	Span
	Flow wire.FlowID
	// Switch tells the sinks of a tree apart, and is empty for any other.
	Switch    string
	Delivered units.Size
	// Lag is the most unforgiven lateness that a packet brought within the span.
	Lag time.Duration
}

// RateChange records a source's new allowed rate.
type RateChange struct {
	Flow    wire.FlowID
	At      units.Time
	Allowed units.Rate
}

// Table is the first rows of a port's table.
type Table struct {
	Port int32
	Rows []scheme.Row
}

// Socket is the counters of a port's or a host's socket.
type Socket struct {
	Address  netip.AddrPort
	At       units.Time
	Received int64
	// Overflowed estimates the packets that the kernel dropped for want of buffer; it counts only
	// trains. Unsent counts those that it refused to send.
	Overflowed, Unsent int64
	Rejected           int64
	// Unread counts the datagrams that found the socket of a user's program full, in a host's namespace.
	Unread int64
	// Late, Noise and Stalls cover the time since the last report. Late is of the packets that left, and
	// Noise is what was not forgiven of those that came.
	Late, Noise Lateness
	Stalls      Stalls
	IP          IP
	Arrivals    Arrivals
}

// IP is a node's counters of IP between hosts.
type IP struct {
	// Packets counts all that the node has taken in. Missed is those that a host's device dropped instead.
	Packets, Missed int64
	// Arrived counts those that reached a host, and Late sums the delay that the machine added to them.
	Arrived int64
	Late    time.Duration
}

// Ledger is one node's part in the balance of packets.
type Ledger struct {
	Address netip.AddrPort
	// Originated counts what a host has sent, or a port's Notices. Delivered counts at hosts. Held is what
	// a port has yet to send or drop.
	Originated, Delivered, Held int64
	Notices                     int64
	ControlBytes, DataBytes     units.Size
	Duplicated, Rejected        int64
	// Merged counts the answers that ended at the node as a part of another. Delivered leaves them out.
	Merged  int64
	Dropped result.Drops
	// Overflowed says that the node's socket has reported drops.
	Overflowed bool
	Exchanges  []Exchange
}

// Exchange counts the sound packets that a node has sent to and received from one neighbour.
type Exchange struct {
	Peer           netip.AddrPort
	Sent, Received int64
	// Crossing is nil for a neighbour on the same machine.
	Crossing *Crossing
}

// Len is the number of samples.
func (r *Report) Len() int {
	return len(r.Ports) + len(r.Sources) + len(r.Sinks) + len(r.Rates) + len(r.Tables) + len(r.Sockets) + len(r.Transfers) + len(r.Steps)
}

// Reset empties the report, and keeps its memory.
func (r *Report) Reset() {
	*r = Report{r.Ports[:0], r.Sources[:0], r.Sinks[:0], r.Rates[:0], r.Tables[:0], r.Sockets[:0], r.Transfers[:0], r.Steps[:0]}
}

// Append adds the samples of a later report.
func (r *Report) Append(later *Report) {
	r.Ports, r.Tables = append(r.Ports, later.Ports...), append(r.Tables, later.Tables...)
	r.Sources, r.Rates = append(r.Sources, later.Sources...), append(r.Rates, later.Rates...)
	r.Sinks, r.Sockets = append(r.Sinks, later.Sinks...), append(r.Sockets, later.Sockets...)
	r.Transfers, r.Steps = append(r.Transfers, later.Transfers...), append(r.Steps, later.Steps...)
}
