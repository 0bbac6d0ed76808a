package udp

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// segmentControl is a UDP_SEGMENT control message.
type segmentControl struct {
	unix.Cmsghdr
	size uint16
}

// Send sends data as datagrams of segment bytes, of which the last may be shorter, without
// blocking. It returns how many the kernel refused, which are the last.
func (s *Socket) Send(to *Address, data []byte, segment int) (refused int) {
	count := (len(data) + segment - 1) / segment
	if count > 1 && s.gso && (to.tooLong == 0 || segment < to.tooLong) {
		switch s.send(to, data, segment) {
		case 0:
			return 0
		case unix.EINVAL, unix.EMSGSIZE:
			// A segment is above the MTU. One datagram can go in fragments, and shorter ones still go in trains.
			to.tooLong = segment
		case unix.EIO, unix.EOPNOTSUPP:
			// The device has no checksum offload.
			s.gso = false
		default:
			return count
		}
	}
	for refused = count; refused > 0 && s.send(to, data[:min(segment, len(data))], 0) == 0; refused-- {
		data = data[min(segment, len(data)):]
	}
	return refused
}

func (s *Socket) send(to *Address, data []byte, segment int) unix.Errno {
	vector := unix.Iovec{Base: &data[0]}
	vector.SetLen(len(data))
	header := unix.Msghdr{Name: (*byte)(unsafe.Pointer(&to.raw)), Namelen: to.size, Iov: &vector, Iovlen: 1}
	control := segmentControl{unix.Cmsghdr{Level: unix.IPPROTO_UDP, Type: unix.UDP_SEGMENT}, uint16(segment)}
	if segment > 0 {
		control.SetLen(unix.CmsgLen(2))
		header.Control = (*byte)(unsafe.Pointer(&control))
		header.SetControllen(unix.CmsgSpace(2))
	}
	_, _, errno := unix.RawSyscall(unix.SYS_SENDMSG, s.fd, uintptr(unsafe.Pointer(&header)), unix.MSG_DONTWAIT)
	return errno
}
