package switchd

import (
	"fairnet/internal/core/discipline"
	"fairnet/internal/core/node"
	"fairnet/internal/core/sample"
	"fairnet/internal/spec"
	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

// queue holds packets until their last bit has been sent.
type queue struct {
	// urgent packets go round the discipline, which holds the others.
	urgent  node.FIFO
	waiting discipline.Queue
	// The last left bytes of serving are being sent, from start until finish.
	serving       *node.Packet
	left          units.Size
	start, finish units.Time
	packets       int
	// control is the part of bytes that is not data.
	bytes, control units.Size
	// overtaken is the bytes of urgent packets that waiting ones have yet to make up for.
	overtaken units.Size
}

func isControl(packet *node.Packet) bool { return packet.Control || packet.Type != wire.Forward }

func (p *port) controlFirst() bool { return p.link.Priority.Or(p.Scheme.ControlFirst) }

func (p *port) isUrgent(packet *node.Packet) bool { return p.controlFirst() && isControl(packet) }

// hasRoom applies the limit. When control goes first, it and data have a limit each, so that
// neither shuts the other out.
func (p *port) hasRoom(packet *node.Packet) bool {
	held := p.queue.bytes
	if p.controlFirst() {
		held -= p.queue.control
		if isControl(packet) {
			held = p.queue.control
		}
	}
	return held == 0 || held+packet.Size <= p.link.Queue
}

// makeRoom reports whether a packet fits, if need be in the place of others.
func (p *port) makeRoom(packet *node.Packet) bool {
	for !p.hasRoom(packet) {
		if p.isUrgent(packet) || !p.queue.waiting.MakeRoom(packet) {
			return false
		}
	}
	return true
}

// next prefers urgent packets, but leaves half of the link to the others while they wait.
func (q *queue) next(now units.Time) *node.Packet {
	if q.urgent.Len() > 0 {
		if first := q.waiting.Peek(); first != nil && q.overtaken < first.Size {
			q.overtaken += q.urgent.Peek().Size
			return q.urgent.Pop()
		}
	}
	packet := q.waiting.Pop(now)
	if packet == nil {
		q.overtaken = 0
		return q.urgent.Pop()
	}
	q.overtaken = max(q.overtaken-packet.Size, 0)
	return packet
}

// enqueue takes a packet that fits, unless the discipline drops it.
func (p *port) enqueue(packet *node.Packet) {
	switch packet.At = p.clock; {
	case p.queue.serving == nil:
		p.serve(packet, packet.Size)
	case p.isUrgent(packet):
		p.queue.urgent.Push(packet)
	case p.queue.waiting.Admits(packet):
		p.queue.waiting.Push(packet)
	default:
		p.drop(packet, &p.meter.Dropped.Discipline)
		return
	}
	p.count(packet, +1)
}

// serve starts to send what is left of a packet.
func (p *port) serve(packet *node.Packet, left units.Size) {
	q := &p.queue
	q.serving, q.left, q.start, q.finish = packet, left, p.clock, p.bucket.pay(&p.link, p.clock, left)
}

// dequeue takes out the packet being sent, and starts on the next.
func (p *port) dequeue() *node.Packet {
	packet := p.queue.serving
	if next := p.queue.next(p.clock); next != nil {
		p.serve(next, next.Size)
	} else {
		p.queue.serving = nil
	}
	p.count(packet, -1)
	return packet
}

// count adds a packet to the queue's totals, or with a sign of −1 takes it out.
func (p *port) count(packet *node.Packet, sign int) {
	q, bytes := &p.queue, units.Size(sign)*packet.Size
	q.packets += sign
	q.bytes += bytes
	if isControl(packet) {
		q.control += bytes
	}
	p.meter.setQueue(q.bytes, p.clock)
	if p.half.queue != nil {
		state := scheme.Queue{Packets: q.packets}
		if q.serving != nil {
			state.Waiting = q.bytes - q.serving.Size
		}
		p.half.queue.QueueChanged(p.clock, state)
	}
}

// cut drops everything in the queue and on the wire, and counts it under reason.
func (p *port) cut(reason *int64) {
	// Any other discipline might drop some of them for its own reasons.
	p.setDiscipline(spec.Discipline{Name: spec.FIFO})
	for p.queue.serving != nil {
		p.drop(p.dequeue(), reason)
	}
	p.setDiscipline(p.link.Discipline)
	p.bucket = bucket{paidUntil: p.clock}
	for packet := p.line.release(p.clock); packet != nil; packet = p.line.release(p.clock) {
		p.passOn(packet)
	}
	for packet := p.line.release(units.Never); packet != nil; packet = p.line.release(units.Never) {
		// A damaged packet has been counted already.
		if packet.Damage == 0 {
			p.countDrop(packet, reason)
		}
		p.EndStep(packet, sample.Corrupt, p.clock)
		p.Pool.Put(packet)
	}
	p.line.holdUntil(p.clock)
}
