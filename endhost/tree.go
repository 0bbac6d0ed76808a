package endhost

import (
	"fairnet/internal/core/node"
	"fairnet/internal/core/sample"
	"fairnet/internal/core/tree"
	"fairnet/wire"
)

// root is a host's part in the trees that start at it: it copies their packets to each first link, and
// merges the answers from those.
type root struct {
	fork   tree.Fork
	merger tree.Merger
}

func (h *host) newRoot() root {
	return root{fork: tree.Fork{Pool: &h.Pool, Exits: &h.exits, AtSource: true, Copied: &h.ledger.Duplicated, Stranded: &h.ledger.Dropped.Down}}
}

// firstPort is where the packets of a route leave.
func (h *host) firstPort(route wire.Route) node.Peer {
	if route.Tree {
		return &h.root.fork
	}
	return h.exits.Port(route.At(0))
}

// hearAll takes an answer. Where a tree branches at its source, only that of all the branches is heard.
func (s *source) hearAll(p *node.Packet) sample.Fate {
	h := s.host
	if !p.Route.Tree {
		return s.hear(p)
	}
	came := p.Sequence
	if !h.root.merger.Take(h.Shared, p, wire.AtSource, p.At) {
		h.ledger.Delivered--
		h.ledger.Merged++
		return sample.Merged
	}
	if p.Sequence != came && h.Follows(p) {
		now := max(p.At, s.clock)
		tree.ChangeTrip(h.Shared, p, now, func(p *node.Packet) { s.beginStep(p, sample.Hear, now) })
	}
	if p.Type != wire.Waiting {
		return s.hear(p)
	}
	switch s.reach(p.At); {
	case s.life == nil:
		p.Because("The source has stopped, so the packet changes nothing.")
	case s.silent:
		p.Because("The source had heard nothing for flow_timeout, and had stopped its data. A part of the tree is alive, so it starts afresh.")
		s.heard = s.clock
		s.begin(false)
		s.adjust()
	default:
		p.Because("A part of the tree is alive, so the source keeps its rate and does not fall silent.")
		s.heard = s.clock
	}
	return sample.Taken
}

// follow takes up which links an answer has left out, along with the rate that the others grant.
func (l *life) follow(answer wire.Route) {
	if !l.route.Tree || !answer.Tree || answer.Hops() != l.route.Hops() {
		return
	}
	for hop := range answer.Hops() {
		l.route.SetStanding(hop, answer.Standing(hop))
	}
}
