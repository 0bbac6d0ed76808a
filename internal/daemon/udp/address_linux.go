package udp

import (
	"encoding/binary"
	"net/netip"
	"unsafe"

	"golang.org/x/sys/unix"
)

// Address is a peer's address as the kernel takes it.
type Address struct {
	raw  unix.RawSockaddrInet6
	size uint32
	// tooLong is the shortest segment that the way there has refused in a train, or 0.
	tooLong int
}

// NewAddress converts an address once, for many sends.
func NewAddress(address netip.AddrPort) *Address {
	a := &Address{size: unix.SizeofSockaddrInet6}
	a.raw.Family, a.raw.Addr = unix.AF_INET6, address.Addr().As16()
	a.raw.Scope_id, _ = zoneIndex(address) // Reader.Expect reports a zone that is unknown.
	if address.Addr().Is4() {
		*a.v4(), a.size = unix.RawSockaddrInet4{Family: unix.AF_INET, Addr: address.Addr().As4()}, unix.SizeofSockaddrInet4
	}
	binary.BigEndian.PutUint16(a.port(), address.Port())
	return a
}

func (a *Address) v4() *unix.RawSockaddrInet4 {
	return (*unix.RawSockaddrInet4)(unsafe.Pointer(&a.raw))
}

func (a *Address) port() []byte { return (*[2]byte)(unsafe.Pointer(&a.raw.Port))[:] }

func (a *Address) addrPort(zones map[uint32]string) netip.AddrPort {
	port := binary.BigEndian.Uint16(a.port())
	if a.raw.Family == unix.AF_INET {
		return netip.AddrPortFrom(netip.AddrFrom4(a.v4().Addr), port)
	}
	return netip.AddrPortFrom(netip.AddrFrom16(a.raw.Addr).WithZone(zones[a.raw.Scope_id]), port)
}
