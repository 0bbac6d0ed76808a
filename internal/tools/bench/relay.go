//go:build linux

package main

import (
	"fmt"
	"net/netip"
	"os"
	"os/exec"
	"sync/atomic"
	"syscall"
	"time"

	"fairnet/internal/daemon/clock"
	"fairnet/internal/daemon/udp"
)

// roles are the helper processes that this program can be.
var roles = map[string]func(arguments []string) error{"--on-cluster": onCluster, "--relay": bareRelay, "--hog": hog}

// bareRelay passes each train on as it comes, and looks at none of it: the least that a relay can cost.
func bareRelay(arguments []string) error {
	file, _, err := udp.Bind(netip.MustParseAddrPort(arguments[0]), udp.Options{})
	if err != nil {
		return err
	}
	socket, to := udp.NewSocket(file, udp.Options{}), udp.NewAddress(netip.MustParseAddrPort(arguments[1]))
	return drain(socket, nil, 0, func(train *udp.Train) { socket.Send(to, train.Data, train.Segment) })
}

// drain gives take every train that comes to a socket. With a beat it reads only that often.
func drain(socket *udp.Socket, done *atomic.Bool, beat time.Duration, take func(*udp.Train)) error {
	waiter, err := udp.NewWaiter()
	if err == nil {
		err = waiter.Watch(socket.Descriptor(), 0)
	}
	for reader := udp.NewReader(); err == nil && (done == nil || !done.Load()); {
		trains := reader.Read(socket)
		for i := range trains {
			take(&trains[i])
		}
		switch {
		case len(trains) == udp.ReadBatch:
		case beat > 0:
			waiter.Wait(clock.Now().Add(beat), false)
		default:
			waiter.Wait(clock.Never, true)
		}
	}
	return err
}

// relayed is what a relay did under an offered load.
type relayed struct {
	packetsPerSecond float64
	cpuPerPacket     time.Duration
}

// offer sends packets through a relay for two seconds, in trains once a millisecond as fairnet's
// sources do, and counts what comes out.
func offer(packetsPerSecond float64, relay func(in, out netip.AddrPort) *exec.Cmd) (relayed, error) {
	var sockets [3]*udp.Socket
	var addresses [3]netip.AddrPort
	for i := range sockets {
		file, address, err := udp.Bind(netip.MustParseAddrPort("127.0.0.1:0"), udp.Options{})
		if err != nil {
			return relayed{}, err
		}
		sockets[i], addresses[i] = udp.NewSocket(file, udp.Options{}), address
		defer sockets[i].Close()
	}
	// The middle socket only found a free port for the relay.
	source, sink := sockets[0], sockets[2]
	sockets[1].Close()
	command := relay(addresses[1], addresses[2])
	command.Stderr = os.Stderr
	if err := command.Start(); err != nil {
		return relayed{}, err
	}
	defer stop(command)

	var arrived atomic.Int64
	var done atomic.Bool
	drained := make(chan error)
	go func() {
		drained <- drain(sink, &done, time.Millisecond, func(train *udp.Train) { arrived.Add(int64(len(train.Data)) / int64(packetSize)) })
	}()
	to := udp.NewAddress(addresses[1])
	blast(source, to, packetsPerSecond, 300*time.Millisecond)
	before, cpuBefore, started := arrived.Load(), cpuTime(command.Process.Pid), time.Now()
	blast(source, to, packetsPerSecond, 2*time.Second)
	count, cpu, took := arrived.Load()-before, cpuTime(command.Process.Pid)-cpuBefore, time.Since(started)
	done.Store(true)
	if err := <-drained; err != nil || count == 0 {
		return relayed{}, fmt.Errorf("%s relayed nothing (%w)", command.Args[0], err)
	}
	return relayed{float64(count) / took.Seconds(), cpu / time.Duration(count)}, nil
}

func blast(source *udp.Socket, to *udp.Address, packetsPerSecond float64, span time.Duration) {
	const longest = udp.MaxTrainSize / int(packetSize)
	data, started := make([]byte, longest*int(packetSize)), time.Now()
	for sent := 0; time.Since(started) < span; {
		due := int(packetsPerSecond * time.Since(started).Seconds())
		for ; sent < due && time.Since(started) < span; sent += min(due-sent, longest) {
			source.Send(to, data[:min(due-sent, longest)*int(packetSize)], int(packetSize))
		}
		_ = syscall.Nanosleep(&syscall.Timespec{Nsec: int64(time.Millisecond)}, nil) // Waking early does no harm.
	}
}

func socat(in, out netip.AddrPort) *exec.Cmd {
	return child("socat", "-u", fmt.Sprintf("UDP4-RECV:%d,bind=127.0.0.1,rcvbuf=4194304", in.Port()), "UDP4-SENDTO:"+out.String())
}

func bare(in, out netip.AddrPort) *exec.Cmd { return role("--relay", in.String(), out.String()) }
