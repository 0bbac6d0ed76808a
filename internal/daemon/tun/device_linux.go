package tun

import (
	"errors"
	"math"
	"os"

	"golang.org/x/sys/unix"
	wireguard "golang.zx2c4.com/wireguard/tun"
)

// Device is a TUN device, for one goroutine to use. It never blocks.
type Device struct {
	device     wireguard.Device
	name       string
	descriptor int
	// counters is /proc/net/dev of the device's namespace, and dropped the count last read there.
	counters *os.File
	dropped  int64
	// protocols is its /proc/net/snmp. gaveUDP says that a datagram has been written since that was read.
	protocols *os.File
	gaveUDP   bool
	// refusing says that the last write failed, as all do while the device is down.
	refusing bool
	// Refused counts the packets that Write took, and the kernel then did not.
	Refused int64
}

// Open takes over the descriptors of a device and of its namespace's /proc/net/dev and /proc/net/snmp.
func Open(descriptor, counters, protocols int) (*Device, error) {
	copied, err := unix.FcntlInt(uintptr(descriptor), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		return nil, err
	}
	device, name, err := wireguard.CreateUnmonitoredTUNFromFD(copied)
	if err != nil {
		return nil, err
	}
	// The library puts its file in Go's poller, where a read waits and every packet wakes the process. So
	// it gets another, which the poller leaves alone because it was blocking when Go first saw it.
	err = errors.Join(device.File().Close(), unix.SetNonblock(descriptor, false))
	*device.File() = *os.NewFile(uintptr(descriptor), name)
	err = errors.Join(err, unix.SetNonblock(descriptor, true))
	return &Device{
		device: device, name: name, descriptor: descriptor,
		counters: os.NewFile(uintptr(counters), "counters"), protocols: os.NewFile(uintptr(protocols), "protocols"),
	}, err
}

// Descriptor is for a waiter to watch.
func (d *Device) Descriptor() int { return d.descriptor }

// Close removes the device, which takes the kernel some tens of milliseconds.
func (d *Device) Close() error {
	return errors.Join(d.device.Close(), d.counters.Close(), d.protocols.Close())
}

const (
	// batch is the most packets in one read or write.
	batch = 128
	// headroom is for the header that describes an offload.
	headroom = 16
	// Any packet may be the one that others are joined to. The library joins for as long as a buffer has room,
	// even past the most that IP's length can say, so a buffer must hold no more than that.
	bufferSize = headroom + math.MaxUint16
	// The odd spacing keeps the buffers' starts apart in the processor's cache. Pages that are never touched
	// cost no memory.
	bufferSpacing = 1<<16 + 1600
)

func newBuffers() [][]byte {
	memory, buffers := make([]byte, batch*bufferSpacing), make([][]byte, batch)
	for i := range buffers {
		buffers[i] = memory[i*bufferSpacing:][:bufferSize:bufferSize]
	}
	return buffers
}

// Reader holds the buffers for reading. One serves all of a goroutine's devices.
type Reader struct {
	buffers [][]byte
	sizes   [batch]int
	packets [batch][]byte
}

// Read returns the packets of one read, which last until the next. If there was something to read that
// could not be split, it returns none, with more set.
func (r *Reader) Read(d *Device) (packets [][]byte, more bool) {
	if r.buffers == nil {
		r.buffers = newBuffers()
	}
	count, err := d.device.Read(r.buffers, r.sizes[:], 0)
	if err != nil {
		_, empty := errors.AsType[*os.PathError](err)
		return nil, !empty && !errors.Is(err, os.ErrClosed)
	}
	for i := range count {
		r.packets[i] = r.buffers[i][:r.sizes[i]]
	}
	return r.packets[:count], true
}

// Writer gathers packets, so that those of a TCP connection can be joined. Others go alone: a program would see
// joined datagrams overtake the ones between them, and get one ICMP error for many. One serves all of a goroutine's devices.
type Writer struct {
	buffers, packets [][]byte
	device           *Device
}

// Write copies a packet, to be written by the next Flush at the latest. It reports false if the device is
// known to refuse it.
func (w *Writer) Write(d *Device, packet []byte) (taken bool) {
	if w.buffers == nil {
		w.buffers = newBuffers()
	}
	protocol := protocolOf(packet)
	if d != w.device || len(w.packets) == batch || protocol != unix.IPPROTO_TCP {
		w.Flush()
	}
	d.gaveUDP = d.gaveUDP || protocol == unix.IPPROTO_UDP
	w.device, w.packets = d, append(w.packets, append(w.buffers[len(w.packets)][:headroom], packet...))
	return protocol == unix.IPPROTO_TCP && !d.refusing || w.write() == 0
}

// protocolOf is 0 for what is not an IPv4 packet.
func protocolOf(packet []byte) byte {
	const protocolAt = 9
	if len(packet) <= protocolAt || packet[0]>>4 != 4 {
		return 0
	}
	return packet[protocolAt]
}

// Flush writes what has been gathered.
func (w *Writer) Flush() {
	if len(w.packets) > 0 {
		w.device.Refused += w.write()
	}
}

func (w *Writer) write() (refused int64) {
	d := w.device
	written, err := d.device.Write(w.packets, headroom)
	if d.refusing = err != nil; d.refusing {
		// The library does not say which packets failed, only that some did.
		if refused = 1; written == 0 {
			refused = int64(len(w.packets))
		}
	}
	w.packets = w.packets[:0]
	return refused
}
