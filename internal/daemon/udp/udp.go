// Package udp owns the system calls that move datagrams: trains sent with GSO and read with GRO,
// kernel timestamps, and waiting for a socket or a precise time. Nothing on its hot path allocates.
//
// Its sockets stay out of Go's poller, which would wake the process for every datagram, and its
// calls are raw, because they never block and the scheduler's bookkeeping costs more than they do.
package udp

import (
	"net/netip"

	"fairnet/units"
)

// The kernel's limits on one train.
const (
	// MaxSegments is one short of the kernel's 64, because older kernels count the headers against that.
	MaxSegments  = 63
	MaxTrainSize = 65507
)

// DefaultReceiveBuffer is what a socket asks for. The kernel gives no more than net.core.rmem_max.
const DefaultReceiveBuffer units.Size = 32 << 20

// Train is datagrams from one sender that the kernel delivered together.
type Train struct {
	From netip.AddrPort
	// Data holds them end to end. Each is Segment bytes long, but the last may be shorter.
	Data    []byte
	Segment int
	// Received is the kernel's timestamp, in nanoseconds of the wall clock, or 0.
	Received int64
	// Drops is what the socket's Drops was when the train came, if the socket has Options.DatesDrops.
	Drops uint32
}
