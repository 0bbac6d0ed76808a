package endhost

import (
	"fairnet/internal/core/node"
	"fairnet/internal/core/sample"
	"fairnet/internal/core/tree"
	"fairnet/wire"
)

// sink is the receiving end of one flow.
type sink struct {
	incarnation wire.Incarnation
	seen        history
	counters    sample.Sink
	interval    sample.Interval
	// listed says that the sink is among the host's movingSinks.
	listed bool
	// stream is nil until a packet of the kernel's TCP has come.
	stream   *stream
	progress progress
}

// deliver counts a forward packet, and answers it if it asks.
func (h *host) deliver(p *node.Packet) (accepted bool) {
	back := h.exits.Port(p.Route.At(int(p.Hop)))
	if back == nil || !p.Route.Sink(int(p.Hop)) {
		return false
	}
	h.ledger.Delivered++
	k, _ := h.sinks.Ensure(p.Flow)
	if k.incarnation != p.Incarnation {
		k.incarnation = p.Incarnation
		k.seen.reset()
	}
	if h.Follows(p) {
		h.BeginStep(p, sample.Answer, h.id, p.At)
	}
	if !k.seen.add(p.Sequence) {
		p.Because("The sink has had this packet already, or it comes too late to tell, so it gets no answer.")
		h.EndStep(p, sample.Ignored, p.At)
		h.Pool.Put(p)
		return true
	}

	if p.Transfer.Present {
		h.receive(k, p)
		p.Outside = p.Outside || !p.Control && !asksWithData(h.Scheme)
	} else if p.Route.Standing(int(p.Hop)) == wire.Member {
		h.count(k, p)
	}

	if !p.Ask {
		h.Pool.Put(p)
		return true
	}
	if p.HasReceipt() {
		p.SetReceipt(k.seen.receipt(p.Sequence))
	}
	p.Type, p.Ask, p.Payload, p.Body = wire.Feedback, false, false, nil
	if p.Size = p.Header.Size(); h.padAnswers && !p.Outside {
		p.Size = max(p.Size, h.Network.FeedbackSize)
	}
	if p.Route.Tree {
		tree.Answer(&p.Header)
	}
	p.Because("The sink turns the packet round as its answer, with the fields as they came.")
	h.EndStep(p, sample.Passed, p.At)
	h.originate(p, back)
	return true
}

// count adds a packet to what a lasting flow has delivered.
func (h *host) count(k *sink, p *node.Packet) {
	if p.Route.Tree {
		k.counters.Switch = h.name
	}
	h.meterSink(k, p)
	if p.Payload && h.outlets[p.Flow] != nil && !h.outlets[p.Flow](p.Body) {
		h.ledger.Delivered--
		h.ledger.Dropped.Kernel++
	} else {
		k.counters.Delivered += p.Size
	}
}

func (h *host) forgetSink(flow wire.FlowID) {
	if k := h.sinks.Get(flow); k != nil && k.stream != nil {
		h.kernel.Forget(flow)
	}
	h.sinks.Delete(flow)
}
