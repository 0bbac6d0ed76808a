package linkcontrol

import (
	"fairnet/internal/schemes/reason"
	"fairnet/scheme"
	"fairnet/units"
)

// basis is what the last update worked from, and what it gave. The load's rates are stale.
type basis struct {
	load
	flows int
	gave  units.Rate
	// deferred counts the updates that the protocol has forbidden since.
	deferred int
}

func (p *port) explain(packet scheme.Packet, talking bool) {
	if talking {
		packet.Explain("The port records the flow's rate, %v, for its next update.", packet.Current)
	} else {
		packet.Explain("The flow only listens, so the port does not count it.")
	}
	packet.Explain("Its control is %v, so the control field %s.", p.control, reason.Lowered(packet.Explicit, min(packet.Explicit, p.control)))
	switch b := &p.basis; {
	case b.gave != p.control:
		packet.Explain("A scramble has set that control.")
	case b.flows == 0:
		packet.Explain("The control is 0 until the first update at which the port has a flow.")
	default:
		packet.Explain("The last update gave that as %s. It had the capacity c = %v, W = %s with the total f = %v and the largest m = %v, and the control p = %v.",
			p.formula, b.capacity, reason.Count(b.flows, "flow"), b.total, b.largest, b.control)
	}
	if p.basis.deferred > 0 {
		packet.Explain("The protocol has since put off %s, because some flow still sent above the control.", reason.Count(p.basis.deferred, "update"))
	}
}

func (s *source) explain(answer scheme.Packet) {
	switch rate := units.Rate(s.demand.Weight) * s.control; {
	case s.Allowed() < rate:
		answer.Explain("The least control on the path is %v, which allows more than the peak, so the source sends at %v.", s.control, s.Allowed())
	case s.demand.Weight != 1:
		answer.Explain("The least control on the path is %v, so with its weight of %g the source sends at %v.", s.control, s.demand.Weight, rate)
	default:
		answer.Explain("The least control on the path is %v, so the source sends at that.", s.control)
	}
}
