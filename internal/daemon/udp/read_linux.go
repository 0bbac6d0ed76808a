package udp

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// ReadBatch is the most trains in one Read.
const ReadBatch = 16

// Reader holds the buffers for reading trains. One serves all of a goroutine's sockets.
type Reader struct {
	messages [ReadBatch]message
	vectors  [ReadBatch]unix.Iovec
	senders  [ReadBatch]Address
	// A timestamp, a segment size and a count of drops, aligned as the kernel wants.
	controls [ReadBatch][10]uint64
	trains   [ReadBatch]Train
	data     []byte
	// zones names interfaces by their number.
	zones map[uint32]string
}

// message is struct mmsghdr.
type message struct {
	unix.Msghdr
	length uint32
}

const bufferSize = 1 << 16

// NewReader makes the buffers.
func NewReader() *Reader {
	r := &Reader{data: make([]byte, ReadBatch*bufferSize)}
	for i := range r.messages {
		r.vectors[i].Base = &r.data[i*bufferSize]
		r.vectors[i].SetLen(bufferSize)
		m := &r.messages[i]
		m.Name, m.Control = (*byte)(unsafe.Pointer(&r.senders[i].raw)), (*byte)(unsafe.Pointer(&r.controls[i]))
		m.Iov, m.Iovlen = &r.vectors[i], 1
		r.reset(i)
	}
	return r
}

func (r *Reader) reset(i int) {
	r.messages[i].Namelen = unix.SizeofSockaddrInet6
	r.messages[i].SetControllen(int(unsafe.Sizeof(r.controls[i])))
}

// Read returns the trains that wait at a socket, without blocking. They last until the next Read.
func (r *Reader) Read(s *Socket) []Train {
	count, _, errno := unix.RawSyscall6(unix.SYS_RECVMMSG, s.fd, uintptr(unsafe.Pointer(&r.messages[0])), ReadBatch, unix.MSG_DONTWAIT, 0, 0)
	if errno != 0 {
		return nil
	}
	for i := range int(count) {
		length := int(r.messages[i].length)
		r.trains[i] = Train{From: r.senders[i].addrPort(r.zones), Data: r.data[i*bufferSize:][:length], Segment: length}
		r.readControls(i)
		r.reset(i)
	}
	return r.trains[:count]
}

func (r *Reader) readControls(i int) {
	for offset := 0; offset+unix.SizeofCmsghdr <= int(r.messages[i].Controllen); {
		header := (*unix.Cmsghdr)(unsafe.Add(unsafe.Pointer(&r.controls[i]), offset))
		data := unsafe.Add(unsafe.Pointer(header), unix.CmsgLen(0))
		switch {
		case header.Level == unix.SOL_SOCKET && header.Type == unix.SCM_TIMESTAMPNS:
			r.trains[i].Received = (*unix.Timespec)(data).Nano()
		case header.Level == unix.SOL_SOCKET && header.Type == unix.SO_RXQ_OVFL:
			r.trains[i].Drops = *(*uint32)(data)
		case header.Level == unix.IPPROTO_UDP && header.Type == unix.UDP_GRO:
			r.trains[i].Segment = int(*(*int32)(data))
		}
		offset += unix.CmsgSpace(int(header.Len) - unix.CmsgLen(0))
	}
}
