package survey

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"os"
	"time"

	"golang.org/x/sys/unix"

	"fairnet/internal/daemon/udp"
	"fairnet/units"
)

// family is what differs between IPv4 and IPv6.
type family struct {
	level, mtu, discover int
	// headers is that of IP and that of UDP.
	headers units.Size
}

var (
	ipv4 = family{unix.IPPROTO_IP, unix.IP_MTU, unix.IP_MTU_DISCOVER, 20 + 8}
	ipv6 = family{unix.IPPROTO_IPV6, unix.IPV6_MTU, unix.IPV6_MTU_DISCOVER, 40 + 8}
)

// sizer tries sizes of datagram on one path.
type sizer struct {
	family
	setup *Setup
	conn  *net.UDPConn
	// wait is how long an answer may take.
	wait time.Duration
	// silent says that the other machine has stopped answering, so nothing that was found holds.
	silent bool
}

// measureLimit finds the largest question that gets an answer. The route's own MTU is usually right. A tunnel further
// on may carry less, and drop the rest without a word.
func measureLimit(ctx context.Context, setup *Setup, to netip.AddrPort, trip time.Duration) (limit Limit, err error) {
	conn, err := net.DialUDP("udp", &net.UDPAddr{IP: setup.Self.Address.Addr().AsSlice()}, net.UDPAddrFromAddrPort(to))
	if err != nil {
		return limit, err
	}
	defer conn.Close()
	defer context.AfterFunc(ctx, func() { conn.Close() })()
	s := sizer{family: ipv6, setup: setup, conn: conn, wait: 2*trip + 20*time.Millisecond}
	if to.Addr().Is4() {
		s.family = ipv4
	}
	var routed, usual int
	err = withDescriptor(conn, func(fd int) (err error) {
		if routed, err = unix.GetsockoptInt(fd, s.level, s.mtu); err == nil {
			usual, err = unix.GetsockoptInt(fd, s.level, s.discover)
		}
		return err
	})
	// The value that forbids fragments is the same in both families.
	if err = errors.Join(err, s.setDiscovery(unix.IP_PMTUDISC_DO)); err != nil {
		return limit, err
	}
	most := min(units.Size(routed)-s.headers, udp.MaxTrainSize)
	limit.Whole = largest(units.Size(messageSize), most, s.arrives)
	limit.MTU, err = limit.Whole+s.headers, s.setDiscovery(usual)
	// The first is the smallest that does not fit, and the second takes several fragments.
	limit.Fragments = limit.Whole == udp.MaxTrainSize || s.arrives(limit.Whole+1) && s.arrives(min(3*limit.Whole, udp.MaxTrainSize))
	if s.silent {
		err = errors.Join(err, fmt.Errorf("no answer over UDP for %v", setup.Patience))
	}
	return limit, errors.Join(err, ctx.Err())
}

// largest finds the last size that arrives, from one that does up to most.
func largest(good, most units.Size, arrives func(units.Size) bool) units.Size {
	for try := most; good < most; try = (good + most + 1) / 2 {
		if arrives(try) {
			good = try
		} else {
			most = try - 1
		}
	}
	return good
}

func (s *sizer) setDiscovery(mode int) error {
	return withDescriptor(s.conn, func(fd int) error { return unix.SetsockoptInt(fd, s.level, s.discover, mode) })
}

// arrives asks often enough that ordinary loss does not pass for a limit. A small question follows each
// large one, and a try counts only if that is answered, so neither does a machine that is busy.
func (s *sizer) arrives(size units.Size) bool {
	const tries = 10
	datagram, small, answer := make([]byte, size), make([]byte, messageSize), make([]byte, messageSize)
	question := s.setup.question()
	question.put(datagram)
	witness := question
	witness.Asked++
	witness.put(small)
	for tried, heard := 0, time.Now(); tried < tries && !s.silent; s.silent = time.Since(heard) > s.setup.Patience {
		if _, err := s.conn.Write(datagram); err != nil {
			tried++ // It is too large for the route, or a router has just said that an earlier one was.
			continue
		}
		_, refused := s.conn.Write(small)
		_ = s.conn.SetReadDeadline(time.Now().Add(s.wait)) // If the socket is closed, the read says so.
		counts := refused != nil
		for {
			length, err := s.conn.Read(answer)
			if err != nil {
				counts = counts || !errors.Is(err, os.ErrDeadlineExceeded)
				break
			}
			m, ok := parseMessage(answer[:length])
			if ok && m.Asked == question.Asked {
				return true
			}
			counts = counts || ok && m.Asked == witness.Asked
		}
		if counts {
			tried, heard = tried+1, time.Now()
		}
	}
	return false
}
