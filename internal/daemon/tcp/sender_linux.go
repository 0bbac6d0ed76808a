package tcp

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"os"
	"time"

	"golang.org/x/sys/unix"

	"fairnet/internal/core/inet"
	"fairnet/internal/core/node"
	"fairnet/internal/schemes/kerneltcp"
	"fairnet/units"
	"fairnet/wire"
)

// zeros is what every sender sends.
var zeros [1 << 20]byte

// sender is the sending end of one connection. Its methods are for one goroutine, while another feeds it.
type sender struct {
	host *Host
	// file is nil if the socket could not be made, which has ended the process.
	file   *os.File
	socket int
	// packet is the length of a full IP packet, and ahead the most bytes that wait in the socket unsent.
	packet, ahead units.Size
	// starved sums the spans between readings that ended with nothing left to send. The last ended at readAt.
	starved time.Duration
	readAt  time.Time
}

// Connect starts a flow's connection, whose full IP packets are of the given size. A payload of 0 has no end.
func (h *Host) Connect(flow wire.FlowID, settings kerneltcp.Settings, packet, payload units.Size) node.Connection {
	s := &sender{host: h, packet: packet, readAt: time.Now()}
	if err := s.connect(flow, settings, cmp.Or(payload, math.MaxInt64)); err != nil {
		h.fail(explain(fmt.Errorf("connect with the kernel's %s: %w", settings.Control, err)))
	}
	return s
}

func (s *sender) connect(flow wire.FlowID, settings kerneltcp.Settings, left units.Size) (err error) {
	if s.socket, err = s.host.socket(); err != nil {
		s.socket = -1
		return err
	}
	if err := errors.Join(unix.SetsockoptString(s.socket, unix.IPPROTO_TCP, unix.TCP_CONGESTION, settings.Control), s.keepAhead(0)); err != nil {
		return err
	}
	err = unix.Connect(s.socket, &unix.SockaddrInet4{Addr: inet.ConnectionPeer(flow, settings.ECN).As4(), Port: inet.DiscardPort})
	if !errors.Is(err, unix.EINPROGRESS) {
		return err
	}
	s.file = os.NewFile(uintptr(s.socket), "sender")
	go func() {
		// It ends with the connection, which State then finds closed.
		for err := error(nil); err == nil && left > 0; left -= units.Size(len(zeros)) {
			_, err = s.file.Write(zeros[:min(left, units.Size(len(zeros)))])
		}
	}()
	return nil
}

// keepAhead has the socket hold enough to outlast a late feeder, but not its whole buffer, which many flows could not afford.
func (s *sender) keepAhead(rate units.Rate) error {
	const least, most, span = 128 << 10, 16 << 20, 100 * time.Millisecond
	if want := min(max(rate.SizeIn(span), least), most); want > 2*s.ahead || want < s.ahead/4 {
		s.ahead = want
		return unix.SetsockoptInt(s.socket, unix.IPPROTO_TCP, unix.TCP_NOTSENT_LOWAT, int(want))
	}
	return nil
}

func (s *sender) State() (state node.ConnectionState, alive bool) {
	if s.file == nil {
		return state, true
	}
	info, err := unix.GetsockoptTCPInfo(s.socket, unix.IPPROTO_TCP, unix.TCP_INFO)
	if err != nil || info.State == unix.BPF_TCP_CLOSE {
		return state, false
	}
	state.Window, state.RoundTrip = units.Size(info.Snd_cwnd)*s.packet, time.Duration(info.Rtt)*time.Microsecond
	state.Retransmitted = int64(info.Total_retrans)
	state.Resent = units.Size(info.Bytes_retrans) + units.Size(info.Total_retrans)*inet.SegmentHeaders
	// The kernel's own count of time at the send buffer's limit can stay 0 while that buffer holds it back.
	now := time.Now()
	if info.State == unix.BPF_TCP_ESTABLISHED && info.Notsent_bytes == 0 {
		s.starved += now.Sub(s.readAt)
	}
	s.readAt, state.Cramped = now, s.starved+time.Duration(info.Rwnd_limited)*time.Microsecond
	if state.RoundTrip > 0 {
		s.check(s.keepAhead(units.Rate(state.Window.Bits() / state.RoundTrip.Seconds())))
	}
	return state, true
}

func (s *sender) SetPeak(peak units.Rate) {
	// The kernel paces a packet's data alone.
	bytes := uint64(math.MaxUint64)
	if peak.Finite() {
		bytes = max(uint64(float64(peak)/8*float64(s.packet-inet.SegmentHeaders)/float64(s.packet)), 1)
	}
	if s.file != nil {
		s.check(unix.SetsockoptUint64(s.socket, unix.SOL_SOCKET, unix.SO_MAX_PACING_RATE, bytes))
	}
}

func (s *sender) check(err error) {
	if err != nil {
		s.host.fail(fmt.Errorf("adjust a connection of the kernel's TCP: %w", err))
	}
}

func (s *sender) Close() { s.file.Close() }
