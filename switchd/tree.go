package switchd

import (
	"fairnet/internal/core/node"
	"fairnet/internal/core/sample"
	"fairnet/internal/core/tree"
	"fairnet/wire"
)

// junction is a port's part in trees. It copies the packets that it brings to the switch across its link,
// and merges the answers that leave its own switch.
type junction struct {
	fork   tree.Fork
	merger tree.Merger
}

func (p *port) newJunction() junction {
	return junction{fork: tree.Fork{Pool: &p.Pool, Exits: &p.there, Copied: &p.meter.Duplicated, Stranded: &p.meter.Dropped.Down}}
}

// onward is the fork, or nil if the tree leads nowhere.
func (j *junction) onward(h *wire.Header) node.Peer {
	if j.fork.Leads(h) {
		return &j.fork
	}
	return nil
}

// turnOnTree readies the header of an answer for its next peer. The fork does so for the copies of a forward packet.
func (p *port) turnOnTree(h *wire.Header) {
	switch {
	case h.Type == wire.Forward:
		return
	case p.mustCall(h):
		h.Type = wire.Call
		return
	case h.Type == wire.Call:
		h.Type = wire.Feedback
	}
	h.Route.SetVia(int(h.Hop))
	if parent := h.Route.Parent(int(h.Hop)); parent != wire.AtSource {
		h.Hop = uint8(parent)
	}
}

// merge reports whether a tree's packet goes on, which an answer does only for all of its branches at once.
func (p *port) merge(packet *node.Packet) (goesOn bool) {
	if packet.Type == wire.Forward {
		return true
	}
	if came := packet.Sequence; p.junction.merger.Take(p.Shared, packet, int(packet.Hop), p.clock) {
		if packet.Sequence != came && p.Follows(packet) {
			tree.ChangeTrip(p.Shared, packet, p.clock, p.beginStep)
		}
		// Whether it makes a call depends on what it has become.
		if packet.Next = p.nextPeer(&packet.Header); packet.Next != nil {
			return true
		}
	}
	p.meter.Merged++
	p.EndStep(packet, sample.Merged, p.clock)
	p.Pool.Put(packet)
	return false
}

// leaveOut frees the share of a tree that no longer sends its data this way.
func (p *port) leaveOut(packet *node.Packet) {
	if packet.Type != wire.Forward {
		packet.Because("The packet grants nothing, so the port only carries it.")
		return
	}
	packet.Because("This link is left out of the tree, so the port holds no rate for the flow, and only carries the header.")
	if record := p.flows.Get(packet.Flow); record != nil && record.current(packet.Incarnation) {
		p.half.Forget(packet.Flow)
		p.flows.Delete(packet.Flow)
		p.noteState(packet)
	}
}
