package daemon_test

import (
	"fmt"
	"net/netip"
	"os"
	"slices"
	"testing"
	"time"

	"fairnet/internal/core/config"
	"fairnet/internal/core/node"
	"fairnet/internal/daemon"
	"fairnet/internal/daemon/clock"
	"fairnet/internal/daemon/udp"
	"fairnet/internal/schemes/registry"
	"fairnet/switchd"
	"fairnet/units"
	"fairnet/wire"
)

const trainLength, packetSize = 50, 1200

// relay is a charny port with no delay, between two sockets that stand in for hosts.
type relay struct {
	testing.TB
	start        func(at units.Time)
	turn         func()
	origin       clock.Monotonic
	source, sink *udp.Socket
	port         *udp.Address
	reader       *udp.Reader
	header       wire.Header
	train        []byte
}

func bind(t testing.TB) (*os.File, netip.AddrPort) {
	file, address, err := udp.Bind(netip.MustParseAddrPort("127.0.0.1:0"), udp.Options{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { file.Close() })
	return file, address
}

func newRelay(t testing.TB) *relay {
	source, sourceAddress := bind(t)
	port, portAddress := bind(t)
	sink, sinkAddress := bind(t)
	c, err := config.Parse(registry.Registry{}, "relay.yaml", fmt.Appendf(nil, `
switches:
  - {name: a, host: "%v", links: [{label: 0, to: b, out: "%v", in: "%[3]v"}]}
  - {name: b, host: "%[3]v"}
ports: [{from: a, to: b, capacity: 100Tbit/s, delay: 0s}]`, sourceAddress, portAddress, sinkAddress))
	if err != nil {
		t.Fatal(err)
	}
	// Nothing collects samples here, and taking them is no part of the path of a packet.
	c.Sampling.Every = time.Hour
	r := &relay{
		TB: t, origin: clock.Now(), source: udp.NewSocket(source, udp.Options{}), sink: udp.NewSocket(sink, udp.Options{}),
		port: udp.NewAddress(portAddress), reader: udp.NewReader(), train: make([]byte, trainLength*packetSize),
		header: wire.Header{Type: wire.Forward, Stamp: 1e15, Route: wire.NewRoute([]wire.Label{0})},
	}
	program := daemon.Program{Build: func(shared *node.Shared, c *config.Daemon, index int, dial node.Dial) node.Core {
		return switchd.NewPort(shared, &c.Ports[index], dial)
	}}
	r.start = func(at units.Time) {
		if r.turn, err = daemon.Turner(program, c, []*os.File{port}, r.origin, at); err != nil {
			t.Fatal(err)
		}
	}
	r.start(0)
	return r
}

// pass sends a train through the port, and returns the last packet to come out, and the time that
// the port took.
func (r *relay) pass() (last []byte, took time.Duration) {
	r.header.Due = wire.Instant(clock.Now().Sub(r.origin))
	for i := range trainLength {
		r.header.Sequence++
		r.header.Encode(r.train[i*packetSize:])
	}
	r.source.Send(r.port, r.train, packetSize)
	for received := 0; received < len(r.train); {
		began := clock.Now()
		r.turn()
		if took += clock.Now().Sub(began); took > 30*time.Second {
			r.Fatalf("only %d bytes came through", received)
		}
		for _, train := range r.reader.Read(r.sink) {
			received, last = received+len(train.Data), train.Data[len(train.Data)-packetSize:]
		}
	}
	return last, took
}

func TestRelayMarksPacketsWithoutAllocating(t *testing.T) {
	r := newRelay(t)
	var got wire.Header
	if last, _ := r.pass(); got.Decode(last) != nil || got.Sequence != trainLength || got.Stamp != 95e12 || !got.Limited {
		t.Errorf("the last packet: %+v", got)
	}
	if allocations := testing.AllocsPerRun(200, func() { r.pass() }); allocations != 0 {
		t.Errorf("%v allocations for each train", allocations)
	}
}

func TestARestartedPortKeepsWhatCameWhileItsProcessStarted(t *testing.T) {
	r := newRelay(t)
	now := func() units.Time { return units.Time(clock.Now().Sub(r.origin)) }
	send := func(sequence wire.Sequence, due units.Time) {
		r.header.Sequence, r.header.Due = sequence, wire.Instant(due)
		r.header.Encode(r.train)
		r.source.Send(r.port, r.train[:packetSize], packetSize)
	}
	send(1, now())
	time.Sleep(2 * time.Millisecond)
	restart := now()
	time.Sleep(2 * time.Millisecond)
	send(2, restart.Add(-time.Millisecond)) // Its sender was late.
	send(3, now())
	r.start(restart)
	send(4, now())
	var got []wire.Sequence
	for began := time.Now(); !slices.Contains(got, 4) && time.Since(began) < 30*time.Second; {
		r.turn()
		for _, train := range r.reader.Read(r.sink) {
			for packet := range slices.Chunk(train.Data, packetSize) {
				if err := r.header.Decode(packet); err != nil {
					t.Fatal(err)
				}
				got = append(got, r.header.Sequence)
			}
		}
	}
	if !slices.Equal(got, []wire.Sequence{3, 4}) {
		t.Errorf("packets %v came through, want 3 and 4", got)
	}
}

func TestAStrangersPacketsGoNoFurther(t *testing.T) {
	r := newRelay(t)
	file, _ := bind(t)
	r.header.Encode(r.train)
	udp.NewSocket(file, udp.Options{}).Send(r.port, r.train[:packetSize], packetSize)
	var got wire.Header
	last, _ := r.pass()
	err := got.Decode(last)
	if r.turn(); err != nil || got.Sequence != trainLength || len(r.reader.Read(r.sink)) != 0 {
		t.Errorf("the last packet: %+v (%v)", got, err)
	}
}

// BenchmarkRelay times one train from a socket, through a port, to the next socket. It leaves out
// the work of the two hosts.
func BenchmarkRelay(b *testing.B) {
	r := newRelay(b)
	r.pass()
	var total time.Duration
	for b.Loop() {
		_, took := r.pass()
		total += took
	}
	b.ReportMetric(float64(total)/float64(b.N), "ns/op")
	b.ReportMetric(float64(total)/float64(b.N*trainLength), "ns/packet")
}
