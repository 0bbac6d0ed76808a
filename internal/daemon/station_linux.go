package daemon

import (
	"net/netip"
	"time"

	"fairnet/internal/core/node"
	"fairnet/internal/core/sample"
	"fairnet/internal/daemon/capture"
	"fairnet/internal/daemon/clock"
	"fairnet/internal/daemon/udp"
	"fairnet/units"
)

// station is one core and its socket.
type station struct {
	loop     *loop
	address  netip.AddrPort
	socket   *udp.Socket
	core     node.Core
	peers    map[netip.AddrPort]*peer
	capture  *capture.Writer
	devices  []*device
	deadline units.Time
	// readAt is when the socket was last read.
	readAt units.Time
	pause  pause
	// feltIn is for the loop's pace.
	feltIn uint64
	// sampling says that the station's counters may have moved since they were last reported.
	sampling bool

	counters sample.Socket
	// trains counts what was read, and drops is the kernel's count as last seen.
	trains     int64
	drops      uint32
	overflowed bool
	// refused counts the packets that the core took for delivered, and a device then did not take.
	refused int64
}

func (s *station) dial(address netip.AddrPort) node.Peer { return s.peer(address) }

// peer is the neighbour at an address, or nil for an address that the config does not name.
func (s *station) peer(address netip.AddrPort) *peer {
	p := s.peers[address]
	if p == nil && s.loop.neighbours[address] {
		p = newPeer(s, address)
		s.peers[address] = p
	}
	return p
}

// readLimit keeps one flooded socket from starving the rest of the loop, and a backlog in the
// kernel's memory rather than ours.
const readLimit units.Size = 4 << 20

// trainOverhead is about what the kernel charges a receive buffer for a train, beyond its bytes.
const trainOverhead = 1024

func (s *station) read() {
	l := s.loop
	var charged units.Size
	for charged < readLimit {
		trains := l.reader.Read(s.socket)
		now := time.Now()
		s.readAt = l.clock.At(clock.Of(now))
		for i := range trains {
			// The kernel stamps on the wall clock, which may step; so only the age is taken from it.
			var age time.Duration
			if trains[i].Received != 0 {
				age = max(time.Duration(now.UnixNano()-trains[i].Received), 0)
			}
			if received := l.clock.At(clock.Of(now).Add(-age)); !l.wasDead(received) {
				s.unpack(&trains[i], received)
				charged += units.Size(len(trains[i].Data) + trainOverhead)
			}
		}
		if s.trains += int64(len(trains)); len(trains) < udp.ReadBatch {
			break
		}
	}
	if charged == 0 {
		return
	}
	l.pace.worked, l.pace.pressed = true, l.pace.pressed || charged >= min(s.socket.Buffer/4, readLimit)
	s.sampling, s.deadline = true, s.core.Deadline()
}

// unpack hands the core a train's packets.
func (s *station) unpack(train *udp.Train, received units.Time) {
	l, from := s.loop, s.peer(train.From)
	if from == nil || train.Segment <= 0 {
		s.counters.Rejected += int64(max((len(train.Data)+train.Segment-1)/max(train.Segment, 1), 1))
		return
	}
	earliest := max(received.Add(-l.config.Forgiven), 0)
	for data := train.Data; len(data) > 0; data = data[min(train.Segment, len(data)):] {
		datagram := data[:min(train.Segment, len(data))]
		if from.far != nil {
			var admitted bool
			if datagram, admitted = from.far.admit(datagram, train.Drops, &s.counters.Arrivals); !admitted {
				continue
			}
		}
		p := l.shared.Pool.Get()
		if p.Read(datagram) == nil {
			due := received.Add(-p.Lateness)
			if l.sharedClock {
				// This is exact, where Lateness leaves out the time that the send itself took.
				due = p.Due.Near(due)
			}
			if l.wasDead(due) {
				l.shared.Pool.Put(p)
				continue
			}
			p.At = max(due, earliest)
			p.Unforgiven += p.At.Sub(due)
			if l.config.Sampling.Noise {
				s.counters.Noise.Add(p.At.Sub(due))
			}
			p.At = s.pause.arrival(p.At, s.readAt.Add(-l.config.Forgiven))
			if p.Payload {
				s.notePayload(p)
			}
			if s.core.Receive(p) {
				from.received++
				s.counters.Received++
				continue
			}
		}
		if !s.hearGreeting(train.From, datagram) {
			s.counters.Rejected++
		}
		l.shared.Pool.Put(p)
	}
}

// notePayload counts a real program's packet. At a host no later hop takes lateness back, so the program feels it all.
func (s *station) notePayload(p *node.Packet) {
	l, ip := s.loop, &s.counters.IP
	atHost := len(l.config.Hosts) > 0
	if atHost {
		l.pace.feel(&s.feltIn)
	}
	if !p.IP {
		return
	}
	if ip.Packets++; atHost {
		ip.Arrived++
		ip.Late += max(s.readAt.Sub(p.At), 0) + p.Unforgiven
	}
}

// stallsInReport is enough to tell one stall from many.
const stallsInReport = 8

// noteLate records a stall, if work that is being done now was due unusually long ago.
func (s *station) noteLate(due, now units.Time) {
	if late := now.Sub(due); late > s.loop.usual {
		s.counters.Stalls.Add(sample.Stall{Span: sample.Span{Since: due, At: now}, Late: late}, stallsInReport)
	}
}

func (s *station) countDrops() {
	drops := s.socket.Drops()
	if trains := int64(drops - s.drops); trains > 0 {
		s.counters.Overflowed += trains * max(s.counters.Received/max(s.trains, 1), 1)
		s.drops, s.overflowed = drops, true
	}
}

func (s *station) sample() sample.Socket {
	s.countDrops()
	for _, d := range s.devices {
		// The namespace's count includes the station's own socket.
		s.counters.Unread = max(s.counters.Unread, d.tun.Overflows()-int64(s.drops))
	}
	if s.capture != nil {
		_ = s.capture.Flush() // The writer keeps its error for Close.
	}
	s.counters.Address, s.counters.At = s.address, s.loop.clock.Now()
	counters := s.counters
	s.counters.Late = make(sample.Lateness, 0, len(counters.Late))
	s.counters.Noise, s.counters.Stalls = nil, nil
	return counters
}

func (s *station) ledger() sample.Ledger {
	s.countDrops()
	for _, d := range s.devices {
		d.countDrops(s.loop.clock.Now())
	}
	ledger := s.core.Ledger()
	ledger.Address, ledger.Rejected, ledger.Overflowed = s.address, s.counters.Rejected, s.overflowed
	ledger.Dropped.Kernel += s.counters.Unsent + s.refused
	ledger.Delivered -= s.refused
	for address, p := range s.peers {
		exchange := sample.Exchange{Peer: address, Sent: p.sent, Received: p.received}
		if p.far != nil {
			exchange.Crossing = p.far.tally.Account(p.far.sent, s.drops)
		}
		ledger.Exchanges = append(ledger.Exchanges, exchange)
	}
	return ledger
}
