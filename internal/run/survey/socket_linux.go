package survey

import (
	"encoding/binary"
	"errors"
	"net"
	"net/netip"
	"time"

	"golang.org/x/sys/unix"

	"fairnet/internal/daemon/clock"
)

// stampedSocket tells when the kernel received each datagram, so that the wait for a processor is no part of a round trip.
type stampedSocket struct {
	*net.UDPConn
	datagram, control []byte
	// readAt is the time of the last read, on both clocks.
	readAt time.Time
}

func listenStamped(address netip.Addr) (*stampedSocket, error) {
	conn, err := net.ListenUDP("udp", net.UDPAddrFromAddrPort(netip.AddrPortFrom(address, 0)))
	if err != nil {
		return nil, err
	}
	// Without these, round trips only come out longer, and a few questions may be lost while hundreds of machines start.
	_ = withDescriptor(conn, func(fd int) error { return unix.SetsockoptInt(fd, unix.SOL_SOCKET, unix.SO_TIMESTAMPNS, 1) })
	_ = conn.SetReadBuffer(4 << 20)
	return &stampedSocket{UDPConn: conn, datagram: make([]byte, messageSize), control: make([]byte, 64), readAt: time.Now()}, nil
}

func withDescriptor(conn *net.UDPConn, use func(fd int) error) error {
	raw, err := conn.SyscallConn()
	if err != nil {
		return err
	}
	var used error
	err = raw.Control(func(fd uintptr) { used = use(int(fd)) })
	return errors.Join(err, used)
}

// send leaves a refusal to show as a question with no answer.
func (s *stampedSocket) send(m message, to netip.AddrPort) {
	datagram := make([]byte, messageSize)
	m.put(datagram)
	_, _ = s.WriteToUDPAddrPort(datagram, to)
}

// read returns the start of the next datagram, and an instant no earlier than its arrival.
func (s *stampedSocket) read() (datagram []byte, from netip.AddrPort, at clock.Monotonic, err error) {
	size, controlSize, _, from, err := s.ReadMsgUDPAddrPort(s.datagram, s.control)
	if err != nil {
		return nil, from, 0, err
	}
	now, before := time.Now(), s.readAt
	s.readAt, at = now, clock.Of(now)
	// The kernel stamps on the wall clock. If that has been set since the last read, the stamp says nothing.
	const steady = 20 * time.Microsecond
	if (now.Round(0).Sub(before) - now.Sub(before)).Abs() < steady {
		if received, stamped := stampIn(s.control[:controlSize]); stamped {
			at = at.Add(-max(now.Sub(received), 0))
		}
	}
	return s.datagram[:size], from, at, nil
}

func stampIn(controls []byte) (at time.Time, found bool) {
	messages, _ := unix.ParseSocketControlMessage(controls)
	for _, m := range messages {
		var stamp unix.Timespec
		if m.Header.Level == unix.SOL_SOCKET && m.Header.Type == unix.SCM_TIMESTAMPNS {
			_, err := binary.Decode(m.Data, binary.NativeEndian, &stamp)
			return time.Unix(stamp.Unix()), err == nil
		}
	}
	return at, false
}
