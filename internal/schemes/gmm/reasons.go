package gmm

import (
	"fmt"

	"fairnet/internal/schemes/reason"
	"fairnet/scheme"
	"fairnet/units"
)

func (p *port) explainMark(packet scheme.Packet, entry *entry, added, marked bool) {
	packet.Explain("The port records CR = %v and MR = %v.", entry.recorded, entry.minimum)
	rate, name := entry.recorded/units.Rate(entry.weight), "CR"
	if entry.weight != 1 {
		name = fmt.Sprintf("CR / weight = %v / %g = %v", entry.recorded, entry.weight, rate)
	}
	switch {
	case added:
		packet.Explain("The flow is new here, so it starts unmarked.")
	case !marked:
		packet.Explain("%s is not below φ = %v, so the flow is unmarked: this port may be its bottleneck.", name, p.advertised)
	case rate < p.threshold():
		packet.Explain("%s is below φ = %v, so the flow is marked as held back elsewhere.", name, p.advertised)
	default:
		packet.Explain("%s is not below φ = %v, but as published a packet never clears its flow's mark.", name, p.advertised)
	}
}

// explainLevel shows how level came to φ.
func (p *port) explainLevel(packet scheme.Packet, unmarked int) {
	if unmarked > 0 {
		packet.Explain("Every marked flow must be below φ, so as the port works φ out again it unmarks %s.", reason.Count(unmarked, "flow"))
	}
	switch fastest, left := p.marked.Largest(), p.capacity-p.marked.Load(); {
	case p.unmarked.Len() == 0 && fastest.Weight() != 1:
		packet.Explain("All are marked, so φ = (C − Σ CR) / the fastest's weight + its CR / weight = (%v − %v) / %g + %v, and at least 0: %v.",
			p.capacity, p.marked.Load(), fastest.Weight(), fastest.Rate(), p.advertised)
	case p.unmarked.Len() == 0:
		packet.Explain("All are marked, so φ = C − Σ CR + the largest CR = %v − %v + %v, and at least 0: %v.",
			p.capacity, p.marked.Load(), fastest.Rate(), p.advertised)
	default:
		share := "max(φ, MR)"
		if p.unmarked.Weight() != float64(p.unmarked.Len()) {
			share = fmt.Sprintf("max(weight × φ, MR), with weights that sum to %g", p.unmarked.Weight())
		}
		packet.Explain("The marked flows take %v of C = %v. That leaves %v for %s, at %s, so φ = %v.",
			p.marked.Load(), p.capacity, max(left, 0), reason.Count(p.unmarked.Len(), "unmarked flow"), share, p.advertised)
	}
}

func (p *port) explainCall(packet scheme.Packet, asked, offer units.Rate) {
	offers := "φ = " + offer.String()
	if weight := packet.FlowWeight(); offer < p.advertised*units.Rate(weight) {
		offers = fmt.Sprintf("C = %v, since weight × φ = %g × %v would be more", offer, weight, p.advertised)
	} else if weight != 1 {
		offers = fmt.Sprintf("weight × φ = %g × %v = %v", weight, p.advertised, offer)
	}
	if packet.Explicit > min(asked, offer) {
		packet.Explain("The port offers %s, but ER is never set below the flow's minimum, so it is MR = %v.", offers, packet.Minimum)
	} else {
		packet.Explain("The port offers %s, so ER %s.", offers, reason.Lowered(asked, packet.Explicit))
	}
}

func (s *source) explain(answer scheme.Packet) {
	if s.allowed == answer.Explicit {
		answer.Explain("The RM packet is back with ER = %v, which becomes the source's rate.", answer.Explicit)
	} else {
		answer.Explain("The RM packet is back with ER = %v, but the demand has changed since it left, so the rate becomes %v.", answer.Explicit, s.allowed)
	}
}
