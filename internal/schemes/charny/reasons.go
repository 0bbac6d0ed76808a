package charny

import (
	"fmt"

	"fairnet/internal/schemes/reason"
	"fairnet/scheme"
	"fairnet/units"
)

func (p *port) explainUnmarking(packet scheme.Packet, entry *entry, added bool) {
	switch {
	case added:
		packet.Explain("The flow is new here, so it starts unmarked.")
	case p.marked.Has(entry):
		packet.Explain("The flow asks for more than its recorded ξ = %v, so it loses its mark (amended).", entry.Rate())
	}
}

func (p *port) explainStamp(packet scheme.Packet, offer units.Rate, limits bool) {
	asks := "ρ = " + packet.Stamp.String()
	if !packet.Stamp.Finite() {
		asks = "an unlimited rate"
	}
	if packet.Weight != 0 {
		asks += fmt.Sprintf(" for each unit of its weight of %g", packet.Weight)
	}
	switch {
	case packet.Stamp > offer*(1+p.slack):
		packet.Explain("The packet asks for %s, but the fair share here is μ = %v: the stamp is lowered, and the u-bit is set.", asks, offer)
	case limits:
		packet.Explain("The packet asks for %s, which is just the fair share μ here: the stamp stays, and the u-bit is set.", asks)
	default:
		packet.Explain("The packet asks for %s, below the fair share here, μ = %v: the stamp and the u-bit stay as they are.", asks, offer)
	}
	if offer < p.advertised {
		packet.Explain("(The thesis's rule gives %v, which is more than a flow of this weight could ever have.)", p.advertised)
	} else {
		packet.Explain("(%s.)", p.working())
	}
}

// working shows how share came to μ.
func (p *port) working() string {
	switch largest := p.marked.Largest(); {
	case p.step > 0:
		return fmt.Sprintf("μ is the lowest whole number of steps of %v from which the flows that have come so far cannot all take another, with C = %v and %s",
			p.step, p.capacity, reason.Count(p.entries.Len(), "flow"))
	case p.fairShare:
		return fmt.Sprintf("μ is the level at which Σ δ·min(ξ, μ) over %s is C = %v, with the largest ξ taken as unlimited",
			reason.Count(p.entries.Len(), "flow"), p.capacity)
	case p.unmarked.Len() > 0:
		return fmt.Sprintf("μ = (C − Σ δξ of the marked) / Σ δ of the unmarked = (%v − %v) / %.6g", p.capacity, p.marked.Load(), p.unmarked.Weight())
	case largest.Data.weight != 1:
		return fmt.Sprintf("All are marked, so μ = (C − Σ δξ) / the weight of the largest + its ξ = (%v − %v) / %g + %v",
			p.capacity, p.marked.Load(), largest.Data.weight, largest.Rate())
	default:
		return fmt.Sprintf("All are marked, so μ = C − Σ δξ + the largest ξ = %v − %v + %v", p.capacity, p.marked.Load(), largest.Rate())
	}
}

func (p *port) explainEntry(packet scheme.Packet, entry *entry, offered units.Rate) {
	mark := ""
	if p.marked.Has(entry) {
		mark = ", marked"
	} else if p.keepsMarks() {
		mark = ", unmarked"
	}
	if p.advertised.String() == offered.String() {
		packet.Explain("The port records ξ = %v%s.", entry.Rate(), mark)
	} else {
		packet.Explain("The port records ξ = %v%s, and μ becomes %v.", entry.Rate(), mark, p.advertised)
	}
}

func (s *source) explainStamp(packet scheme.Packet) {
	switch {
	case !s.stamp.Finite():
		packet.Explain("The source has no peak, so it asks for an unlimited rate, with the u-bit clear.")
	case s.limited:
		packet.Explain("The source stamps its demand, ρ = %v, and sets the u-bit, since the demand itself is a limit.", s.stamp)
	default:
		packet.Explain("The source stamps what it was last granted, ρ = %v, with the u-bit clear.", s.stamp)
	}
	if s.weight != 1 {
		packet.Explain("Stamps are for each unit of its weight, which is %g.", s.weight)
	}
	if s.limited && s.step > 0 {
		packet.Explain("The demand is rounded down to whole steps of %v.", s.step)
	}
}

func (s *source) explainGrant(answer scheme.Packet, granted units.Rate) {
	answer.Explain("The u-bit is set, so ρ = %v is a limit that a port, or the demand, has set.", answer.Stamp)
	switch {
	case s.allowed < granted:
		answer.Explain("It grants %v, but an increase waits for increase_delay, %v.", granted, s.delay)
	case answer.Weight != 0:
		answer.Explain("The source sends at its weight of %g times that, up to its peak: %v.", answer.Weight, granted)
	default:
		answer.Explain("The source sends at %v.", granted)
	}
}

func (s *source) explainNoLimit(answer scheme.Packet) {
	if answer.Stamp < s.demand {
		answer.Explain("The u-bit is clear: no port limits the flow at this stamp, so it could have more. The source keeps its rate.")
	} else {
		answer.Explain("The u-bit is clear: no port limits the flow at this stamp, which is all that it wants. The source keeps its rate.")
	}
}
