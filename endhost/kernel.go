package endhost

import (
	"bytes"

	"fairnet/internal/core/inet"
	"fairnet/internal/core/node"
	"fairnet/units"
	"fairnet/wire"
)

// kernel joins the flows that run the kernel's own TCP to their routes.
type kernel struct {
	// Kernel is nil until the host has its device. Packets that come sooner wait in early.
	node.Kernel
	early node.FIFO
}

// controlSize is the length of Extra in a SYN, which names the control: some need the receiver to run them too.
const controlSize = 16

// JoinKernel lets the host's connections begin.
func (h *host) JoinKernel(k node.Kernel) {
	h.kernel.Kernel = k
	for _, s := range h.sources.All() {
		if s.life != nil && s.life.connection != nil {
			s.life.connection.connect()
		}
	}
	for h.kernel.early.Len() > 0 {
		h.ip.held--
		if p := h.kernel.early.Pop(); !h.receiveSegment(p) {
			h.ledger.Dropped.Kernel++
			h.Pool.Put(p)
		}
	}
}

// OfferSegment sends a packet of a connection along its flow's route, or back.
func (h *host) OfferSegment(data []byte, now units.Time) {
	if now >= h.end {
		return // The run is over, and the kernel's timers do not know it.
	}
	var segment inet.Segment
	packet, ok := inet.Parse(data)
	if ok {
		segment, ok = packet.Segment()
	}
	switch {
	case !ok:
		h.dropAtSource(1)
	case segment.SourcePort == inet.DiscardPort:
		h.acknowledge(packet, now)
	default:
		h.sendSegment(packet, segment.Opens, now)
	}
}

func (h *host) sendSegment(packet inet.Packet, opens bool, now units.Time) {
	flow := inet.ConnectionFlow(packet.Destination())
	s := h.catchUp(flow, now)
	if s == nil || s.connected == nil {
		h.dropAtSource(1)
		return
	}
	l, p := s.connected, h.wrap(packet, flow, now)
	if p.Route = l.route; opens {
		p.Extra = make([]byte, controlSize)
		copy(p.Extra, l.connection.settings.Control)
	}
	if t := s.transfer; t != nil {
		if p.Transfer = (wire.Transfer{Present: true, Bytes: s.payload()}); opens && t.late == 0 {
			t.late = now.Sub(t.startedAt)
		}
	}
	s.counters.Sent += p.Size
	h.ledger.DataBytes += p.Size
	l.firstPort.Send(p)
	h.reschedule(s)
}

// acknowledge sends a packet of the sink's end back the way that the latest data came.
func (h *host) acknowledge(packet inet.Packet, now units.Time) {
	flow := inet.ConnectionFlow(packet.Destination())
	k := h.sinks.Get(flow)
	if k == nil || k.stream == nil {
		h.dropAtSource(1)
		return
	}
	packet.SwapAddresses()
	p := h.wrap(packet, flow, now)
	p.Type, p.Route, p.Hop, p.Unforgiven = wire.Feedback, k.stream.route, uint8(k.stream.route.Hops()-1), k.stream.unforgiven
	if flow >= wire.FirstTransfer {
		p.Transfer = wire.Transfer{Present: true, Bytes: k.progress.received}
	}
	h.ledger.ControlBytes += p.Size
	k.stream.back.Send(p)
}

// receiveSegment takes a packet of a connection, at either end.
func (h *host) receiveSegment(p *node.Packet) (accepted bool) {
	if h.kernel.Kernel == nil {
		h.hold(p, &h.kernel.early, &h.ledger.Dropped.Kernel)
		return true
	}
	segment, ok := inet.Packet(p.Body).Segment()
	if !ok {
		return false
	}
	if p.Type == wire.Forward {
		return h.deliverSegment(p, segment)
	}
	// A connection that has been closed would answer each acknowledgement with a reset.
	s := h.catchUp(p.Flow, p.At)
	if s == nil || s.life == nil || s.life.connection == nil || p.At >= h.end {
		h.ledger.Delivered++
		h.Pool.Put(p)
	} else {
		s.countAcknowledgement(p)
		complete := s.transfer != nil && p.Transfer.Bytes >= s.payload()
		if h.pass(p, h.kernel.Take); complete {
			s.end()
			s.reportEnd()
		}
	}
	if s != nil {
		h.reschedule(s)
	}
	return true
}

func (h *host) deliverSegment(p *node.Packet, segment inet.Segment) (accepted bool) {
	back := h.exits.Port(p.Route.At(int(p.Hop)))
	if back == nil || int(p.Hop) != p.Route.Hops()-1 {
		return false
	}
	k, _ := h.sinks.Ensure(p.Flow)
	if k.stream == nil {
		k.stream = new(stream)
	}
	if segment.Opens {
		h.kernel.Expect(p.Flow, string(bytes.TrimRight(p.Extra, "\x00")))
	}
	k.stream.follow(p, back)
	fresh := units.Size(k.stream.add(segment))
	if p.Transfer.Present {
		if k.progress.received = k.stream.unbroken(); k.progress.received >= p.Transfer.Bytes {
			h.finish(&k.progress, p)
		}
		// Until it resets, a sender whose acknowledgements were lost may try again after any time.
		h.keep(&k.progress, p.At, segment.Resets)
	} else if h.meterSink(k, p); fresh > 0 {
		k.counters.Delivered += p.Size * fresh / units.Size(segment.Length)
	}
	if p.Size == h.Network.PacketSize {
		// Linux sets PSH at the end of each burst, and the device joins no packets across it. Without it, all that
		// arrives in one wake-up costs one call and one acknowledgement.
		inet.Packet(p.Body).ClearPush()
	}
	inet.Packet(p.Body).SwapAddresses()
	h.pass(p, h.kernel.Take)
	return true
}
