package endhost

import (
	"math"
	"time"

	"fairnet/internal/core/node"
	"fairnet/internal/core/sample"
	"fairnet/internal/schemes/registry"
	"fairnet/internal/spec"
	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

// newPacket makes a header-only packet, which still shares its route and Extra.
func (s *source) newPacket(l *life, control bool) *node.Packet {
	h := s.host
	extra := registry.Extra(l.Scheme, l.route.Hops(), control)
	if extra > len(h.zeros) {
		h.zeros = make([]byte, extra)
	}
	l.sent++
	p := h.Pool.Get()
	p.Header = wire.Header{
		Type: wire.Forward, Flow: s.counters.Flow, Incarnation: l.incarnation, Sequence: l.sent,
		Sent: wire.ClockAt(s.clock), Control: control, Route: l.route, Extra: h.zeros[:extra], Outside: l.Own != "",
	}
	p.Transfer.Present, p.Weight = s.transfer != nil, l.HeaderWeight(s.settings.Flow.Weight)
	p.Size, p.At, p.Body = p.Header.Size(), s.clock, nil
	return p
}

func (s *source) send(l *life, p *node.Packet) {
	p.Own()
	if s.host.Follows(p) {
		s.beginStep(p, sample.Send, s.clock)
	}
	l.half.Stamp(p.ForScheme(s.clock))
	s.endStep(p, sample.Passed)
	s.counters.Sent += p.Size
	if p.Ask && !p.Last && (p.Control || asksWithData(l.Scheme)) {
		s.counters.Asks++
		l.unasked, l.probeAt = 0, s.clock.Add(s.controlInterval())
	}
	s.host.originate(p, l.firstPort)
}

func (s *source) sendControl(now units.Time) {
	l, network := s.life, &s.host.Network
	p := s.newPacket(l, true)
	p.Ask = true
	s.pacer.chargeIfRoom(p.Size, network.PacketSize, s.clock)
	s.send(l, p)
	if l.sent == 1 {
		// Flows that start together spread their later probes over the interval.
		l.probeAt = l.probeAt.Add(-time.Duration(s.random.Float64() * float64(s.controlInterval()) * 0.9))
	}
	l.probeAt = max(l.probeAt, now.Add(-catchUpLimit))
}

func (s *source) sendData() {
	l, h := s.life, s.host
	p := s.newPacket(l, false)
	var last bool
	if s.transfer != nil {
		last = s.fill(p)
	} else if s.settings.Flow.Tunnel {
		p.Payload, p.Body = true, s.nextOffered()
		p.Size += units.Size(len(p.Body))
	} else {
		p.Size = max(p.Size, s.drawSize())
	}
	s.pace(p)

	l.unasked++
	turn := l.unasked >= h.Network.FeedbackEvery
	p.Ask = last || l.Scheme.Signal == scheme.Acknowledged || l.Scheme.Signal == scheme.Flagged && turn
	s.send(l, p)
	if l.Scheme.Signal == scheme.ResourceManagement && turn {
		l.probeAt = s.clock
	}
	if s.transfer != nil {
		s.release()
	}
}

// pace sets the gap that follows a data packet.
func (s *source) pace(p *node.Packet) {
	if s.settings.Flow.Pacing == spec.PoissonPacing {
		s.pacer.chargeAtRandom(s.random.ExpFloat64()*s.meanBits(p), s.clock)
		return
	}
	s.pacer.charge(p.Size, s.clock)
	if s.life.Scheme.OpenLoop || s.settings.Flow.Cheat > 1 {
		s.pacer.dither(s.random.Float64() * p.Size.Bits())
	}
}

// meanBits is the mean size of data packets such as p. Poisson gaps must not depend on each one's own size.
func (s *source) meanBits(p *node.Packet) float64 {
	switch sizes := &s.settings.Flow.Sizes; sizes.Kind {
	case spec.UniformSizes:
		return (sizes.Min + sizes.Max).Bits() / 2
	case spec.ExponentialSizes:
		// A draw is raised to the header's size, and cut to the largest packet.
		least, mean := p.Header.Size().Bits(), sizes.Mean.Bits()
		return least + mean*(math.Exp(-least/mean)-math.Exp(-spec.MaxPacketSize.Bits()/mean))
	default:
		return p.Size.Bits()
	}
}

func (s *source) drawSize() units.Size {
	switch sizes := &s.settings.Flow.Sizes; sizes.Kind {
	case spec.UniformSizes:
		return sizes.Min + units.Size(s.random.Int64N(int64(sizes.Max-sizes.Min)+1))
	case spec.ExponentialSizes:
		return min(units.Size(s.random.ExpFloat64()*float64(sizes.Mean)), spec.MaxPacketSize)
	default:
		return s.host.Network.PacketSize
	}
}
