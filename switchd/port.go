// Package switchd owns an output port: its queue, token bucket, faults and delay line, around the
// scheme's port half. Main runs ports as a daemon.
package switchd

import (
	"math/rand/v2"
	"net/netip"
	"time"

	"fairnet/internal/core/config"
	"fairnet/internal/core/discipline"
	"fairnet/internal/core/node"
	"fairnet/internal/core/sample"
	"fairnet/internal/schemes/registry"
	"fairnet/internal/spec"
	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

// port is one direction of a link. A packet passes its inbox, the scheme, the queue, the faults and
// the delay line, in that order.
type port struct {
	*node.Shared
	id    int32
	name  string
	label wire.Label
	link  spec.Link
	// here and there lead on from the port's own switch, and from the one across the link.
	here, there node.Exits
	// address is that of the port's switch, and across that of the switch at the link's other end.
	address, across netip.Addr
	// realDelay is how long a packet really takes to get there, if that is on another machine.
	realDelay time.Duration

	half   halves
	random *rand.Rand
	flows  scheme.Table[flowRecord]

	inbox  inbox
	queue  queue
	bucket bucket
	faults faults
	line   delayLine
	meter  meter

	junction    junction
	disciplined disciplined
	// outside follows the bytes sent from outside the scheme, while the port yields to them.
	outside readings

	// clock is the time of the last thing handled. No arrival counts as earlier.
	clock   units.Time
	changes []config.PortChange
	// nextTimer is the earliest of the timers in timeline.go.
	nextTimer, nextSweep, nextMeasure units.Time
}

// NewPort builds the core of a port, for this module's loops to drive.
//
// Deprecated: Its arguments have types that other modules cannot name. Use fairnet.Run or fairnet.Main.
func NewPort(shared *node.Shared, c *config.Port, dial node.Dial) node.Core {
	here := shared.Directory[c.From]
	p := &port{
		Shared: shared, id: c.ID, name: c.Name(), label: here.LinkTo(c.To).Label, link: c.Link, address: here.LinkTo(c.To).Out.Addr(),
		here: node.NewExits(here, dial), there: node.NewExits(shared.Directory[c.To], dial),
		random: shared.Network.Random(spec.SchemeStream, uint64(c.ID)),
		faults: faults{random: shared.Network.Random(spec.FaultStream, uint64(c.ID))},
		bucket: bucket{paidUntil: shared.Start}, line: newDelayLine(),
		clock: shared.Start, changes: c.Changes, nextSweep: units.Never, nextMeasure: units.Never,
	}
	// A port that restarts takes up the settings of the moment, and no old garbage.
	for len(p.changes) > 0 && p.changes[0].At < p.clock {
		p.link, p.changes = p.changes[0].Link, p.changes[1:]
	}
	p.across = here.LinkTo(c.To).In.Addr()
	p.realDelay = p.Leads[p.across]
	p.disciplined.port, p.junction = p, p.newJunction()
	p.queue.waiting = discipline.New(p.link.Discipline, &p.disciplined, p.clock)
	p.newHalf()
	p.touch()
	p.schedule()
	return p
}

// values is the scheme's parameters, with the link's own.
func (p *port) values() scheme.Values {
	values, err := registry.Algorithm{Scheme: p.Scheme, Values: p.Values}.AtPort(p.link.Parameters)
	if err != nil {
		panic(err) // Both a plan and a config file are checked before a port sees them.
	}
	return values
}

func (p *port) Receive(packet *node.Packet) bool {
	if packet.Route.At(int(packet.Hop)) != p.label || !p.Fits(&packet.Header) {
		return false
	}
	if packet.Next = p.nextPeer(&packet.Header); packet.Next == nil {
		return false
	}
	switch {
	case packet.IP && !p.lowerTTL(packet):
	case packet.Type == wire.Call:
		// A call has no delay in which to wait its turn, so it meets the port as it was just now.
		p.catchUp(packet.At.Add(-p.hold()))
		if packet.Transfer.Present {
			// Among flows that come and go, so stale a rate costs about as much as so late a one.
			packet.Unforgiven += p.hold()
		}
		p.call(packet)
	case p.Skew == 0:
		p.arrive(packet)
	default:
		p.inbox.add(packet)
	}
	return true
}

// lead is how long before its time a packet leaves, so that the real delay passes within the link's. kept is the
// rest of the link's delay, for which every packet stays here.
func (p *port) lead() (lead, kept time.Duration) {
	delay := p.link.LeastDelay()
	lead = min(p.realDelay, delay)
	return lead, delay - lead
}

// hold is how long arrivals wait in the inbox for earlier ones. The link's delay hides it.
func (p *port) hold() time.Duration {
	// What a host sends on hearing an answer is late by the answer's skew as well as its own. But calls
	// cannot wait, and a longer hold would show them a staler port.
	longest := 2 * p.Skew
	if p.Scheme.Backward {
		longest = p.Skew
	}
	_, kept := p.lead()
	return min(longest, max(kept-p.Skew/2, 0))
}

func (p *port) Advance(now units.Time) {
	settled := now
	if p.Skew > 0 {
		settled = now.Add(-p.hold())
		p.admitUntil(settled)
	}
	for len(p.changes) > 0 && p.changes[0].At <= settled {
		p.runUntil(p.changes[0].At)
	}
	lead, kept := p.lead()
	// The timeline goes no further than it must, which leaves room for arrivals still on their way.
	for p.queue.serving != nil && p.queue.finish <= now.Add(-kept) && p.queue.finish <= settled {
		p.runUntil(p.queue.finish)
	}
	for until := min(now.Add(lead), units.Never-1); p.line.nextDue() <= until; {
		p.passOn(p.line.release(until))
	}
}

func (p *port) Deadline() units.Time {
	lead, kept := p.lead()
	deadline := p.line.nextDue()
	if deadline != units.Never {
		deadline = deadline.Add(-lead)
	}
	if p.queue.serving != nil {
		deadline = min(deadline, p.queue.finish.Add(kept))
	}
	if p.inbox.len() > 0 {
		first, trial := p.inbox.first(), p.bucket
		deadline = min(deadline, trial.pay(&p.link, first.At, first.Size).Add(kept))
		if p.half.notifier != nil {
			// A notice does not cross this link, so it cannot wait for the packet that causes it to leave.
			deadline = min(deadline, first.At.Add(p.hold()))
		}
	}
	if len(p.changes) > 0 {
		deadline = min(deadline, p.changes[0].At.Add(p.hold()))
	}
	return deadline
}

func (p *port) Update(update config.Update) {
	p.realDelay = p.Leads[p.across]
	for _, c := range update.Ports {
		if c.ID == p.id {
			p.changes = config.MergeChanges(p.changes, c.Changes)
		}
	}
	p.schedule()
}

// Halt leaves a port running, so that the network drains.
func (p *port) Halt(units.Time) {}

func (p *port) Discard() {
	for packet := p.inbox.take(units.Never); packet != nil; packet = p.inbox.take(units.Never) {
		p.drop(packet, &p.meter.Dropped.Unfinished)
	}
	p.cut(&p.meter.Dropped.Unfinished)
}

func (p *port) Ledger() sample.Ledger {
	return sample.Ledger{
		Held:       int64(p.inbox.len() + p.queue.packets + p.line.len()),
		Duplicated: p.meter.Duplicated, Merged: p.meter.Merged, Dropped: p.meter.Dropped,
		Originated: p.meter.Notices, ControlBytes: p.meter.NoticeBytes, Notices: p.meter.Notices,
	}
}

func (p *port) drop(packet *node.Packet, reason *int64) {
	p.countDrop(packet, reason)
	p.Pool.Put(packet)
}

func (p *port) countDrop(packet *node.Packet, reason *int64) {
	if packet.Step != nil {
		p.dropStep(packet, reason)
		return
	}
	*reason++
}
