package daemon

import (
	"net/netip"
	"time"

	"fairnet/internal/core/node"
	"fairnet/internal/daemon/clock"
	"fairnet/internal/daemon/crossing"
	"fairnet/internal/daemon/udp"
	"fairnet/units"
	"fairnet/wire"
)

// peer is one neighbour of one station.
type peer struct {
	station *station
	address netip.AddrPort
	raw     *udp.Address
	isHost  bool
	// A train is of one size, so probes and answers, which would cut the data's trains short, have a
	// lane for each of theirs. The next port's inbox restores the order.
	// Real programs' packets have sizes of their own, and so lanes of their own too.
	data, tunnelled, ip lane
	small               []*lane
	sent, received      int64
	// far is nil for a neighbour on the same machine, and trailer is then 0. Otherwise it is what each datagram has after its packet.
	far     *far
	trailer units.Size
}

// lane gathers a train: packets of one size, of which the last may be shorter.
type lane struct {
	peer    *peer
	packets []*node.Packet
	// bytes is the length of the train, and segment that of each datagram but the last.
	bytes, segment units.Size
	// size is what a small lane is for.
	size units.Size
	// listed says that the lane is among the loop's loaded ones.
	listed bool
}

func newPeer(s *station, address netip.AddrPort) *peer {
	p := &peer{station: s, address: address, raw: udp.NewAddress(address)}
	p.isHost = s.loop.hosts[address]
	if p.far = newFar(s, p); p.far != nil {
		p.trailer = crossing.Trailer
	}
	p.data.peer, p.tunnelled.peer, p.ip.peer = p, p, p
	return p
}

// mostSmallLanes bounds the search for one.
const mostSmallLanes = 32

func (p *peer) laneFor(packet *node.Packet) *lane {
	switch {
	case packet.Payload:
		return &p.tunnelled
	case packet.Type == wire.Forward && !packet.Control:
		return &p.data
	}
	for _, lane := range p.small {
		if lane.size == packet.Size {
			return lane
		}
	}
	if len(p.small) < mostSmallLanes {
		p.small = append(p.small, &lane{peer: p, size: packet.Size})
	}
	return p.small[len(p.small)-1]
}

func (p *peer) Send(packet *node.Packet) {
	if packet.IP {
		p.ip.addIP(packet)
		return
	}
	lane := p.laneFor(packet)
	if count := len(lane.packets); count > 0 {
		segment := lane.packets[0].Size
		if packet.Size > segment || lane.packets[count-1].Size < segment || count == udp.MaxSegments || lane.bytes+packet.Size+p.trailer > udp.MaxTrainSize {
			lane.flush()
		}
	}
	lane.add(packet)
	lane.segment, lane.bytes = lane.packets[0].Size+p.trailer, lane.bytes+packet.Size+p.trailer
}

// addIP keeps a train whole whatever its packets' sizes, by padding each to the longest. An IP packet states
// its own length. Sorting them by size instead would reorder a connection.
func (lane *lane) addIP(packet *node.Packet) {
	length := packet.Length() + lane.peer.trailer
	if count := len(lane.packets); count == udp.MaxSegments || units.Size(count+1)*max(lane.segment, length) > udp.MaxTrainSize {
		lane.flush()
	}
	lane.add(packet)
	lane.segment = max(lane.segment, length)
	lane.bytes = units.Size(len(lane.packets)-1)*lane.segment + length
}

func (lane *lane) add(packet *node.Packet) {
	if l := lane.peer.station.loop; !lane.listed {
		lane.listed, l.loaded = true, append(l.loaded, lane)
	}
	lane.packets = append(lane.packets, packet)
}

func (lane *lane) flush() {
	if len(lane.packets) == 0 {
		return
	}
	p, s := lane.peer, lane.peer.station
	l, segment := s.loop, int(lane.segment)
	if lane.packets[0].Payload && p.isHost {
		l.pace.feel(&s.feltIn)
	}
	now, sound := l.clock.At(clock.Now()), 0
	s.noteLate(lane.packets[0].At, now)
	var written [udp.MaxSegments]int
	for i, packet := range lane.packets {
		packet.Due, packet.Lateness = wire.Instant(packet.At), now.Sub(packet.At)
		s.counters.Late.Add(packet.Lateness)
		datagram := l.staging[i*segment:][:packet.Length()]
		written[i] = packet.Write(datagram)
		if packet.Damage == 0 {
			if sound++; p.far != nil {
				p.far.number(l.staging[:min((i+1)*segment, int(lane.bytes))])
			}
		}
		if s.capture != nil {
			s.capture.Write(time.Now().Add(l.clock.Until(packet.At)), s.address, p.address, datagram)
		}
		l.shared.Pool.Put(packet)
	}
	refused := s.socket.Send(p.raw, l.staging[:lane.bytes], segment)
	if p.far != nil {
		p.far.takeBack(l.staging[:lane.bytes], segment, refused)
	}
	refused = min(refused, sound)
	for i := range lane.packets {
		clear(l.staging[i*segment:][:written[i]])
	}
	p.sent += int64(sound - refused)
	s.counters.Unsent += int64(refused)
	lane.packets, lane.bytes, lane.segment, l.pace.worked = lane.packets[:0], 0, 0, true
}
