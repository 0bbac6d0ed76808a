package charny

import (
	"fairnet/internal/schemes/ranked"
	"fairnet/internal/schemes/reason"
	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

// entry is a flow whose packets cross the port, one way or the other. It holds the recorded
// stamp (ξ) and the load for each unit of it (δ), and is in one of the port's two sets.
type entry = ranked.Item[crossing]

type crossing struct {
	// weight is the flow's own. It is δ for data, and δ / k for feedback.
	weight   float64
	feedback bool
}

type port struct {
	asPublished, fairShare, shared bool
	network                        scheme.Network
	// slack is ε, or 0 as published.
	slack units.Rate
	// step is rate_step, or 0. Like fair-share, it keeps no marks.
	step units.Rate
	// weighted is set by the first flow with a weight. From then on, flows at μ stay unmarked. Otherwise a
	// light flow would be left the rounding errors of a heavy one, which for it are far more than ε.
	weighted bool

	capacity units.Rate // C
	entries  scheme.Table[entry]
	// marked entries are held back elsewhere.
	marked, unmarked ranked.Set[crossing]
	advertised       units.Rate // μ
}

func newPort(config scheme.PortConfig) scheme.Port {
	p := &port{
		asPublished: config.Values.Bool("as_published"), fairShare: config.Values["marking"] == "fair-share",
		shared: config.Values.Bool("shared_capacity"), network: config.Network, step: config.Values.Rate("rate_step"),
	}
	if !p.asPublished {
		p.slack = scheme.Epsilon
	}
	p.SetCapacity(config.Capacity)
	if isHopByHop(config.Values) {
		return &notifyingPort{port: p}
	}
	return p
}

func (p *port) Forward(packet scheme.Packet) { p.visit(packet, 1) }

func (p *port) Feedback(packet scheme.Packet) {
	if p.shared {
		// The other direction's flow counts in full, and its own port does the stamping.
		untouched := *packet.Header
		if p.visit(scheme.Packet{Header: &untouched}, 1); packet.Explain != nil {
			packet.Explain("Both directions share the capacity, so the port counts this flow in full, at ρ = %v, and leaves its answer as it is.", untouched.Stamp)
		}
		return
	}
	k := p.network.FeedbackShare(packet.Header.Size())
	if packet.Explain != nil {
		packet.Explain("Answers are load too, so here the flow counts for k = %.4g of its rate.", k)
	}
	p.visit(packet, k)
}

// visit is the link algorithm, for a packet with the stamp ρ and the bit u (Limited). The flow
// puts the given part of its rate on this port.
func (p *port) visit(packet scheme.Packet, part float64) {
	entry, added := p.entries.Ensure(packet.Flow)
	// What was recorded for another weight says nothing about this one.
	added = added || entry.Data.weight != packet.FlowWeight()
	entry.Data = crossing{weight: packet.FlowWeight(), feedback: packet.Type != wire.Forward}
	weight := part * entry.Data.weight
	p.weighted = p.weighted || packet.Weight != 0 && !p.asPublished

	// A new flow starts unmarked. Amended: so does one that asks for more than is recorded, or it
	// would be offered a rate that still counts it as held back elsewhere.
	if added || !p.asPublished && packet.Stamp > entry.Rate()*(1+p.slack) {
		if packet.Explain != nil {
			p.explainUnmarking(packet, entry, added)
		}
		p.record(packet, entry, &p.unmarked, weight)
	}

	// Amended by the slack: rounding must not make a flow miss its own bottleneck.
	offer := p.offer(entry)
	limits := packet.Stamp >= offer*(1-p.slack)
	if packet.Explain != nil {
		p.explainStamp(packet, offer, limits)
	}
	if limits {
		packet.Stamp, packet.Limited = min(packet.Stamp, offer), true
	}

	if added || !p.keepsMarks() || p.weighted && packet.Stamp > p.highestMarked() {
		p.record(packet, entry, &p.unmarked, weight)
	} else {
		p.record(packet, entry, &p.marked, weight)
	}
	if packet.Explain != nil {
		p.explainEntry(packet, entry, offer)
	}
}

// offer is μ. As published, a marked flow is offered a μ that takes no account of its own weight, and
// that may come to a million times C. So it gets no more than a flow could without weights: C / k.
func (p *port) offer(entry *entry) units.Rate {
	if p.asPublished {
		most := p.capacity / units.Rate(min(p.network.FeedbackShare(0), 1)*entry.Data.weight)
		if p.advertised > most*(1+scheme.Epsilon) {
			return most
		}
	}
	return p.advertised
}

// record does nothing in the steady state, where a packet repeats what its entry holds.
func (p *port) record(packet scheme.Packet, entry *entry, set *ranked.Set[crossing], weight float64) {
	if !set.Put(entry, packet.Stamp, weight) {
		return
	}
	marked := p.marked.Len()
	if p.settle(); packet.Explain != nil && p.marked.Len() < marked {
		packet.Explain("No marked ξ may be above μ, so as the port works μ out again it unmarks %s.", reason.Count(marked-p.marked.Len(), "flow"))
	}
}

// settle makes the marking consistent: no marked entry is above the advertised rate. Amended: the
// thesis unmarks once, which is not always enough. A packet marks at most one entry, and so pays
// for one unmarking.
func (p *port) settle() {
	p.advertised = max(p.share(), 0)
	for p.unmarkAbove(p.highestMarked()) {
		p.advertised = max(p.share(), 0)
		if p.asPublished {
			break
		}
	}
}

func (p *port) keepsMarks() bool { return !p.fairShare && p.step == 0 }

// highestMarked is the largest stamp that counts as held back elsewhere.
func (p *port) highestMarked() units.Rate {
	if p.weighted {
		return p.advertised * (1 - p.slack)
	}
	return p.advertised * (1 + p.slack)
}

func (p *port) unmarkAbove(limit units.Rate) (found bool) {
	for item := p.marked.Largest(); item != nil && item.Rate() > limit; item = p.marked.Largest() {
		found = p.unmarked.Put(item, item.Rate(), item.Weight())
	}
	return found
}

// rounding is the part of C that sums may be out by.
const rounding = 1e-14

// share is μ for the marks as they stand, which stale marks can make negative.
func (p *port) share() units.Rate {
	switch {
	case p.entries.Len() == 0:
		return (p.capacity).Truncate(p.step)
	case p.step > 0:
		return p.steppedShare()
	case p.fairShare && p.weighted:
		return p.unmarked.Ceiling(p.capacity, p.capacity*rounding)
	case p.fairShare:
		return p.unmarked.Ceiling(p.capacity, 0)
	case p.unmarked.Len() > 0:
		return (p.capacity - p.marked.Load()) / units.Rate(p.unmarked.Weight())
	}
	largest := p.marked.Largest()
	return (p.capacity-p.marked.Load())/units.Rate(largest.Data.weight) + largest.Rate()
}

func (p *port) Forget(flow wire.FlowID) {
	if entry := p.entries.Delete(flow); entry != nil {
		entry.Leave()
		p.settle()
	}
}

func (p *port) SetCapacity(capacity scheme.Capacity) {
	p.capacity = capacity.Usable()
	if p.shared {
		p.capacity /= units.Rate(1 + p.network.FeedbackShare(0))
	}
	p.settle()
}
