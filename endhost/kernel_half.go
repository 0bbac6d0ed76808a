package endhost

import (
	"time"

	"fairnet/internal/core/inet"
	"fairnet/internal/core/node"
	"fairnet/internal/schemes/kerneltcp"
	"fairnet/scheme"
	"fairnet/units"
)

// kernelHalf is the source half of a flow that runs the kernel's TCP. The kernel makes the packets, so the
// window that the host sees is never open.
type kernelHalf struct {
	source   *source
	settings kerneltcp.Settings
	peak     units.Rate
	// socket is nil until the host has its device, and while the peak is 0.
	socket node.Connection
	// state is as last read, and resentBefore counts for earlier sockets.
	state        node.ConnectionState
	resentBefore int64
	readAt       units.Time
}

func (s *source) newKernelHalf(settings kerneltcp.Settings) *kernelHalf {
	c := &kernelHalf{source: s, settings: settings, readAt: s.clock}
	c.SetDemand(s.demand(), s.clock)
	return c
}

func (c *kernelHalf) connect() {
	if k := c.source.host.kernel.Kernel; k != nil && c.socket == nil && c.peak > 0 {
		c.socket = k.Connect(c.source.counters.Flow, c.settings, c.source.payload())
		c.socket.SetPeak(c.peak)
	}
}

func (c *kernelHalf) close() {
	if c.socket != nil {
		c.read()
		c.socket.Close()
		c.resentBefore += c.state.Retransmitted
		c.socket, c.state = nil, node.ConnectionState{}
	}
}

func (c *kernelHalf) SetDemand(demand scheme.Demand, _ units.Time) {
	switch c.peak = demand.Peak; {
	case c.peak == 0:
		c.close()
	case c.socket == nil:
		c.connect()
	default:
		c.socket.SetPeak(c.peak)
	}
}

func (c *kernelHalf) Deadline() units.Time { return c.readAt }

// Tick reads the kernel's state just before each sample. A connection that it has given up is made anew.
func (c *kernelHalf) Tick(now units.Time) {
	c.readAt = c.source.host.Grid.Around(now+1).At - 1
	if c.readAt <= now {
		c.readAt = now + 1
	}
	if !c.read() {
		c.close()
		c.connect()
	}
}

// read takes up the kernel's state, unless it has given the connection up.
func (c *kernelHalf) read() (alive bool) {
	if c.socket == nil {
		return true
	}
	state, alive := c.socket.State()
	if !alive {
		return false
	}
	c.source.counters.Cramped += state.Cramped - c.state.Cramped
	if t := c.source.transfer; t != nil {
		t.resent += state.Resent - c.state.Resent
	}
	c.state = state
	return true
}

// payload is the data that the source's connection must carry, or 0 for a lasting flow.
func (s *source) payload() units.Size {
	if s.transfer == nil {
		return 0
	}
	return inet.PayloadOf(s.transfer.size, s.host.Network.PacketSize)
}

func (c *kernelHalf) TCP() scheme.TCPState {
	state := c.state.TCPState
	state.Retransmitted += c.resentBefore
	return state
}

func (c *kernelHalf) Allowed() units.Rate {
	if c.state.RoundTrip == 0 {
		return 0
	}
	return min(units.Rate(c.state.Window.Bits()/c.state.RoundTrip.Seconds()), c.peak)
}

func (*kernelHalf) Stamp(scheme.Packet)                   {}
func (*kernelHalf) Feedback(scheme.Packet, time.Duration) {}
func (*kernelHalf) Open() bool                            { return false }
func (*kernelHalf) Pace() units.Rate                      { return units.Unlimited }

// countAcknowledgement counts it as an answer, with the round trip that the kernel last gave.
func (s *source) countAcknowledgement(p *node.Packet) {
	if l := s.life; l.connection.state.RoundTrip > 0 {
		l.roundTrip = l.connection.state.RoundTrip
		s.counters.Asks++
		s.counters.Answers++
		s.counters.RoundTrips += l.roundTrip
		s.counters.Unforgiven += p.Unforgiven
	}
}
