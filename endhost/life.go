package endhost

import (
	"slices"
	"time"

	"fairnet/internal/core/config"
	"fairnet/internal/core/guard"
	"fairnet/internal/core/node"
	"fairnet/internal/core/sample"
	"fairnet/internal/schemes/kerneltcp"
	"fairnet/internal/schemes/registry"
	"fairnet/internal/spec"
	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

// life is one incarnation of a flow: one route, and one source half.
type life struct {
	incarnation wire.Incarnation
	route       wire.Route
	firstPort   node.Peer

	registry.Algorithm
	half       scheme.Source
	timed      scheme.Timed
	circulator scheme.Circulator
	window     scheme.Window
	tcp        scheme.TCPSource
	// connection is the half too, for a flow that runs the kernel's TCP.
	connection *kernelHalf
	// resentBefore counts the retransmissions of earlier incarnations.
	resentBefore int64

	// sent is the last packet's number, and answered the newest that has come back.
	sent, answered wire.Sequence
	// roundTrip is that of the last answer.
	roundTrip time.Duration
	// unasked counts the data packets since the last packet that asked for an answer.
	unasked int
	probeAt units.Time
	// giveUpAt is when an incarnation that has ended stops repeating its last packet.
	giveUpAt units.Time
}

func (s *source) apply(change config.FlowChange) {
	old := s.settings
	s.settings = change
	if change.Flow.Voice != old.Flow.Voice {
		s.turns = change.Flow.Voice.Turns(s.host.Network)
	}
	s.turns.Reach(s.clock)
	sending := change.Active && len(change.Route)+len(change.Routes) > 0
	moved := !slices.Equal(change.Route, old.Route) || !slices.EqualFunc(change.Routes, old.Routes, slices.Equal)
	if l := s.life; l != nil && l.connection != nil && sending && moved {
		// A real connection outlives its path.
		l.route, l.firstPort, moved = wire.NewRoute(change.Route), s.host.exits.Port(change.Route[0]), false
	}
	if s.life != nil && (!sending || moved || change.Flow.Algorithm != old.Flow.Algorithm) {
		s.end()
	}
	switch {
	case !sending:
		if s.dropBacklog(); s.transfer != nil {
			s.reportEnd()
		}
	case s.life == nil:
		s.heard = s.clock
		s.begin(false)
	case s.life.Scheme.OpenLoop && change.LineRate != old.LineRate:
		s.begin(false)
	case change.Flow.Demand != old.Flow.Demand || change.Flow.Voice != old.Flow.Voice:
		s.life.half.SetDemand(s.demand(), s.clock)
	}
	if s.life != nil && change.Flow.ControlInterval != old.Flow.ControlInterval {
		s.keepInterval()
	}
}

// begin starts a new incarnation. Ports drop the old one's entries when they see it.
func (s *source) begin(silent bool) {
	h := s.host
	s.silent = silent
	s.incarnations++
	route := s.settings.Way()
	l := &life{
		incarnation: s.incarnations, route: route, firstPort: h.firstPort(route),
		probeAt: s.clock, Algorithm: h.algorithmOf(&s.settings.Flow),
	}
	if kerneltcp.Is(l.Scheme) {
		l.connection = s.newKernelHalf(kerneltcp.SettingsOf(l.Values))
		l.half, s.connected = l.connection, l
	} else {
		l.half = h.Guard.NewSource(l.Scheme, scheme.SourceConfig{
			Values: l.Values, Network: scheme.Network(h.Network), Demand: s.demand(),
			Hops: route.Hops(), LineRate: s.settings.LineRate, Now: s.clock,
		}, guard.Site{Kind: "flow", Name: s.name, Clock: &s.clock})
	}
	l.timed = guard.As[scheme.Timed](l.half)
	l.circulator = guard.As[scheme.Circulator](l.half)
	l.window = guard.As[scheme.Window](l.half)
	l.tcp = guard.As[scheme.TCPSource](l.half)
	l.resentBefore = s.counters.TCP.Retransmitted
	s.life, s.pacer = l, pacer{asOf: s.clock}
	s.keepInterval()
	if l.window == nil && s.transfer == nil {
		// Flows that start together would otherwise send in step for ever.
		s.pacer.owed = s.random.Float64() * h.Network.PacketSize.Bits()
	}
}

// algorithmOf is a flow's own algorithm, or else that of the ports.
func (h *host) algorithmOf(flow *spec.Flow) registry.Algorithm {
	if flow.Algorithm == "" {
		return registry.Algorithm{Scheme: h.Scheme, Values: h.Values}
	}
	own, err := h.Schemes.FindOwn(flow.Algorithm, h.Network)
	if err != nil {
		panic(err) // Both a plan and a config file are checked before a host sees them.
	}
	return own
}

func (s *source) end() {
	s.meterTCP()
	s.counters.TCP.Window, s.counters.TCP.RoundTrip = 0, 0
	if s.life.connection != nil {
		s.life.connection.close()
		if s.life = nil; s.transfer != nil {
			s.transfer.closingUntil = s.clock.Add(s.host.Network.FlowTimeout)
		}
		return
	}
	s.life.probeAt, s.life.giveUpAt = s.clock, s.clock.Add(s.host.Network.FlowTimeout)
	s.leaving, s.life = append(s.leaving, s.life), nil
}

// repeatLast sends a last packet, if one is due.
func (s *source) repeatLast() bool {
	for i, l := range s.leaving {
		if l.probeAt > s.clock {
			continue
		}
		p := s.newPacket(l, true)
		p.Ask, p.Last = true, true
		s.send(l, p)
		if l.probeAt = s.clock.Add(s.controlInterval()); l.probeAt > l.giveUpAt {
			s.leaving = slices.Delete(s.leaving, i, i+1)
		}
		return true
	}
	return false
}

// hear takes an answer or a notice, or ignores it.
func (s *source) hear(p *node.Packet) (fate sample.Fate) {
	s.reach(p.At)
	if p.Type == wire.Notice {
		return s.hearNotice(p)
	}
	if s.transfer != nil && !p.Last {
		s.hearProgress(p)
	}
	l := s.life
	if p.Last {
		s.leaving = slices.DeleteFunc(s.leaving, func(l *life) bool { return l.incarnation == p.Incarnation })
		p.Because("The sink has heard that the flow has ended, so the source stops saying so.")
		return sample.Taken
	}
	if l == nil {
		p.Because("The source has nothing to send, so it has no rate to change.")
		return sample.Ignored
	}
	// An answer to an earlier incarnation still shows that the path works, which matters when the
	// round trip is longer than flow_timeout.
	s.heard = s.clock
	fresh := p.Sequence.After(l.answered)
	switch fate = sample.Taken; {
	case s.silent:
		p.Because("The source had heard nothing for flow_timeout, and had stopped its data. The path works again, so it starts afresh.")
		s.begin(false)
	case s.transfer != nil && !p.Control && !asksWithData(l.Scheme):
		p.Because("The answer only says how much of the transfer has arrived.")
	case p.Incarnation == l.incarnation && (fresh || l.window != nil) && len(p.Extra) == registry.Extra(l.Scheme, l.route.Hops(), p.Control):
		if fresh {
			l.answered = p.Sequence
			l.follow(p.Route)
		}
		l.roundTrip = wire.ClockAt(p.At).Since(p.Sent)
		s.host.Overtaken(p, s.clock)
		s.counters.Answers++
		s.counters.RoundTrips += l.roundTrip
		s.counters.Unforgiven += p.Unforgiven
		l.half.Feedback(p.ForScheme(s.clock), l.roundTrip)
	default:
		p.Because("The source has had this answer or a newer one, or has started again since it asked, so it ignores this one.")
		fate = sample.Ignored
	}
	s.adjust()
	return fate
}

// hearNotice takes a port's notice, unless an answer has overtaken it. It does not show that the rest of
// the path works, so it does not put off silence.
func (s *source) hearNotice(p *node.Packet) sample.Fate {
	if l := s.life; l != nil && l.Own == "" && !p.Outside && p.Incarnation == l.incarnation && p.Sequence.After(l.answered) {
		l.half.Feedback(p.ForScheme(s.clock), 0)
		s.adjust()
		return sample.Taken
	}
	p.Because("An answer has overtaken the notice, or the flow has ended or started again, so the source ignores it.")
	return sample.Ignored
}
