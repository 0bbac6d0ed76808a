package tun

import (
	"encoding/binary"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"os"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"fairnet/internal/run/namespaces"
	"fairnet/internal/tools/testenv"
)

const (
	ipHeader, udpHeader, tcpHeader = 20, 8, 20
	testPort                       = 7000
)

var sender, receiver = namespaces.Node{Switch: 0, Host: true}, namespaces.Node{Switch: 1, Host: true}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// openReceiver gives a network of two hosts, and the second one's device.
func openReceiver(t *testing.T) (namespaces.Network, *Device) {
	t.Helper()
	testenv.NeedRoot(t)
	testenv.Need(t, namespaces.CheckTunnels() == nil, "/dev/net/tun")
	network, err := namespaces.Build(namespaces.Layout{Switches: []string{"a", "b"}, Links: [][2]int{{0, 1}}, Hosts: []int{0, 1}})
	must(t, err)
	t.Cleanup(func() { _ = network.Close() })
	files, err := network.OpenHost(receiver.Switch)
	must(t, err)
	defer files.Close()
	copyOf := func(file *os.File) int {
		descriptor, err := unix.Dup(int(file.Fd()))
		must(t, err)
		return descriptor
	}
	device, err := Open(copyOf(files.File), copyOf(files.Counters), copyOf(files.Protocols))
	must(t, err)
	t.Cleanup(func() { _ = device.Close() })
	return network, device
}

func checksum(data []byte) uint16 {
	sum := 0
	for i, b := range data {
		sum += int(b) << (8 * (1 - i%2))
	}
	for sum > 0xffff {
		sum = sum>>16 + sum&0xffff
	}
	return ^uint16(sum)
}

// packetOf is one of a connection's packets, with a payload of zeros.
func packetOf(protocol byte, from, to netip.Addr, index, payload int) []byte {
	header, sumAt := udpHeader, 6
	if protocol == unix.IPPROTO_TCP {
		header, sumAt = tcpHeader, 16
	}
	packet := make([]byte, ipHeader+header+payload)
	packet[0], packet[8], packet[9] = 0x45, 64, protocol
	binary.BigEndian.PutUint16(packet[2:], uint16(len(packet)))
	copy(packet[12:], append(from.AsSlice(), to.AsSlice()...))
	binary.BigEndian.PutUint16(packet[10:], checksum(packet[:ipHeader]))
	inner := packet[ipHeader:]
	binary.BigEndian.PutUint32(inner, testPort<<16|testPort)
	if protocol == unix.IPPROTO_TCP {
		binary.BigEndian.PutUint32(inner[4:], uint32(index*payload))
		inner[12], inner[13] = tcpHeader/4<<4, 0x10
	} else {
		binary.BigEndian.PutUint16(inner[4:], uint16(len(inner)))
	}
	pseudo := binary.BigEndian.AppendUint16(append(append(from.AsSlice(), to.AsSlice()...), 0, protocol), uint16(len(inner)))
	binary.BigEndian.PutUint16(inner[sumAt:], checksum(append(pseudo, inner...)))
	return packet
}

// A connection's burst is joined into as few packets as may be, and an IP packet's length has only 16 bits.
func TestEveryByteOfABurstReachesTheProgram(t *testing.T) {
	network, device := openReceiver(t)
	from, to := network.Address(sender), network.Address(receiver)
	const packets = 2*batch + 1
	for _, kind := range []struct {
		protocol         byte
		network, address string
		// header is what each read gives before the payload.
		header int
	}{
		{unix.IPPROTO_UDP, "udp4", netip.AddrPortFrom(to, testPort).String(), 0},
		{unix.IPPROTO_TCP, "ip4:tcp", to.String(), tcpHeader},
	} {
		for _, payload := range []int{1, 100, 512, 1024, 1172, 1310, 1448, 1460} {
			t.Run(fmt.Sprint(kind.network, " ", payload), func(t *testing.T) {
				socket := listen(t, network, kind.network, kind.address, 8<<20)
				var writer Writer
				for i := range packets {
					writer.Write(device, packetOf(kind.protocol, from, to, i, payload))
				}
				writer.Flush()
				must(t, socket.SetReadDeadline(time.Now().Add(5*time.Second)))
				for got, buffer := 0, make([]byte, 1<<17); got != packets*payload; {
					size, _, err := socket.ReadFrom(buffer)
					if err != nil {
						t.Fatalf("%d of %d bytes came, and the device refused %d packets: %v", got, packets*payload, device.Refused, err)
					}
					got += size - kind.header
				}
			})
		}
	}
}

func TestDatagramsKeepTheirOrder(t *testing.T) {
	network, device := openReceiver(t)
	from, to := network.Address(sender), network.Address(receiver)
	socket := listen(t, network, "udp4", netip.AddrPortFrom(to, testPort).String(), 1<<20)
	sizes := []int{100, 0, 100, 100, 0, 50, 200}
	var writer Writer
	for i, size := range sizes {
		writer.Write(device, packetOf(unix.IPPROTO_UDP, from, to, i, size))
	}
	writer.Flush()
	must(t, socket.SetReadDeadline(time.Now().Add(5*time.Second)))
	for i, want := range sizes {
		if size, _, err := socket.ReadFrom(make([]byte, 1000)); size != want || err != nil {
			t.Fatalf("datagram %d has %d bytes, not %d: %v", i, size, want, err)
		}
	}
}

func TestDatagramsThatFindASocketFullAreCounted(t *testing.T) {
	network, device := openReceiver(t)
	from, to := network.Address(sender), network.Address(receiver)
	socket := listen(t, network, "udp4", netip.AddrPortFrom(to, testPort).String(), 20_000)
	var writer Writer
	for i := range batch {
		writer.Write(device, packetOf(unix.IPPROTO_UDP, from, to, i, 1000))
	}
	writer.Flush()
	lost := device.Overflows()
	if lost == 0 || lost == batch {
		t.Fatalf("%d of %d datagrams found the socket full", lost, batch)
	}
	// The rest are there, and the next to be read is one that is sent after them.
	must(t, socket.SetReadDeadline(time.Now().Add(5*time.Second)))
	for range batch - lost {
		_, _, err := socket.ReadFrom(make([]byte, 1000))
		must(t, err)
	}
	writer.Write(device, packetOf(unix.IPPROTO_UDP, from, to, 0, 1))
	writer.Flush()
	if size, _, err := socket.ReadFrom(make([]byte, 1000)); size != 1 {
		t.Errorf("a datagram of %d bytes was counted as lost: %v", size, err)
	}
}

// listen opens a socket in the receiver.
func listen(t *testing.T, network namespaces.Network, kind, address string, buffer int) (socket net.PacketConn) {
	t.Helper()
	must(t, network.Enter(receiver, func() (err error) {
		config := net.ListenConfig{Control: func(_, _ string, raw syscall.RawConn) (refused error) {
			err := raw.Control(func(descriptor uintptr) {
				refused = unix.SetsockoptInt(int(descriptor), unix.SOL_SOCKET, unix.SO_RCVBUFFORCE, buffer)
			})
			return errors.Join(err, refused)
		}}
		socket, err = config.ListenPacket(t.Context(), kind, address)
		return err
	}))
	t.Cleanup(func() { _ = socket.Close() })
	return socket
}
