package tree

import (
	"maps"
	"slices"
	"time"

	"fairnet/internal/core/node"
	"fairnet/units"
	"fairnet/wire"
)

// Merger merges the answers of every tree that branches at one switch. It keeps one answer for each branch,
// and has no timers: a source never stops asking, so the answers of live branches drive it.
type Merger struct {
	// Each incarnation has a junction of its own, since an old one repeats its last packet beside the new.
	junctions map[key]*junction
	sweepAt   units.Time
}

type key struct {
	flow        wire.FlowID
	incarnation wire.Incarnation
	at          int
}

// junction is one tree at one switch.
type junction struct {
	// links is the length of the tree's route, which ties the junction to it.
	links    int
	branches []branch
	// age is a clock that all but stops while no branch answers. A break nearer the source silences them
	// all, and must not count against those that are slowest to be heard again.
	age     time.Duration
	heardAt units.Time
	// merged is the newest packet whose answer has gone on, at the age mergedAt. told is the newest
	// about which anything has, be it only that the junction is waiting.
	merged, told mark
	mergedAt     time.Duration
}

type branch struct {
	via int
	// answer is the newest, if newest is set, and heard the age at which the branch last showed life.
	answer  node.Packet
	newest  mark
	heard   time.Duration
	leftOut bool
}

// mark is a sequence number that only rises. Its zero value is before all.
type mark struct {
	wire.Sequence
	set bool
}

func (m *mark) raise(to wire.Sequence) (raised bool) {
	if raised = !m.set || to.After(m.Sequence); raised {
		*m = mark{to, true}
	}
	return raised
}

// waitsPerTimeout sets how soon a junction says that it is waiting: well before the source, or a junction
// on the way there, would take its silence for a break.
const waitsPerTimeout = 4

// Take merges an answer that has come to the switch at the end of link at, or to the source's. If it reports
// true, the packet has become the answer of the whole junction, and goes on. Otherwise it is used up.
func (m *Merger) Take(shared *node.Shared, p *node.Packet, at int, now units.Time) (goesOn bool) {
	timeout := shared.Network.FlowTimeout
	j := m.find(p, at, now, timeout)
	if j == nil {
		return true
	}
	patience := timeout / waitsPerTimeout
	j.age += min(max(now.Sub(j.heardAt), 0), max(patience, shared.Network.ControlInterval))
	j.heardAt = max(j.heardAt, now)
	live, kept := j.hear(p, at)
	if !live {
		p.Because("The tree branches here, and this branch is left out until it answers a packet that says so.")
		return false
	}
	if slowest := j.slowest(timeout); slowest.newest.set && j.merged.raise(slowest.newest.Sequence) {
		j.told.raise(j.merged.Sequence)
		j.mergedAt = j.age
		p.Because("The tree branches here, and every live branch has now been heard, so one answer goes on with the least that they grant.")
		if p.Step != nil {
			j.explainGrants(p.Step, shared.Scheme)
		}
		j.combine(p, slowest, at, shared.Scheme.Merge)
		return true
	}
	grantsNothing := p.Type == wire.Waiting
	if j.age-j.mergedAt >= patience {
		p.Type = wire.Waiting
	}
	goesOn = p.Type == wire.Waiting && j.told.raise(p.Sequence)
	p.Because(j.whyUnmerged(p.Sequence, grantsNothing, kept, goesOn))
	return goesOn
}

// find is nil where the tree does not branch.
func (m *Merger) find(p *node.Packet, at int, now units.Time, timeout time.Duration) *junction {
	if now >= m.sweepAt {
		maps.DeleteFunc(m.junctions, func(_ key, j *junction) bool { return now.Sub(j.heardAt) > timeout })
		m.sweepAt = now.Add(timeout)
	}
	place := key{p.Flow, p.Incarnation, at}
	if j := m.junctions[place]; j != nil && j.links == p.Route.Hops() {
		return j
	}
	count := 0
	for range branches(p.Route, at) {
		count++
	}
	if count < 2 {
		return nil
	}
	j := &junction{links: p.Route.Hops(), branches: make([]branch, 0, count), heardAt: now}
	for via := range branches(p.Route, at) {
		// Packets carry what was left out, so a switch that has restarted does not wait for it again.
		j.branches = append(j.branches, branch{via: via, leftOut: via != at && p.Route.Standing(via) >= wire.Returning})
	}
	if m.junctions == nil {
		m.junctions = map[key]*junction{}
	}
	m.junctions[place] = j
	return j
}

// hear notes an answer. It reports whether its branch is live, and whether it is kept as that branch's newest.
func (j *junction) hear(p *node.Packet, at int) (live, kept bool) {
	i := slices.IndexFunc(j.branches, func(b branch) bool { return b.via == p.Route.Via() })
	if i < 0 {
		return false, false
	}
	b := &j.branches[i]
	// Once the source has heard that a branch is left out, its ports forget the flow. An answer to a packet
	// from before then holds a grant that they will not keep.
	if b.leftOut && b.via != at && p.Route.Standing(b.via) != wire.Returning {
		return false, false
	}
	b.leftOut, b.heard = false, j.age
	if kept = p.Type != wire.Waiting && b.newest.raise(p.Sequence); kept {
		b.answer.Header, b.answer.Size = p.Header, p.Size
		b.answer.Own()
	}
	return true, kept
}

// slowest leaves out the branches that have been silent for too long, and finds the one of the rest that is
// furthest behind. Every live branch has answered the same packet, or a later one.
func (j *junction) slowest(timeout time.Duration) (slowest *branch) {
	for i := range j.branches {
		b := &j.branches[i]
		if b.leftOut = b.leftOut || j.age-b.heard >= timeout; b.leftOut {
			continue
		}
		if slowest == nil || !b.newest.set || slowest.newest.set && slowest.newest.After(b.newest.Sequence) {
			slowest = b
		}
	}
	return slowest
}

// combine makes p the slowest branch's answer, with the least that any live branch grants.
func (j *junction) combine(p *node.Packet, slowest *branch, at int, merge func(answer, other *wire.Header)) {
	hop := p.Hop
	p.Header, p.Size = slowest.answer.Header, slowest.answer.Size
	p.Hop = hop
	p.Own()
	for i := range j.branches {
		switch b := &j.branches[i]; {
		case b.leftOut && b.via != at:
			p.Route.SetStanding(b.via, wire.LeftOut)
		case !b.leftOut && b != slowest:
			merge(&p.Header, &b.answer.Header)
			for link := range j.links {
				p.Route.SetStanding(link, max(p.Route.Standing(link), b.answer.Route.Standing(link)))
			}
		}
	}
	for link := range j.links {
		if parent := p.Route.Parent(link); parent != wire.AtSource && p.Route.Standing(parent) == wire.LeftOut {
			p.Route.SetStanding(link, wire.LeftOut)
		}
	}
}
