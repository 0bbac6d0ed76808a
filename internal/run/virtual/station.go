package virtual

import (
	"net/netip"
	"path/filepath"
	"time"

	"fairnet/internal/core/node"
	"fairnet/internal/core/sample"
	"fairnet/internal/daemon/capture"
	"fairnet/units"
	"fairnet/wire"
)

// station stands in for one core's process and socket.
type station struct {
	network *network
	address netip.AddrPort
	build   func() node.Core
	// core is nil while the switch is killed.
	core    node.Core
	capture *capture.Writer

	index int

	paused bool
	// buffered is what came during a pause, up to the room in a socket's buffer.
	buffered   node.FIFO
	overflowed bool
	rejected   int64
	// ways lead from the station, and arrivals to it.
	ways, arrivals []*way
}

// socketRoom is about what a receive buffer of 4 MiB holds.
const socketRoom = 2000

// way carries packets from one station to another, and counts them at both ends.
type way struct {
	from, to       *station
	sent, received int64
}

func (s *station) dial(address netip.AddrPort) node.Peer {
	w := &way{from: s, to: s.network.byAddress[address]}
	s.ways, w.to.arrivals = append(s.ways, w), append(w.to.arrivals, w)
	return w
}

// Send takes the packet through its encoding, as a socket would.
func (w *way) Send(packet *node.Packet) {
	n := w.from.network
	datagram := n.datagram[:packet.Size]
	packet.Lateness, packet.Due = 0, 0
	written := packet.Write(datagram)
	if w.from.capture != nil {
		clear(datagram[written:])
		w.from.capture.Write(time.Unix(0, int64(n.now)), w.from.address, w.to.address, datagram)
	}
	if packet.Damage == 0 {
		w.sent++
	}
	if err := packet.Read(datagram); err != nil {
		w.to.rejected++
		n.shared.Pool.Put(packet)
		return
	}
	packet.Next = w
	n.inFlight = append(n.inFlight, packet)
}

func (w *way) arrive(packet *node.Packet) {
	s := w.to
	switch packet.At = s.network.now; {
	case s.core == nil:
	case s.paused && s.buffered.Len() < socketRoom:
		s.buffered.Push(packet)
		return
	case s.paused:
		s.overflowed = true
	case s.core.Receive(packet):
		w.received++
		s.reschedule()
		return
	default:
		s.rejected++
	}
	s.network.shared.Pool.Put(packet)
}

func (s *station) ledger() sample.Ledger {
	ledger := s.core.Ledger()
	ledger.Address, ledger.Rejected, ledger.Overflowed = s.address, s.rejected, s.overflowed
	for _, w := range s.ways {
		ledger.Exchanges = append(ledger.Exchanges, sample.Exchange{Peer: w.to.address, Sent: w.sent})
	}
	for _, w := range s.arrivals {
		ledger.Exchanges = append(ledger.Exchanges, sample.Exchange{Peer: w.from.address, Received: w.received})
	}
	return ledger
}

func (s *station) openCapture(dir, port string, label wire.Label) (err error) {
	if dir != "" {
		s.capture, err = capture.CreateForPort(filepath.Join(dir, capture.FileName(s.index, port)), label)
	}
	return err
}

func (s *station) reschedule() {
	deadline := units.Never
	if s.core != nil && !s.paused {
		deadline = s.core.Deadline()
	}
	s.network.agenda.Set(s.index, deadline)
}
