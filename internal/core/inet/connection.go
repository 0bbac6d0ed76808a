package inet

import (
	"net/netip"

	"fairnet/units"
	"fairnet/wire"
)

// A flow that runs the kernel's TCP is one connection. At both of its ends the kernel has the
// address ConnectionHere, and its peer an address that stands for the flow. The sink's host swaps the two in
// each packet, which leaves every checksum right. So no host needs to know another's address.
var (
	ConnectionHere = netip.AddrFrom4([4]byte{198, 18, 0, 1})
	// PlainPeers and MarkablePeers are apart because the kernel asks for ECN by route.
	PlainPeers    = netip.MustParsePrefix("240.0.0.0/6")
	MarkablePeers = netip.MustParsePrefix("244.0.0.0/6")
)

// SegmentHeaders is what IP and TCP, with its timestamps, take of each packet.
const SegmentHeaders units.Size = 52

// PayloadOf is the data whose packets, of at most the given size, add up to a transfer's size.
func PayloadOf(size, packet units.Size) units.Size {
	payload := size / packet * (packet - SegmentHeaders)
	if rest := size % packet; rest > 0 {
		payload += max(rest-SegmentHeaders, 1)
	}
	return payload
}

// DiscardPort is where a sink listens.
const DiscardPort = 9

// An address holds the low bits of a flow's number, and one more for whether it is a transfer's.
const (
	// AddressedFlows is how many lasting flows, and how many transfers, have an address of their own.
	AddressedFlows = 1 << 25
	flowBits       = AddressedFlows - 1
	finishes       = AddressedFlows
)

// ConnectionPeer is the address that stands for a flow.
func ConnectionPeer(flow wire.FlowID, markable bool) netip.Addr {
	block := PlainPeers.Addr().As4()
	if markable {
		block = MarkablePeers.Addr().As4()
	}
	if flow >= wire.FirstTransfer {
		flow = flow&flowBits | finishes
	}
	network.PutUint32(block[:], network.Uint32(block[:])|uint32(flow))
	return netip.AddrFrom4(block)
}

// ConnectionFlow is the flow that a peer's address stands for.
func ConnectionFlow(peer netip.Addr) wire.FlowID {
	bytes := peer.As4()
	bits := wire.FlowID(network.Uint32(bytes[:]))
	if bits&finishes != 0 {
		return wire.FirstTransfer | bits&flowBits
	}
	return bits & flowBits
}

// SwapAddresses exchanges the source and the destination.
func (p Packet) SwapAddresses() {
	source := [4]byte(p[atSource:])
	copy(p[atSource:], p[atDestination:atDestination+4])
	copy(p[atDestination:], source[:])
}

// Segment is what a host reads of a TCP packet.
type Segment struct {
	SourcePort uint16
	// Sequence numbers the first of Length bytes of data.
	Sequence uint32
	Length   int
	// Opens is the SYN flag, and Resets the RST flag.
	Opens, Resets bool
}

// Offsets in TCP's header, and its flags.
const (
	atSequence, atOffset, atFlags, atSegmentChecksum = 4, 12, 13, 16
	flagSYN, flagRST, flagPSH                        = 0x02, 0x04, 0x08
)

// ClearPush takes the PSH flag off a packet that Segment has read.
func (p Packet) ClearPush() {
	if tcp := p.headerLength(); p[tcp+atFlags]&flagPSH != 0 {
		p.set(tcp+atFlags, p[tcp+atFlags]&^flagPSH, tcp+atSegmentChecksum)
	}
}

// Segment reads a whole TCP packet.
func (p Packet) Segment() (segment Segment, ok bool) {
	const shortest = 20
	tcp := p[p.headerLength():]
	if p[atProtocol] != protocolTCP || p.fragment() || len(tcp) < shortest {
		return Segment{}, false
	}
	length := len(tcp) - 4*int(tcp[atOffset]>>4)
	return Segment{
		SourcePort: network.Uint16(tcp), Sequence: network.Uint32(tcp[atSequence:]), Length: length,
		Opens: tcp[atFlags]&flagSYN != 0, Resets: tcp[atFlags]&flagRST != 0,
	}, length >= 0
}
