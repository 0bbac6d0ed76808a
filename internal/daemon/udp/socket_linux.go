package udp

import (
	"fmt"
	"math"
	"net/netip"
	"os"
	"unsafe"

	"golang.org/x/sys/unix"

	"fairnet/units"
)

// Options is how a socket is set up.
type Options struct {
	// ReceiveBuffer is what to ask the kernel for, which doubles it for its own overhead. 0 is the default.
	ReceiveBuffer units.Size
	NoOffload     bool
	// DatesDrops has each train say how many the socket had dropped before it.
	DatesDrops bool
}

// Bind opens a socket in the calling thread's namespace. Port 0 lets the kernel pick.
func Bind(address netip.AddrPort, options Options) (*os.File, netip.AddrPort, error) {
	zone, err := zoneIndex(address)
	if err != nil {
		return nil, address, err
	}
	family, local := unix.AF_INET6, unix.Sockaddr(&unix.SockaddrInet6{Port: int(address.Port()), Addr: address.Addr().As16(), ZoneId: zone})
	if address.Addr().Is4() {
		family, local = unix.AF_INET, &unix.SockaddrInet4{Port: int(address.Port()), Addr: address.Addr().As4()}
	}
	fd, err := unix.Socket(family, unix.SOCK_DGRAM|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return nil, address, fmt.Errorf("open a UDP socket: %w", err)
	}
	file := os.NewFile(uintptr(fd), "udp")
	if err = unix.Bind(fd, local); err == nil {
		local, err = unix.Getsockname(fd)
	}
	if err != nil {
		file.Close()
		return nil, address, fmt.Errorf("bind %v: %w", address, err)
	}
	switch bound := local.(type) {
	case *unix.SockaddrInet4:
		address = netip.AddrPortFrom(address.Addr(), uint16(bound.Port))
	case *unix.SockaddrInet6:
		address = netip.AddrPortFrom(address.Addr(), uint16(bound.Port))
	}
	tune(fd, options)
	return file, address, nil
}

// tune sets options that the socket works without, only less well.
func tune(fd int, options Options) {
	size := DefaultReceiveBuffer
	if options.ReceiveBuffer > 0 {
		size = options.ReceiveBuffer
	}
	asked := int(min(size, math.MaxInt32/2))
	if unix.SetsockoptInt(fd, unix.SOL_SOCKET, unix.SO_RCVBUFFORCE, asked) != nil {
		_ = unix.SetsockoptInt(fd, unix.SOL_SOCKET, unix.SO_RCVBUF, asked)
	}
	_ = unix.SetsockoptInt(fd, unix.SOL_SOCKET, unix.SO_SNDBUF, int(DefaultReceiveBuffer))
	_ = unix.SetsockoptInt(fd, unix.SOL_SOCKET, unix.SO_TIMESTAMPNS, 1)
	if !options.NoOffload {
		_ = unix.SetsockoptInt(fd, unix.IPPROTO_UDP, unix.UDP_GRO, 1)
	}
}

// Socket is a bound socket, for one goroutine to use.
type Socket struct {
	file *os.File
	fd   uintptr
	// gso is cleared when the kernel refuses a train.
	gso bool
	// Buffer is the size of the receive buffer.
	Buffer units.Size
}

// NewSocket takes over a file that Bind opened, here or in another process.
func NewSocket(file *os.File, options Options) *Socket {
	s := &Socket{file: file, fd: file.Fd()}
	s.gso = !options.NoOffload && knowsSegments(int(s.fd))
	if options.DatesDrops {
		_ = unix.SetsockoptInt(int(s.fd), unix.SOL_SOCKET, unix.SO_RXQ_OVFL, 1) // Without it, those drops are laid to the network.
	}
	size, _ := unix.GetsockoptInt(int(s.fd), unix.SOL_SOCKET, unix.SO_RCVBUF)
	s.Buffer = units.Size(size)
	return s
}

// knowsSegments sets UDP_SEGMENT and reads it back. A kernel that accepts the option and ignores it,
// as gVisor does, would send a train as one long datagram.
func knowsSegments(fd int) bool {
	const asked = 1000
	_ = unix.SetsockoptInt(fd, unix.IPPROTO_UDP, unix.UDP_SEGMENT, asked)
	kept, err := unix.GetsockoptInt(fd, unix.IPPROTO_UDP, unix.UDP_SEGMENT)
	_ = unix.SetsockoptInt(fd, unix.IPPROTO_UDP, unix.UDP_SEGMENT, 0)
	return err == nil && kept == asked
}

// Descriptor is for a Waiter to watch.
func (s *Socket) Descriptor() int { return int(s.fd) }

// Close closes the socket.
func (s *Socket) Close() error { return s.file.Close() }

// Drops counts the trains that the kernel has had no room for, since the socket was opened. It wraps.
func (s *Socket) Drops() uint32 {
	var info [unix.SK_MEMINFO_VARS]uint32
	size := uint32(unsafe.Sizeof(info))
	_, _, _ = unix.RawSyscall6(unix.SYS_GETSOCKOPT, s.fd, unix.SOL_SOCKET, unix.SO_MEMINFO,
		uintptr(unsafe.Pointer(&info)), uintptr(unsafe.Pointer(&size)), 0)
	return info[unix.SK_MEMINFO_DROPS]
}
