package charny

import (
	"slices"
	"time"

	"fairnet/internal/schemes/reason"
	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

// Hop-by-hop feedback adds notices to the answers. A notice knows nothing of the ports beyond the one that
// sent it, so it can only cut a rate. Increases still go round by the sink.

func isHopByHop(values scheme.Values) bool { return values["feedback"] == "hop-by-hop" }

// notifyingPort sends a notice when it lowers a stamp below the rate that the flow sends at.
type notifyingPort struct {
	*port
	// cut says that the last packet needs a notice.
	cut bool
}

func (p *notifyingPort) Forward(packet scheme.Packet) {
	// The packets that are already on their way need no further notice of the same cut.
	known := packet.Stamp
	if entry := p.entries.Get(packet.Flow); entry != nil && entry.Data.weight == packet.FlowWeight() {
		known = min(known, entry.Rate())
	}
	p.port.Forward(packet)
	sending := packet.Current / units.Rate(packet.FlowWeight())
	p.cut = packet.Stamp < min(known, sending)*(1-scheme.Epsilon)
}

func (p *notifyingPort) Notify(packet scheme.Packet) bool {
	if p.cut && packet.Explain != nil {
		packet.Explain("That stamp allows less than the %v at which the flow sends, and the port has not told it so yet.", packet.Current)
	}
	return p.cut
}

// notifiedSource obeys notices, and tells the ports its rate in CR.
type notifiedSource struct {
	*source
	// cuts are the notices about packets that are later than the last one answered.
	cuts []cut
}

type cut struct {
	packet wire.Sequence
	stamp  units.Rate
}

func (s *notifiedSource) Stamp(packet scheme.Packet) {
	s.source.Stamp(packet)
	packet.Current = s.allowed
}

func (s *notifiedSource) Feedback(packet scheme.Packet, roundTrip time.Duration) {
	if packet.Type == wire.Notice {
		s.obey(packet)
		return
	}
	// The answers to earlier packets come after a notice, and must not undo it.
	s.cuts = slices.DeleteFunc(s.cuts, func(c cut) bool { return !c.packet.After(packet.Sequence) })
	for _, c := range s.cuts {
		if c.stamp <= packet.Stamp {
			if packet.Explain != nil {
				packet.Explain("A notice about the later packet %d has cut the stamp to %v, so the source reads that in place of this answer's.", c.packet, c.stamp)
			}
			packet.Stamp, packet.Limited = c.stamp, true
		}
	}
	s.source.Feedback(packet, roundTrip)
}

func (s *notifiedSource) obey(notice scheme.Packet) {
	if notice.FlowWeight() != s.weight {
		reason.Say(notice, "The notice is for a weight that the flow no longer has, so the source does not obey it.")
		return
	}
	s.cuts = slices.DeleteFunc(s.cuts, func(c cut) bool { return c.stamp >= notice.Stamp && !c.packet.After(notice.Sequence) })
	s.cuts = append(s.cuts, cut{notice.Sequence, notice.Stamp})
	if notice.Stamp < s.stamp {
		s.stamp, s.limited = notice.Stamp, false
	}
	if s.lowerTo(s.rateFor(notice.Stamp, s.weight)); notice.Explain != nil {
		notice.Explain("A port has cut the stamp to ρ = %v. A notice knows nothing of the ports beyond, so it can only lower the rate, which is now %v.",
			notice.Stamp, s.allowed)
	}
}

func (s *notifiedSource) SetDemand(demand scheme.Demand, now units.Time) {
	weight := s.weight
	if s.source.SetDemand(demand, now); s.weight != weight {
		s.cuts = s.cuts[:0]
	}
}
