package udp

import (
	"errors"
	"fmt"
	"net/netip"
	"time"

	"golang.org/x/sys/unix"
)

// TrainSupport is what became of a train that was sent over loopback.
type TrainSupport int

// The fates of a train, from the best to the worst.
const (
	// TrainsWhole means that it was sent in one call, and read in one.
	TrainsWhole TrainSupport = iota
	// TrainsSplit means that it was sent in one call, and arrived as single datagrams.
	TrainsSplit
	// NoTrains means that each datagram took a call of its own.
	NoTrains
)

// ProbeTrains sends a full train to itself, as a daemon would send it. It is an error if the
// datagrams do not all arrive at their own size.
func ProbeTrains() (TrainSupport, error) {
	const segment, patienceMilliseconds = 100, 100
	file, self, err := Bind(netip.MustParseAddrPort("127.0.0.1:0"), Options{})
	if err != nil {
		return NoTrains, err
	}
	socket, reader, to := NewSocket(file, Options{}), NewReader(), NewAddress(self)
	defer socket.Close()
	if socket.Send(to, make([]byte, MaxSegments*segment), segment) > 0 {
		return NoTrains, errors.New("the kernel refuses to send to 127.0.0.1")
	}
	trains, datagrams := 0, 0
	for deadline := time.Now().Add(2 * time.Second); datagrams < MaxSegments; {
		if time.Now().After(deadline) {
			return NoTrains, fmt.Errorf("%d of %d datagrams to 127.0.0.1 arrived", datagrams, MaxSegments)
		}
		_, _ = unix.Poll([]unix.PollFd{{Fd: int32(socket.fd), Events: unix.POLLIN}}, patienceMilliseconds)
		for _, train := range reader.Read(socket) {
			if train.Segment != segment {
				return NoTrains, ErrTrainsJoined
			}
			trains, datagrams = trains+1, datagrams+len(train.Data)/segment
		}
	}
	switch {
	case !socket.gso || to.tooLong > 0:
		return NoTrains, nil
	case trains > 1:
		return TrainsSplit, nil
	}
	return TrainsWhole, nil
}

// ErrTrainsJoined is from a kernel that claims to split trains, and does not.
var ErrTrainsJoined = errors.New("a train arrives as one long datagram")
