package switchd

import (
	"fairnet/internal/core/node"
	"fairnet/internal/core/tree"
	"fairnet/wire"
)

// nextPeer is where a packet goes from this port, or nil if its route leads nowhere.
func (p *port) nextPeer(h *wire.Header) node.Peer {
	hop, exits := int(h.Hop), &p.there
	switch {
	case h.Type == wire.Forward && h.Route.Tree:
		return p.junction.onward(h)
	case h.Type == wire.Forward && hop == h.Route.Hops()-1:
		return exits.Host()
	case h.Type == wire.Forward:
		return exits.Port(h.Route.At(hop + 1))
	case p.mustCall(h):
		return exits.Port(p.label)
	case h.Type == wire.Call:
		exits = &p.here
	}
	return towardsSource(exits, h)
}

// towardsSource is the way on for a packet that has come back to the near end of link h.Hop.
func towardsSource(exits *node.Exits, h *wire.Header) node.Peer {
	if parent := h.Route.Parent(int(h.Hop)); parent != wire.AtSource {
		return exits.Port(h.Route.At(parent))
	}
	return exits.Host()
}

// mustCall reports whether feedback that crosses this port then visits the link's forward port.
func (p *port) mustCall(h *wire.Header) bool {
	return h.Type == wire.Feedback && !h.Outside && (p.Scheme.Backward || p.Network.Police && h.Hop == 0) && !tree.Hidden(h)
}

// passOn readies the header for the peer that nextPeer chose, and sends it there.
func (p *port) passOn(packet *node.Packet) {
	if packet.Step != nil {
		p.passStep(packet)
	}
	switch {
	case packet.Route.Tree:
		p.turnOnTree(&packet.Header)
	case packet.Type == wire.Forward:
		packet.Hop = uint8(min(int(packet.Hop)+1, packet.Route.Hops()-1))
	case p.mustCall(&packet.Header):
		packet.Type = wire.Call
	case packet.Type == wire.Notice:
		packet.Hop = max(packet.Hop, 1) - 1
	default:
		packet.Type, packet.Hop = wire.Feedback, max(packet.Hop, 1)-1
	}
	packet.Next.Send(packet)
}

// arrive shows a packet to the scheme, and queues it.
func (p *port) arrive(packet *node.Packet) {
	p.runUntil(packet.At)
	p.clock = max(p.clock, packet.At)
	p.Overtaken(packet, p.clock)
	p.touch()
	if p.Follows(packet) {
		p.beginStep(packet)
	}
	switch {
	case packet.Route.Tree && !p.merge(packet):
	case p.link.Down:
		p.drop(packet, &p.meter.Dropped.Down)
	case !p.mark(packet):
		p.drop(packet, &p.meter.Dropped.Policed)
	case !p.makeRoom(packet):
		p.drop(packet, &p.meter.Dropped.Queue)
	default:
		p.enqueue(packet)
	}
}

// mark runs the scheme's port half on a packet, unless policing refuses it.
func (p *port) mark(packet *node.Packet) (allowed bool) {
	forward := packet.Type == wire.Forward
	switch {
	case packet.Outside:
		packet.Because("The packet travels outside the ports' scheme, so the port only carries it.")
		return true
	case packet.Route.Tree && tree.Hidden(&packet.Header):
		p.leaveOut(packet)
		return true
	case !forward && (p.half.watcher == nil || packet.Type == wire.Notice):
		packet.Because("The port carries it across the link, and its scheme takes no part.")
		return true
	}
	record := p.follow(packet)
	switch {
	case record == nil:
		p.noteState(packet)
		return true
	case !forward:
		p.half.watcher.Feedback(packet.ForScheme(p.clock))
	case p.polices(packet) && !record.policer().admit(packet, p.clock, p.Network.PacketSize):
		return false
	default:
		p.half.Forward(packet.ForScheme(p.clock))
		if p.half.notifier != nil && p.half.notifier.Notify(packet.ForScheme(p.clock)) {
			p.notify(packet)
		}
	}
	p.noteState(packet)
	if p.half.timed != nil {
		p.nextTimer = min(p.nextTimer, p.half.timed.Deadline())
	}
	return true
}

func (p *port) polices(packet *node.Packet) bool {
	return p.Network.Police && packet.Hop == 0 && p.Scheme.Granted != nil
}

// call lets the forward port see a flow's feedback, with no queue and no delay.
func (p *port) call(packet *node.Packet) {
	if p.Follows(packet) {
		p.beginStep(packet)
	}
	record := p.flows.Get(packet.Flow)
	if packet.Last || record != nil && !record.current(packet.Incarnation) {
		packet.Because("The answer is to a flow that has ended or started again, so the scheme does not see it.")
		p.passOn(packet)
		return
	}
	// A call does not move the port's clock, which may have stood still for long.
	now := max(p.clock, packet.At.Add(-p.hold()))
	p.touchAt(now)
	keep := p.half.backward == nil || p.half.backward.Backward(packet.ForScheme(now))
	if p.noteState(packet); !keep {
		p.drop(packet, &p.meter.Dropped.Scheme)
		return
	}
	if record != nil && p.polices(packet) {
		rate, known := p.Scheme.Granted(&packet.Header)
		record.policer().answered(packet.Sequence, rate, known, max(p.clock, packet.At))
		packet.Later("The port polices the flow, so it reads what the answer grants.")
	}
	p.passOn(packet)
}
