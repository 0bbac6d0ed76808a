package node

import (
	"time"

	"fairnet/internal/schemes/kerneltcp"
	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

// Kernel is the TCP of a host's namespace. The packets of its connections leave through Carrier.OfferSegment.
type Kernel interface {
	// Connect starts a connection that sends so much data, or with 0 always has more.
	Connect(flow wire.FlowID, settings kerneltcp.Settings, payload units.Size) Connection
	// Expect names the control of a connection that is about to come in. Forget ends a flow's connection at its sink.
	Expect(flow wire.FlowID, control string)
	Forget(flow wire.FlowID)
	// Take gives the kernel a packet, and reports whether its device took it.
	Take(packet []byte) (taken bool)
}

// Connection is the sending end of a connection.
type Connection interface {
	// State is not alive once the kernel has given the connection up.
	State() (state ConnectionState, alive bool)
	// SetPeak limits the rate, counting whole IP packets.
	SetPeak(units.Rate)
	Close()
}

// ConnectionState is what the kernel tells of a connection.
type ConnectionState struct {
	scheme.TCPState
	// Cramped sums the time in which a socket buffer held the sender back, and not its congestion control.
	Cramped time.Duration
	// Resent counts whole IP packets.
	Resent units.Size
}
