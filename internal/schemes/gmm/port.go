package gmm

import (
	"fairnet/internal/schemes/ranked"
	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

// entry is a flow that crosses the port forward. It has an item in one of the port's two sets.
type entry struct {
	recorded units.Rate // r
	minimum  units.Rate // MR
	weight   float64
	item     ranked.Item[*entry]
}

type port struct {
	asPublished bool
	capacity    units.Rate // C
	entries     scheme.Table[entry]
	// marked entries are held back elsewhere, and rank by their recorded rate. The unmarked rank by
	// their minimum. Both ranks, like φ, are for each unit of weight.
	marked, unmarked ranked.Set[*entry]
	advertised       units.Rate // φ
}

func newPort(config scheme.PortConfig) scheme.Port {
	p := &port{asPublished: config.Values.Bool("as_published")}
	p.SetCapacity(config.Capacity)
	return p
}

// Forward is the first half of the paper's Algorithm 4.
func (p *port) Forward(packet scheme.Packet) {
	if !packet.Control {
		return
	}
	entry, added := p.entries.Ensure(packet.Flow)
	// What was recorded for another weight says nothing about this one.
	added = added || entry.weight != packet.FlowWeight()
	entry.recorded, entry.minimum, entry.weight = packet.Current, packet.Minimum, packet.FlowWeight()

	// Amended: the paper sets this mark, but never clears it.
	marked := entry.recorded/units.Rate(entry.weight) < p.threshold() || p.asPublished && p.marked.Has(&entry.item)
	if packet.Explain != nil {
		p.explainMark(packet, entry, added, marked)
	}
	changed := p.file(entry, marked && !added)
	marks := p.marked.Len()
	if changed || p.asPublished {
		p.settle()
	}
	if packet.Explain != nil {
		p.explainLevel(packet, marks-p.marked.Len())
	}
}

// Backward is the second half: a backward RM packet learns the advertised rate.
func (p *port) Backward(packet scheme.Packet) bool {
	if packet.Control {
		asked, offer := packet.Explicit, p.offer(packet.FlowWeight())
		if packet.Explicit = max(min(asked, offer), packet.Minimum); packet.Explain != nil {
			p.explainCall(packet, asked, offer)
		}
	}
	return true
}

// offer is weight × φ, but at most C. When only light flows are unmarked, φ is so high that a heavy one
// would be offered many times that.
func (p *port) offer(weight float64) units.Rate {
	if offer := p.advertised * units.Rate(weight); offer <= p.capacity*(1+scheme.Epsilon) {
		return offer
	}
	return p.capacity
}

// file reports whether φ may have changed, which in the steady state it has not.
func (p *port) file(entry *entry, marked bool) (changed bool) {
	entry.item.Data = entry
	if marked {
		return p.marked.Put(&entry.item, entry.recorded/units.Rate(entry.weight), entry.weight)
	}
	return p.unmarked.Put(&entry.item, entry.minimum/units.Rate(entry.weight), entry.weight)
}

// threshold is the rate below which a flow is held back elsewhere.
func (p *port) threshold() units.Rate {
	if p.asPublished {
		return p.advertised
	}
	return p.advertised * (1 - scheme.Epsilon)
}

// settle is the paper's table_update. Amended: it unmarks one flow at a time, the fastest first,
// for as long as it takes. A packet marks at most one entry, and so pays for one unmarking.
func (p *port) settle() {
	p.advertised = p.level()
	if p.asPublished {
		if first := p.advertised; p.unmarkAll() < first {
			p.unmarkAll()
		}
		return
	}
	for p.unmarkFastest() {
		p.advertised = p.level()
	}
}

func (p *port) unmarkFastest() (found bool) {
	fastest := p.marked.Largest()
	return fastest != nil && fastest.Rate() >= p.threshold() && p.file(fastest.Data, false)
}

// unmarkAll is one pass as published, and returns the new φ.
func (p *port) unmarkAll() units.Rate {
	for p.unmarkFastest() {
	}
	p.advertised = p.level()
	return p.advertised
}

// level is φ for the marks as they stand: the paper's Algorithm 5.
func (p *port) level() units.Rate {
	switch {
	case p.entries.Len() == 0:
		return p.capacity
	case p.unmarked.Len() > 0:
		return p.unmarked.Floor(p.capacity - p.marked.Load())
	}
	// Stale rates can make this negative, and an infinite one not a number.
	fastest := p.marked.Largest()
	if level := (p.capacity-p.marked.Load())/units.Rate(fastest.Weight()) + fastest.Rate(); level > 0 {
		return level
	}
	return 0
}

func (p *port) Forget(flow wire.FlowID) {
	if entry := p.entries.Delete(flow); entry != nil {
		entry.item.Leave()
		p.settle()
	}
}

func (p *port) SetCapacity(capacity scheme.Capacity) {
	p.capacity = capacity.Usable()
	p.settle()
}
