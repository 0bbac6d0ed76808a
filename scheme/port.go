package scheme

import (
	"math/rand/v2"

	"fairnet/units"
	"fairnet/wire"
)

// Packet is a packet on loan to a half, which may change its header but must not keep it.
type Packet struct {
	*wire.Header
	// Size is the whole datagram's.
	Size units.Size
	Now  units.Time
	// Explain is nil unless `fairnet explain` follows this packet. A half may then call it, as it would
	// fmt.Printf, with a sentence that says what it does and why. What it does must not depend on it.
	Explain func(format string, args ...any)
}

// Capacity is a port's capacity, which a trace may bring to 0.
type Capacity struct {
	Raw         units.Rate
	Utilization units.Fraction
}

// Usable is C, the part that most schemes share out.
func (c Capacity) Usable() units.Rate { return c.Raw * units.Rate(c.Utilization) }

// PortConfig is what a port half starts from.
type PortConfig struct {
	Values   Values
	Network  Network
	Capacity Capacity
	Random   *rand.Rand
	Now      units.Time
	// Log shows the user a line, with the node and the time, on every net. It is called as fmt.Printf is, and
	// only from within the half's own methods. A run shows its first 1,000 lines.
	Log func(format string, args ...any)
}

// Port is a scheme's half at one port. The port itself follows incarnations, last packets and
// timeouts: the half never sees a straggler or a last packet, and is told when to forget a flow.
type Port interface {
	// Forward sees a forward packet as it arrives, before the queue takes or drops it.
	Forward(Packet)
	// Forget drops whatever the half holds for a flow, which may be nothing.
	Forget(wire.FlowID)
	// SetCapacity applies a change of the link, or a new measurement of it.
	SetCapacity(Capacity)
}

// Reporter is a port half that shows its state, in the metrics, the live page and `fairnet explain`.
// Any other shows the zero State.
type Reporter interface {
	// State reports at most rows of the table. With 0 rows it takes constant time.
	State(rows int) State
}

// Scrambler is a port half that can fill its state with garbage, for a scramble event. Any other is
// replaced by a new half, and so loses its state.
type Scrambler interface {
	// Scramble may make entries for the given flows. Each of them will either send a packet or be forgotten.
	Scramble(random *rand.Rand, flows []wire.FlowID)
}

// FeedbackWatcher sees the answers that cross its own port, as they arrive. Those belong to flows
// that go the other way.
type FeedbackWatcher interface{ Feedback(Packet) }

// BackwardPort sees the answers of the flows that its port carries forward, and says whether each goes on.
// Descriptor.Backward must be set. On real sockets, a packet that a late process sent may follow an answer, and have
// an earlier Now.
type BackwardPort interface {
	Backward(answer Packet) (keep bool)
}

// Notifier can reach a source without going round by the sink. Notify follows each Forward, with the same
// packet. If it reports true, a copy of the header goes back along the path as a wire.Notice.
type Notifier interface{ Notify(Packet) bool }

// Leaver sees a known flow's last packet, once, just before Forget.
type Leaver interface{ Leave(Packet) }

// QueueWatcher is told each time a packet joins or leaves the queue, in time order.
type QueueWatcher interface {
	QueueChanged(now units.Time, queue Queue)
}

// Queue is what a port holds, apart from its delay line.
type Queue struct {
	// Packets counts the packet being sent; Waiting does not.
	Packets int
	Waiting units.Size
}

// Timed halves have work of their own. Tick runs at Deadline, or later at a port with no flows,
// and must move Deadline past now.
type Timed interface {
	Deadline() units.Time
	Tick(now units.Time)
}

// State is a port half's state, in a form that views can show without knowing the scheme. Every
// figure is finite.
type State struct {
	// Advertised is the rate that the port offers a flow.
	Advertised units.Rate
	// Known counts the flows in its table, and Marked those of them that it has marked.
	Known, Marked int
	Numbers       []Number
	Table         []Row
}

// Number is a named figure. Its name is in snake case, and ends in _bps for a rate.
type Number struct {
	Name  string
	Value float64
}

// Row is one entry of a port's table.
type Row struct {
	Flow     wire.FlowID
	Recorded units.Rate
	Marked   bool
	// Feedback is set when the entry stands for the flow's answers.
	Feedback bool
}
