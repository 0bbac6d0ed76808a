// Package node owns the seam between a core, which is a port or a host, and the loop that drives it
// from sockets or from a virtual clock. Cores do no I/O and read no clock.
package node

import (
	"fmt"
	"net/netip"
	"time"

	"fairnet/internal/core/config"
	"fairnet/internal/core/guard"
	"fairnet/internal/core/sample"
	"fairnet/internal/schemes/registry"
	"fairnet/internal/spec"
	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

// Core is a port or a host.
type Core interface {
	// Receive takes over a packet that arrived at p.At, unless it has no business here.
	Receive(p *Packet) (accepted bool)
	// Advance sends what is due by now. It may stop early, and leave Deadline in the past.
	Advance(now units.Time)
	// Deadline is when Advance next has something to do.
	Deadline() units.Time
	// Collect samples the counters up to a time that no further packet should precede, and reports
	// whether there may be more to sample even if none arrives.
	Collect(upTo units.Time) (more bool)
	// Update takes the core's part of a live change.
	Update(config.Update)
	// Halt stops sources at the given time.
	Halt(at units.Time)
	// Discard drops every packet that the core still holds.
	Discard()
	// Ledger is the core's own counts; the loop adds what crossed the socket.
	Ledger() sample.Ledger
}

// Peer is a neighbour's socket.
type Peer interface {
	// Send takes over a packet that is due to leave at p.At.
	Send(p *Packet)
}

// Dial finds the peer at an address.
type Dial func(netip.AddrPort) Peer

// Shared is what the cores of one daemon have in common.
type Shared struct {
	// Schemes has the algorithms that single flows may name.
	Schemes   registry.Registry
	Scheme    *scheme.Descriptor
	Values    scheme.Values
	Network   spec.Network
	Directory config.Directory
	Grid      *sample.Grid
	// Report is where cores put their samples.
	Report sample.Report
	// Wanted is where hosts ask for routes for their IP packets.
	Wanted []config.Ends
	Pool   Pool
	// Skew is how far out of order packets from different neighbours may be received.
	Skew time.Duration
	// Slack is how long a packet may be put off, because later ones were handled first, before that
	// counts against the machine.
	Slack time.Duration
	// Leads is how long a packet really takes to each other machine of a lab. Ports read it as they start, and at each Update.
	Leads map[netip.Addr]time.Duration
	// Start is when the cores start, which is later than 0 after a restart.
	Start units.Time
	// Incarnations is the number from which sources count their starts.
	Incarnations wire.Incarnation
	// Follower is nil unless a flow is being explained.
	Follower *Follower
	// Guard makes every half.
	Guard guard.Guard
}

// NewShared resolves a daemon's config.
func NewShared(schemes registry.Registry, daemon *config.Daemon) (*Shared, error) {
	descriptor, _, err := schemes.Resolve(daemon.Algorithm, daemon.Script)
	if err != nil {
		return nil, fmt.Errorf("algorithm: %w", err)
	}
	shared := &Shared{
		Schemes: schemes, Scheme: descriptor, Values: daemon.Parameters, Network: daemon.Network, Leads: map[netip.Addr]time.Duration{},
		Directory: daemon.Directory(), Grid: sample.NewGrid(daemon.Sampling.Every, daemon.Sampling.Beats),
	}
	shared.Scheme = shared.Guard.Scheme(descriptor)
	if daemon.Follow != nil {
		shared.Follower = &Follower{Follow: *daemon.Follow}
	}
	return shared, nil
}

// Overtaken notes on a packet the real delay of being handled only at now.
func (s *Shared) Overtaken(p *Packet, now units.Time) {
	slack := s.Slack
	if p.Transfer.Present || p.HasReceipt() || !p.Outside && s.Scheme.Signal == scheme.Acknowledged {
		slack = 0 // A round trip sets a window's rate, and much of a short transfer's time, so all delay counts.
	}
	p.Unforgiven += max(now.Sub(p.At)-slack, 0)
}

// Fits reports whether a header has the scheme's own fields, which a half may then index freely.
// The scheme never sees a packet from outside it.
func (s *Shared) Fits(h *wire.Header) bool {
	if h.Outside {
		return h.Type != wire.Call
	}
	return len(h.Extra) == registry.Extra(s.Scheme, h.Route.Hops(), h.Control)
}

// Carrier is a core that carries the IP packets of real programs: on its flows, as tunnels, or beside them.
type Carrier interface {
	Offer(flow wire.FlowID, packet []byte, now units.Time)
	// Missed counts packets that the device dropped before they could be offered.
	Missed(flow wire.FlowID, packets int64, now units.Time)
	Outlet(flow wire.FlowID, take Outlet)

	// These do the same for IP between hosts.
	OfferIP(packet []byte, now units.Time)
	MissedIP(packets int64)
	JoinIP(take Outlet)

	// These do the same for the flows that run the kernel's TCP.
	OfferSegment(packet []byte, now units.Time)
	JoinKernel(Kernel)
}

// Outlet takes an IP packet that has arrived, and reports whether its device did.
type Outlet func(packet []byte) (taken bool)
