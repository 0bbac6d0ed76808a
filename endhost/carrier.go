package endhost

import (
	"maps"
	"reflect"
	"slices"

	"fairnet/internal/core/config"
	"fairnet/internal/core/inet"
	"fairnet/internal/core/sample"
	"fairnet/internal/schemes/kerneltcp"
	"fairnet/internal/spec"
	"fairnet/units"
	"fairnet/wire"
)

// carrier is a source that sends nothing itself, but starts a source for each of its transfers.
type carrier struct {
	arrivals spec.Arrivals
	underWay map[wire.FlowID]*source
}

const transferNumbers = uint32(wire.Undeclared - wire.FirstTransfer)

// numbering hands out a host's share of the transfers' numbers, over and over.
type numbering struct{ first, step, used uint32 }

func (h *host) nextTransferNumber(flow *spec.Flow) wire.FlowID {
	numbers := transferNumbers
	if kerneltcp.Is(h.algorithmOf(flow).Scheme) {
		numbers = inet.AddressedFlows
	}
	for n := &h.numbering; ; {
		step := max(n.step, 1)
		number := wire.FirstTransfer + wire.FlowID((n.first+n.used%max(numbers/step, 1)*step)%numbers)
		if n.used = (n.used + 1) % max(transferNumbers/step, 1); h.sources.Get(number) == nil {
			return number
		}
	}
}

// carry takes a carrier's new settings, and passes them on to its transfers.
func (s *source) carry(change config.FlowChange) {
	old := s.settings
	if s.settings = change; s.carrier == nil {
		s.carrier = &carrier{underWay: map[wire.FlowID]*source{}}
	}
	switch law := change.Flow.Transfers; {
	case !change.Active || len(change.Route) == 0:
		s.carrier.arrivals.At = units.Never
	case !old.Active || len(old.Route) == 0 || !reflect.DeepEqual(law, old.Flow.Transfers):
		s.carrier.arrivals = law.From(s.host.Network, s.clock)
	}
	change.Flow.Transfers = nil
	// In order, so that a run repeats.
	for _, number := range slices.Sorted(maps.Keys(s.carrier.underWay)) {
		sender := s.carrier.underWay[number]
		sender.changes = append(sender.changes, change)
		s.host.reschedule(sender)
	}
}

func (s *source) startTransfer() {
	h, arrivals := s.host, &s.carrier.arrivals
	number, settings := h.nextTransferNumber(&s.settings.Flow), s.settings
	settings.At, settings.Flow.Transfers = s.clock, nil
	sender, _ := h.sources.Ensure(number)
	sender.init(h, number, s.name)
	h.enlist(sender)
	sender.clock, sender.transfer, s.carrier.underWay[number] = s.clock, &transfer{carrier: s.carrier, size: arrivals.Size, startedAt: s.clock}, sender
	h.Report.Transfers = append(h.Report.Transfers,
		sample.Transfer{Stage: sample.Started, Flow: number, Carrier: s.counters.Flow, At: s.clock, Bytes: arrivals.Size})
	sender.apply(settings)
	sender.adjust()
	h.reschedule(sender)
	arrivals.Next()
}

// retire forgets the source of a transfer that has nothing more to send.
func (h *host) retire(s *source) {
	if s.transfer == nil || !s.transfer.ended || len(s.leaving) > 0 || s.transfer.closingUntil > 0 || h.numbered[s.number] != s {
		return
	}
	h.agenda.Set(s.number, units.Never)
	h.numbered[s.number], h.departures.spare = nil, append(h.departures.spare, s.number)
	h.sources.Delete(s.counters.Flow)
}

// reportUnfinished reports the transfers that were under way when the sources stopped.
func (h *host) reportUnfinished() {
	for _, s := range h.sources.All() {
		if s.transfer != nil {
			s.reportEnd()
		}
	}
}
