package judge

import (
	"iter"
	"net/netip"
	"slices"

	"fairnet/internal/core/sample"
	"fairnet/internal/scenario/plan"
	"fairnet/topology"
	"fairnet/units"
)

// socketTrack is what has been heard of one port's or host's socket, and of the process behind it.
type socketTrack struct {
	series[socketPoint]
	name         string
	newest, base sample.Socket
	// machine is nil unless the run is on a cluster.
	machine *machineTrack
	// killed says that some of the node's counts were lost with its process.
	killed   bool
	troubled bool
	// pauses are those that the scenario asked for, each up to when its backlog should be gone. They explain
	// the node's lateness and losses.
	pauses []sample.Span
	stalls sample.Stalls
	// ip is nil until the node has carried IP between hosts.
	ip *ipTrack
	// silent nodes have owed an answer since silentFrom. A hung one never gave it.
	silent, hung bool
	silentFrom   units.Time
}

// remembered bounds a node's stalls, pauses and kills.
const remembered = 256

func (t *socketTrack) lastPause() (pause sample.Span) {
	if len(t.pauses) > 0 {
		pause = t.pauses[len(t.pauses)-1]
	}
	return pause
}

func (t *socketTrack) excuses(w window) bool {
	return slices.ContainsFunc(t.pauses, func(pause sample.Span) bool { return pause.Since < w.to && w.from < pause.At })
}

func (c *Collector) noteTrouble(t *socketTrack) {
	if !t.troubled {
		t.troubled, c.troubled = true, append(c.troubled, t)
	}
}

func (c *Collector) addSocket(s sample.Socket) {
	t := c.sockets[s.Address]
	if t.excuses(window{s.At - 1, s.At}) {
		s.Late = nil
	}
	c.late.Merge(s.Late)
	if c.countsNoise(s.At) {
		c.noise.hops.Merge(s.Noise)
	}
	for _, stall := range s.Stalls {
		// Only what goes beyond a pause is the machine's doing.
		for _, pause := range t.pauses {
			if stall.At > pause.Since && stall.Since < pause.At {
				stall.Since = pause.At
				stall.Late = min(stall.Late, stall.At.Sub(pause.At))
			}
		}
		if stall.Late > c.setup.UsualLateness {
			t.stalls.Add(stall, remembered)
			c.noteTrouble(t)
		}
	}
	s.Received += t.base.Received
	s.Overflowed += t.base.Overflowed
	s.Unsent += t.base.Unsent
	s.Rejected += t.base.Rejected
	s.IP.Packets += t.base.IP.Packets
	c.noteIP(t, &s)
	c.noteArrivals(t, &s)
	span := sample.Span{At: s.At}
	if s.Overflowed == t.newest.Overflowed {
		// Otherwise the daemon may have been stalled, and dropping, all the while it was quiet.
		span.Since = s.At.Add(-2 * c.setup.ReportEvery)
	}
	if t.newest = s; s.Overflowed+s.Unsent+s.Unread > 0 {
		c.noteTrouble(t)
	}
	t.addSpan(&c.portRoom, span, socketPoint{
		received: float64(s.Received), lost: float64(s.Overflowed + s.Unsent), late: float64(s.Late.Quantile(0.99)),
		ip: float64(s.IP.Packets), missed: float64(s.IP.Missed), unread: float64(s.Unread),
	})
}

// Killed notes that a port has lost its process, after the last report from it. It had no time to
// report what happened in unheard.
func (c *Collector) Killed(id topology.PortID, unheard sample.Span) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	port := &c.ports[id]
	unheard.Since = max(unheard.Since, port.newest.At)
	port.unheard = append(port.unheard[max(len(port.unheard)-remembered, 0):], unheard)
	port.base, port.table = port.newest, nil
	port.newest = sample.Port{
		Sent: port.base.Sent, SentUndeclared: port.base.SentUndeclared, Dropped: port.base.Dropped, Duplicated: port.base.Duplicated,
		QueueArea: port.base.QueueArea, Notices: port.base.Notices, NoticeBytes: port.base.NoticeBytes, Merged: port.base.Merged,
	}
	c.endPause(id, unheard.At)
	c.lost(c.setup.Addresses.Ports[id])
}

// Lost notes that the node at an address has lost its process.
func (c *Collector) Lost(address netip.AddrPort) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.lost(address)
}

func (c *Collector) lost(address netip.AddrPort) {
	socket := c.sockets[address]
	socket.base, socket.killed, socket.silent = socket.newest, true, false
}

// Paused notes that a port's pause has begun.
func (c *Collector) Paused(id topology.PortID, at units.Time) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if t := c.sockets[c.setup.Addresses.Ports[id]]; t.lastPause().At < units.Never {
		if len(t.pauses) == 0 {
			c.noise.paused = append(c.noise.paused, t)
		}
		t.pauses = append(t.pauses[max(len(t.pauses)-remembered, 0):], sample.Span{Since: at, At: units.Never})
	}
}

// Resumed notes that a port's pause has ended.
func (c *Collector) Resumed(id topology.PortID, at units.Time) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.endPause(id, at.Add(3*c.setup.ReportEvery))
}

func (c *Collector) endPause(id topology.PortID, at units.Time) {
	if t := c.sockets[c.setup.Addresses.Ports[id]]; t.lastPause().At == units.Never {
		t.pauses[len(t.pauses)-1].At = at
	}
}

// Silence says that the node at an address has owed an answer since some time.
type Silence struct {
	Address netip.AddrPort
	Since   units.Time
	// Hung says that the lab has given up on it.
	Hung bool
}

// Silent takes all the nodes that owe an answer now. One that answers after all reports its own stall.
func (c *Collector) Silent(silences []Silence) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	for _, t := range c.troubled {
		t.silent = false
	}
	for _, silence := range silences {
		t := c.sockets[silence.Address]
		t.silent, t.silentFrom, t.hung = true, silence.Since, t.hung || silence.Hung
		c.noteTrouble(t)
	}
}

// socketsAlong yields the sockets on a flow's way, out and back.
func (c *Collector) socketsAlong(share *plan.Share) iter.Seq[*socketTrack] {
	return func(yield func(*socketTrack) bool) {
		addresses := &c.setup.Addresses
		if !yield(c.sockets[addresses.Hosts[share.From]]) || !yield(c.sockets[addresses.Hosts[share.To]]) {
			return
		}
		for _, port := range share.Path {
			if !yield(c.sockets[addresses.Ports[port]]) || !yield(c.sockets[addresses.Ports[port.Reverse()]]) {
				return
			}
		}
	}
}
