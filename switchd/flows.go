package switchd

import (
	"time"

	"fairnet/internal/core/guard"
	"fairnet/internal/core/node"
	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

// flowRecord is what a port knows of a flow, whatever the scheme.
type flowRecord struct {
	seen        units.Time
	incarnation wire.Incarnation
	// ended records are kept for flow_timeout, so that stragglers make no new entry.
	ended bool
	// invented records come from a scramble, and stand for any incarnation.
	invented bool
	police   *policer
}

func (r *flowRecord) current(incarnation wire.Incarnation) bool {
	return r.invented || !r.ended && r.incarnation == incarnation
}

// stragglerReach is how many incarnations back a packet may still be on its way from.
const stragglerReach = 16

// supersededBy reports whether a packet's incarnation follows the record's. A restarted host counts
// on from a number of its own, which may as well lie far behind as ahead. Only a last packet, which
// is repeated for long, can come from that far back.
func (r *flowRecord) supersededBy(h *wire.Header) bool {
	return h.Incarnation.After(r.incarnation) || !h.Last && r.incarnation-h.Incarnation > stragglerReach
}

func (r *flowRecord) policer() *policer {
	if r.police == nil {
		r.police = newPolicer()
	}
	return r.police
}

// follow keeps the flow's record up to date, and returns it if the scheme should see the packet.
func (p *port) follow(packet *node.Packet) *flowRecord {
	record, added := p.flows.Ensure(packet.Flow)
	switch {
	case added:
		record.incarnation = packet.Incarnation
		p.expireBy(p.clock.Add(p.Network.FlowTimeout))
	case record.invented:
		record.incarnation, record.invented = packet.Incarnation, false
	case record.supersededBy(&packet.Header):
		packet.Because("The flow has started again, so the port forgets what it knew of it.")
		p.half.Forget(packet.Flow)
		*record = flowRecord{incarnation: packet.Incarnation}
	case !record.current(packet.Incarnation):
		packet.Because("The packet is of a flow that has ended or started again, so the scheme does not see it.")
		return nil
	}
	record.seen = p.clock
	if !packet.Last {
		return record
	}
	packet.Because("The packet says that the flow has ended, so the port forgets it.")
	if p.half.leaver != nil && packet.Type == wire.Forward && !added {
		p.half.leaver.Leave(packet.ForScheme(p.clock))
	}
	p.half.Forget(packet.Flow)
	record.ended = true
	return nil
}

func (p *port) expireBy(t units.Time) {
	p.nextSweep = min(p.nextSweep, t)
	p.nextTimer = min(p.nextTimer, t)
}

// sweepsPerTimeout bounds the cost of sweeping a large table.
const sweepsPerTimeout = 32

// sweep forgets the flows that the port has not seen for flow_timeout.
func (p *port) sweep() {
	timeout, oldest := p.Network.FlowTimeout, units.Never
	for flow, record := range p.flows.All() {
		if record.seen.Add(timeout) > p.clock {
			oldest = min(oldest, record.seen)
			continue
		}
		p.half.Forget(flow)
		p.flows.Delete(flow)
		p.touch()
	}
	p.nextSweep = max(oldest.Add(timeout), p.clock.Add(timeout/sweepsPerTimeout))
}

// scramble fills the scheme's table with garbage, about flows that are here and a few that are not.
// A half that cannot do that loses its state instead.
func (p *port) scramble() {
	scrambler := guard.As[scheme.Scrambler](p.half.Port)
	if scrambler == nil {
		p.newHalf()
		return
	}
	const inventions = 4
	for range inventions {
		if record, added := p.flows.Ensure(wire.FlowID(p.random.IntN(2 * (p.flows.Len() + inventions)))); added {
			left := time.Duration(p.random.Float64() * float64(p.Network.FlowTimeout) / 4)
			*record = flowRecord{seen: p.clock.Add(left - p.Network.FlowTimeout), invented: true}
			p.expireBy(p.clock.Add(left))
		}
	}
	var flows []wire.FlowID
	for flow, record := range p.flows.All() {
		if !record.ended {
			flows = append(flows, flow)
		}
	}
	scrambler.Scramble(p.random, flows)
}
