package inet

import (
	"encoding/binary"
	"hash/crc32"
	"net/netip"

	"golang.org/x/net/ipv4"

	"fairnet/wire"
)

// MTU is the largest IP packet between hosts.
const MTU = 1500

// Packet is an IPv4 packet that Parse has accepted. Its methods work in place, and do not allocate.
type Packet []byte

// Offsets in the header.
const (
	atService     = 1
	atLength      = 2
	atFragment    = 6
	atTTL         = 8
	atProtocol    = 9
	atChecksum    = 10
	atSource      = 12
	atDestination = 16
)

const (
	protocolICMP, protocolTCP, protocolUDP = 1, 6, 17
	// ecnBits are both clear in a packet that can take no mark, and both set in one that has a mark.
	ecnBits = 0b11
	// fragmentBits are the offset, and the flag that more fragments follow.
	fragmentBits = 0x3fff
)

var network = binary.BigEndian

// Parse finds the packet at the start of data, and leaves out whatever follows it.
func Parse(data []byte) (packet Packet, ok bool) {
	if len(data) < ipv4.HeaderLen || data[0]>>4 != ipv4.Version {
		return nil, false
	}
	header, length := Packet(data).headerLength(), int(network.Uint16(data[atLength:]))
	if header < ipv4.HeaderLen || length < header || length > len(data) {
		return nil, false
	}
	return data[:length], true
}

func (p Packet) headerLength() int { return 4 * int(p[0]&0xf) }
func (p Packet) fragment() bool    { return network.Uint16(p[atFragment:])&fragmentBits != 0 }

// Source is the sender's address.
func (p Packet) Source() netip.Addr { return netip.AddrFrom4([4]byte(p[atSource:])) }

// Destination is the receiver's address.
func (p Packet) Destination() netip.Addr { return netip.AddrFrom4([4]byte(p[atDestination:])) }

// Connection is a packet's two addresses, its two ports and its protocol. Only whole TCP and UDP packets
// have ports, so the fragments of one datagram stay together.
type Connection [13]byte

// Connection is that to which the packet belongs.
func (p Packet) Connection() (c Connection) {
	copy(c[:8], p[atSource:])
	if c[12] = p[atProtocol]; (c[12] == protocolTCP || c[12] == protocolUDP) && !p.fragment() {
		copy(c[8:12], p[p.headerLength():])
	}
	return c
}

// Flow is the number that the connection's packets carry. No flow of a scenario has such a number.
func (c Connection) Flow() wire.FlowID {
	var sum uint32
	for _, b := range c { // crc32.Checksum would move c to the heap.
		sum = crc32.IEEETable[byte(sum)^b] ^ sum>>8
	}
	return wire.FlowID(sum) | wire.Undeclared
}

// Markable reports whether the packet's transport understands ECN's mark.
func (p Packet) Markable() bool { return p[atService]&ecnBits != 0 }

// Mark says that the packet has met congestion.
func (p Packet) Mark() { p.set(atService, p[atService]|ecnBits, atChecksum) }

// Hop lowers the TTL, as a router does, unless it has run out.
func (p Packet) Hop() (alive bool) {
	if p[atTTL] <= 1 {
		return false
	}
	p.set(atTTL, p[atTTL]-1, atChecksum)
	return true
}

// set changes one byte of a header, and corrects the checksum that covers it by the difference (RFC 1624).
func (p Packet) set(at int, value byte, atSum int) {
	word := p[at&^1:]
	sum := uint32(^network.Uint16(p[atSum:])) + uint32(^network.Uint16(word))
	p[at] = value
	network.PutUint16(p[atSum:], checksum(sum+uint32(network.Uint16(word))))
}

func checksum(sum uint32) uint16 {
	for sum > 0xffff {
		sum = sum>>16 + sum&0xffff
	}
	return ^uint16(sum)
}
