package sperc

import (
	"strings"

	"fairnet/internal/schemes/reason"
	"fairnet/scheme"
	"fairnet/units"
)

// explain gives the reasons for a slot that the port has yet to count.
func (p *port) explain(packet scheme.Packet, next slot, elsewhere units.Rate) {
	packet.Explain("Without this flow, SumE = %v and NumB = %d, so of C = %v its bottleneck rate here is b = (C − SumE) / (NumB + 1) = %v. "+
		"The least limit from the other hops and the peak is e = %s.", p.totals.elsewhere, p.totals.here, p.capacity, next.bottleneck, reason.Rate(elsewhere))
	if next.limitedHere {
		packet.Explain("As b ≤ e, the flow is limited here (B), and is allocated %v.", next.allocation)
	} else {
		packet.Explain("As b > e, the flow is limited elsewhere (E), and is allocated %v.", next.allocation)
	}
	if !next.heeded {
		packet.Explain("MaxE = %v is above b, so b may be too low, and the ignore bit tells the other ports not to heed it.", p.largest)
	}
}

// String lists the allocations.
func (s slots) String() string {
	allocations := make([]string, s.len())
	for hop := range allocations {
		allocations[hop] = s.get(hop).allocation.String()
	}
	return "[" + strings.Join(allocations, ", ") + "]"
}
