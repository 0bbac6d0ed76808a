package switchd

import (
	"fmt"
	"math/rand/v2"
	"net/netip"
	"slices"
	"testing"
	"time"

	"fairnet/internal/core/config"
	"fairnet/internal/core/node"
	"fairnet/internal/core/sample"
	"fairnet/internal/spec"
	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

const ms = units.Time(time.Millisecond)

// The rig runs port b>c of the chain a, b, c, d, whose links have the labels 1, 2 and 3.
var places = []string{"", "a>b", "b>a", "b>c", "c>b", "c>d", "d>c", "host b", "host c"}

func address(place string) netip.AddrPort {
	return netip.AddrPortFrom(netip.AddrFrom4([4]byte{127, 0, 0, 1}), uint16(slices.Index(places, place)))
}

func linkOf(label wire.Label, from, to string) config.Link {
	return config.Link{Label: label, To: to, Out: address(from + ">" + to), In: address(to + ">" + from)}
}

// plainLink sends the rig's packets in 1 ms, and delays them by 10.
func plainLink() spec.Link {
	return spec.Link{Capacity: 8e6, Delay: 10 * time.Millisecond, Utilization: 1, Queue: 1 << 30}
}

// spy is a port half that notes what it is told.
type spy struct {
	seen      []wire.Sequence
	known     map[wire.FlowID]bool
	capacity  scheme.Capacity
	scrambled int
	calledAt  units.Time
}

func (s *spy) Forward(p scheme.Packet)       { s.seen, s.known[p.Flow] = append(s.seen, p.Sequence), true }
func (s *spy) Forget(flow wire.FlowID)       { delete(s.known, flow) }
func (s *spy) SetCapacity(c scheme.Capacity) { s.capacity = c }
func (s *spy) State(int) scheme.State        { return scheme.State{Known: len(s.known)} }

// Backward halves the stamp, and drops an answer that has none.
func (s *spy) Backward(p scheme.Packet) bool {
	p.Stamp /= 2
	s.calledAt = p.Now
	return p.Stamp > 0
}

func (s *spy) Scramble(_ *rand.Rand, flows []wire.FlowID) {
	s.scrambled++
	for _, flow := range flows {
		s.known[flow] = true
	}
}

// departure is a packet that the port has sent.
type departure struct {
	*node.Packet
	to string
}

type rig struct {
	testing.TB
	node.Core
	shared   *node.Shared
	spy      spy
	sequence wire.Sequence
	sent     []departure
}

type fakePeer struct {
	rig  *rig
	name string
}

func (p fakePeer) Send(packet *node.Packet) {
	p.rig.sent = append(p.rig.sent, departure{packet, p.name})
}

type option func(*node.Shared, *config.Port)

func change(at units.Time, edit func(*spec.Link)) option {
	return func(_ *node.Shared, c *config.Port) {
		link := c.Link
		edit(&link)
		c.Changes = append(c.Changes, config.PortChange{At: at, Link: link})
	}
}

func link(edit func(*spec.Link)) option {
	return func(_ *node.Shared, c *config.Port) { edit(&c.Link) }
}

func shared(edit func(*node.Shared)) option {
	return func(s *node.Shared, _ *config.Port) { edit(s) }
}

func newRig(t *testing.T, options ...option) *rig {
	r := &rig{TB: t, spy: spy{known: map[wire.FlowID]bool{}}}
	r.shared = &node.Shared{
		Network: spec.DefaultNetwork(), Grid: sample.NewGrid(100*time.Millisecond, nil),
		Scheme: &scheme.Descriptor{
			NewPort: func(c scheme.PortConfig) scheme.Port { r.spy.capacity = c.Capacity; return &r.spy },
			Granted: func(h *wire.Header) (units.Rate, bool) { return h.Stamp, true },
		},
		Directory: config.Directory{
			"b": {Name: "b", Host: address("host b"), Links: []config.Link{linkOf(1, "b", "a"), linkOf(2, "b", "c")}},
			"c": {Name: "c", Host: address("host c"), Links: []config.Link{linkOf(2, "c", "b"), linkOf(3, "c", "d")}},
		},
	}
	c := &config.Port{From: "b", To: "c", Link: plainLink()}
	for _, option := range options {
		option(r.shared, c)
	}
	r.Core = NewPort(r.shared, c, func(to netip.AddrPort) node.Peer { return fakePeer{r, places[to.Port()]} })
	return r
}

// packet is the next 1000 bytes of a flow from b to c.
func (r *rig) packet(at units.Time) *node.Packet {
	r.sequence++
	return &node.Packet{
		Header: wire.Header{Type: wire.Forward, Flow: 1, Incarnation: 1, Sequence: r.sequence, Route: wire.NewRoute([]wire.Label{2})},
		Size:   1000, At: at,
	}
}

// offer runs the port up to a packet's arrival, and hands it the packet.
func (r *rig) offer(at units.Time, edits ...func(*node.Packet)) {
	r.Helper()
	p := r.packet(at)
	for _, edit := range edits {
		edit(p)
	}
	if r.runTo(at); !r.Receive(p) {
		r.Fatalf("packet %d was refused", p.Sequence)
	}
}

func (r *rig) offerAt(times ...units.Time) {
	r.Helper()
	for _, at := range times {
		r.offer(at)
	}
}

// runTo wakes the port only when it asks, so a packet that would leave late shows.
func (r *rig) runTo(t units.Time) {
	r.Helper()
	for now := r.Deadline(); now < t; now = r.Deadline() {
		before := len(r.sent)
		if r.Advance(now); r.Deadline() <= now {
			r.Fatalf("the port is stuck at %v", now)
		}
		for _, p := range r.sent[before:] {
			if p.At != now {
				r.Fatalf("packet %d, due at %v, left at %v", p.Sequence, p.At, now)
			}
		}
	}
}

// requireSent drains the port, and compares each packet's number and time, as in "[1@11ms]".
func (r *rig) requireSent(want string) {
	r.Helper()
	r.runTo(units.Never)
	var got []string
	for _, p := range r.sent {
		got = append(got, fmt.Sprint(p.Sequence, "@", p.At))
	}
	if fmt.Sprint(got) != want {
		r.Errorf("sent %v, want %s", got, want)
	}
}
