package charny

import (
	"slices"
	"time"

	"fairnet/internal/spec"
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

func (p *notifyingPort) Notify(scheme.Packet) bool { return p.cut }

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
		s.obey(packet.Header)
		return
	}
	// The answers to earlier packets come after a notice, and must not undo it.
	s.cuts = slices.DeleteFunc(s.cuts, func(c cut) bool { return !c.packet.After(packet.Sequence) })
	for _, c := range s.cuts {
		if c.stamp <= packet.Stamp {
			packet.Stamp, packet.Limited = c.stamp, true
		}
	}
	s.source.Feedback(packet, roundTrip)
}

func (s *notifiedSource) obey(notice *wire.Header) {
	if notice.FlowWeight() != s.weight {
		return
	}
	s.cuts = slices.DeleteFunc(s.cuts, func(c cut) bool { return c.stamp >= notice.Stamp && !c.packet.After(notice.Sequence) })
	s.cuts = append(s.cuts, cut{notice.Sequence, notice.Stamp})
	if notice.Stamp < s.stamp {
		s.stamp, s.limited = notice.Stamp, false
	}
	s.lowerTo(s.rateFor(notice.Stamp, s.weight))
}

func (s *notifiedSource) SetDemand(demand spec.Demand, now units.Time) {
	weight := s.weight
	if s.source.SetDemand(demand, now); s.weight != weight {
		s.cuts = s.cuts[:0]
	}
}
