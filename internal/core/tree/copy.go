// Package tree owns what happens where a flow's tree branches: its packets are copied, and their answers
// are merged. The port that leads to a switch copies, and the port that leads back from it merges. At the
// source's own switch, the host does both. docs/multicast.md explains the rules.
package tree

import (
	"iter"

	"fairnet/internal/core/node"
	"fairnet/wire"
)

// branches yields the ways on from the end of link at, which may be wire.AtSource. Each is the next link,
// or at itself for the sink at that switch.
func branches(route wire.Route, at int) iter.Seq[int] {
	return func(yield func(int) bool) {
		if at != wire.AtSource && route.Sink(at) && !yield(at) {
			return
		}
		for hop, hops := at+1, route.Hops(); hop < hops; hop++ {
			if route.Parent(hop) == at && !yield(hop) {
				return
			}
		}
	}
}

// Original is the branch whose copy stands for a packet as it crossed link at: the first that gets all of it,
// or else the first.
func Original(route wire.Route, at int) (original int) {
	original = -1
	for branch := range branches(route, at) {
		if route.Standing(branch) == wire.Member {
			return branch
		} else if original < 0 {
			original = branch
		}
	}
	return original
}

// Fork is a peer that passes a tree's packets on to each branch at one switch.
type Fork struct {
	Pool  *node.Pool
	Exits *node.Exits
	// AtSource says that the packets have crossed no link yet.
	AtSource bool
	// Copied counts the packets that the fork has added, and Stranded those that no branch would take.
	Copied, Stranded *int64
}

func (f *Fork) at(h *wire.Header) int {
	if f.AtSource {
		return wire.AtSource
	}
	return int(h.Hop)
}

func (f *Fork) exit(route wire.Route, at, branch int) node.Peer {
	if branch == at {
		return f.Exits.Host()
	}
	return f.Exits.Port(route.At(branch))
}

// Leads reports whether the switch has every branch that a packet names, and there is one.
func (f *Fork) Leads(h *wire.Header) (leads bool) {
	at := f.at(h)
	for branch := range branches(h.Route, at) {
		if leads = f.exit(h.Route, at, branch) != nil; !leads {
			break
		}
	}
	return leads
}

// Send gives the packet itself to the last branch that takes it, and a copy to each of the others.
func (f *Fork) Send(p *node.Packet) {
	at, last, taken := f.at(&p.Header), 0, false
	for branch := range branches(p.Route, at) {
		// A damaged packet was counted as one drop, and any branch will refuse it.
		if p.Damage == 0 && !p.Ask && p.Route.Standing(branch) != wire.Member {
			continue
		}
		if taken && p.Damage == 0 {
			*f.Copied++
			f.sendDown(f.Pool.Copy(p), at, last)
		}
		last, taken = branch, true
	}
	if !taken {
		*f.Stranded++
		f.Pool.Put(p)
		return
	}
	f.sendDown(p, at, last)
}

func (f *Fork) sendDown(p *node.Packet, at, branch int) {
	if p.Hop = uint8(branch); p.Route.Standing(branch) != wire.Member {
		p.Size = p.Header.Size()
	}
	f.exit(p.Route, at, branch).Send(p)
}

// Answer readies a packet's route for the way back from a sink. Each link that is not a member gains a step,
// which it keeps unless a junction finds it silent.
func Answer(h *wire.Header) {
	h.Route.SetVia(int(h.Hop))
	for hop := range h.Route.Hops() {
		if standing := h.Route.Standing(hop); standing != wire.Member {
			h.Route.SetStanding(hop, standing-1)
		}
	}
}

// Hidden reports whether the scheme at the packet's link must see neither it nor, on the way back, its answer.
func Hidden(h *wire.Header) bool {
	if !h.Route.Tree {
		return false
	}
	standing := h.Route.Standing(int(h.Hop))
	return h.Type == wire.Waiting || standing == wire.LeftOut || h.Type != wire.Forward && standing == wire.Returning
}
