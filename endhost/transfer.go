package endhost

import (
	"time"

	"fairnet/internal/core/node"
	"fairnet/internal/core/sample"
	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

// transfer is the sending end's count of a flow that finishes. Bytes have no names: the sink says how many
// it has, and whatever is sent again fills any gap.
type transfer struct {
	carrier            *carrier
	size, sent, resent units.Size
	// received and highest are the sink's, from its best answer. What it lacks below highest was lost.
	received, highest units.Size
	// askAt is when to ask again whether the last bytes arrived.
	askAt units.Time
	// tail is the incarnation that sent the last bytes, once it has told the ports that it is over.
	tail *life
	// late is how long the machine held up the first answer, and any sending.
	late  time.Duration
	ended bool

	startedAt units.Time
	// closingUntil keeps the route of a connection of the kernel's TCP for its closing packet.
	closingUntil units.Time
}

// owed is what is neither received nor on its way.
func (t *transfer) owed() units.Size { return t.size - t.received - (t.sent - t.highest) }

// readyAt is the earliest that the transfer has a packet to send.
func (t *transfer) readyAt() units.Time {
	if t.owed() > 0 {
		return 0
	}
	return t.askAt
}

// fill makes a data packet the transfer's next, and reports whether it must ask for an answer. With
// nothing owed the packet is empty. It queues behind the rest, where a probe might overtake them, so its
// answer shows whether they were lost.
func (s *source) fill(p *node.Packet) (ask bool) {
	t := s.transfer
	part := min(s.drawSize(), max(t.owed(), 0))
	if part > 0 {
		t.resent += max(t.sent+part-max(t.size, t.sent), 0)
		p.Size = max(p.Size, part)
		t.sent += p.Size
		p.Transfer.Bytes = t.size
	}
	p.Transfer.Offset = t.sent
	t.askAt = s.clock.Add(max(s.controlInterval(), s.life.roundTrip*5/4))
	return t.owed() <= 0
}

// release gives the transfer's rate back to the ports as soon as it has nothing to send, and not a round
// trip later. A window holds nothing there, and is kept for what may have been lost.
func (s *source) release() {
	if s.transfer.owed() <= 0 && s.life.window == nil {
		s.transfer.tail = s.life
		s.end()
	}
}

// released reports whether the source is only waiting to hear that its transfer is complete.
func (s *source) released() bool { return s.transfer != nil && !s.transfer.ended && s.life == nil }

// askAfterRelease sends an empty packet that the ports' scheme does not see.
func (s *source) askAfterRelease(now units.Time) {
	t := s.transfer
	p := s.newPacket(t.tail, false)
	p.Ask, p.Outside, p.Transfer.Offset = true, true, t.sent
	p.Own()
	if s.host.Follows(p) && s.beginStep(p, sample.Send, s.clock) {
		p.Because("The transfer has sent all of its bytes, and asks whether they have arrived.")
		s.endStep(p, sample.Passed)
	}
	s.host.originate(p, t.tail.firstPort)
	t.askAt = max(s.clock, now.Add(-catchUpLimit)).Add(max(s.controlInterval(), t.tail.roundTrip/2))
}

// asksWithData reports whether a scheme knows what to do with the answer to a data packet. Under any
// other, the answers that only a transfer wants go back outside the scheme.
func asksWithData(descriptor *scheme.Descriptor) bool {
	return descriptor.Signal == scheme.Flagged || descriptor.Signal == scheme.Acknowledged
}

// hearProgress takes the sink's counts from an answer, and ends a transfer that is complete.
func (s *source) hearProgress(p *node.Packet) {
	t, told := s.transfer, p.Transfer
	if t.highest == 0 && t.late == 0 {
		t.late = p.Unforgiven
	}
	if told.Offset > t.sent || told.Offset < t.highest || told.Offset == t.highest && told.Bytes < t.received {
		return
	}
	switch t.received, t.highest = told.Bytes, told.Offset; {
	case t.received >= t.size:
		if s.life != nil {
			s.end()
		}
		s.reportEnd()
	case t.owed() > 0 && s.released():
		s.heard = s.clock
		s.begin(false)
		s.adjust()
	}
}

func (s *source) reportEnd() {
	t, report := s.transfer, &s.host.Report
	if !t.ended {
		if s.life != nil && s.life.connection != nil {
			s.life.connection.read()
		}
		report.Transfers = append(report.Transfers, sample.Transfer{Stage: sample.Ended, Flow: s.counters.Flow, At: s.clock, Bytes: t.resent, Late: t.late})
	}
	t.ended, s.changes = true, nil
	delete(t.carrier.underWay, s.counters.Flow)
}

// progress is the receiving end's count of a transfer.
type progress struct {
	received, highest units.Size
	finished          bool
	// forgetAt is when no more of its packets should come.
	forgetAt units.Time
}

// abandonedAfter is how long a sink waits for a transfer that has gone quiet without saying so.
const abandonedAfter = 10 * time.Minute

// receive counts a transfer's packet, and writes the counts in its header for an answer.
func (h *host) receive(k *sink, p *node.Packet) {
	r := &k.progress
	if p.Transfer.Bytes > 0 {
		if r.received += p.Size; r.received >= p.Transfer.Bytes {
			h.finish(r, p)
		}
	}
	r.highest = max(r.highest, p.Transfer.Offset)
	h.keep(r, p.At, r.finished)
	p.Transfer = wire.Transfer{Present: true, Bytes: r.received, Offset: r.highest}
}

// finish reports the packet that completes a transfer.
func (h *host) finish(r *progress, p *node.Packet) {
	if !r.finished {
		r.finished = true
		h.Report.Transfers = append(h.Report.Transfers, sample.Transfer{Stage: sample.Finished, Flow: p.Flow, At: p.At, Late: p.Unforgiven})
	}
}

// keep puts off forgetting a sink that has just had a packet.
func (h *host) keep(r *progress, now units.Time, over bool) {
	if r.forgetAt = now.Add(abandonedAfter); over {
		r.forgetAt = now.Add(2 * h.Network.FlowTimeout)
	}
	h.sweepAt = min(h.sweepAt, r.forgetAt)
}

// forgetTransfers drops the sinks of transfers that are over.
func (h *host) forgetTransfers(now units.Time) {
	if now < h.sweepAt {
		return
	}
	h.sweepAt = units.Never
	for flow, k := range h.sinks.All() {
		switch at := k.progress.forgetAt; {
		case at == 0:
		case at <= now:
			h.forgetSink(flow)
		default:
			h.sweepAt = min(h.sweepAt, max(at, now.Add(h.Network.FlowTimeout)))
		}
	}
}
