// Package endhost owns a host: paced sources around the scheme's source half, and sinks that count
// and answer. Main runs hosts as a daemon.
package endhost

import (
	"slices"

	"fairnet/internal/core/config"
	"fairnet/internal/core/node"
	"fairnet/internal/core/sample"
	"fairnet/internal/schemes/registry"
	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

// host is every source and sink at one switch.
type host struct {
	*node.Shared
	id int32
	// name is that of the host's switch.
	name  string
	exits node.Exits
	root  root

	sources scheme.Table[source]
	// agenda knows the sources by their place in numbered.
	agenda   node.Agenda
	numbered []*source
	sinks    scheme.Table[sink]
	// movingSources and movingSinks list those whose counters have yet to be sampled.
	movingSources []*source
	movingSinks   []*sink
	departures    departures
	// end is when the sources stop, and wound says that their transfers have been reported since.
	end       units.Time
	wound     bool
	numbering numbering
	// sweepAt is when the sink of a transfer may next be forgotten.
	sweepAt units.Time
	// padAnswers makes answers feedback_size long.
	padAnswers bool
	// zeros is a blank for the scheme's own fields.
	zeros []byte
	// outlets take the IP packets that tunnels deliver.
	outlets map[wire.FlowID]node.Outlet
	// backlogged counts the IP packets that wait at all of the sources.
	backlogged int64
	ip         gateway
	kernel     kernel

	ledger sample.Ledger
}

// NewHost builds the core of a host, for this module's loops to drive.
//
// Deprecated: Its arguments have types that other modules cannot name. Use fairnet.Run or fairnet.Main.
func NewHost(shared *node.Shared, c *config.Host, dial node.Dial) node.Core {
	h := &host{
		Shared: shared, id: c.ID, name: c.Switch, exits: node.NewExits(shared.Directory[c.Switch], dial),
		ip:  gateway{ways: map[int32]*way{}},
		end: units.Never, padAnswers: registry.Objective(shared.Scheme, shared.Values).Counts != scheme.DataOnly,
	}
	h.root = h.newRoot()
	h.Update(config.Update{Hosts: []config.Host{*c}})
	return h
}

func (h *host) Receive(p *node.Packet) bool {
	if p.Type == wire.Call || !h.Fits(&p.Header) {
		return false
	}
	if p.IP && p.Flow&wire.Undeclared != 0 {
		return h.receiveIP(p)
	}
	if p.Flow < h.departures.forgotten && h.sources.Get(p.Flow) == nil && h.sinks.Get(p.Flow) == nil {
		h.ledger.Delivered++
		h.Pool.Put(p)
		return true
	}
	if p.IP {
		return h.receiveSegment(p)
	}
	if p.Type == wire.Forward {
		return h.deliver(p)
	}
	s := h.sources.Get(p.Flow)
	// The answers to a transfer may outlast it.
	if s == nil && !p.Transfer.Present {
		return false
	}
	h.ledger.Delivered++
	if s != nil && p.At < h.end {
		// What was due before the answer came goes at the old rate.
		for budget := stepBudget; s.wake < p.At && budget > 0; budget-- {
			s.step(p.At)
		}
		if h.Follows(p) {
			s.beginStep(p, sample.Hear, max(p.At, s.clock))
		}
		s.endStep(p, s.hearAll(p))
		h.reschedule(s)
	} else if h.Follows(p) && h.BeginStep(p, sample.Hear, h.id, p.At) {
		p.Because("The source has stopped, so the answer changes nothing.")
		h.EndStep(p, sample.Ignored, p.At)
	}
	h.Pool.Put(p)
	return true
}

// stepBudget is how many packets a host sends before it lets its loop read again.
const stepBudget = 4096

func (h *host) Advance(now units.Time) {
	for budget := stepBudget; budget > 0 && h.Deadline() <= now; budget-- {
		number, _ := h.agenda.First()
		s := h.numbered[number]
		s.step(now)
		h.agenda.Set(number, s.dueAt())
		h.retire(s)
	}
}

func (h *host) Deadline() units.Time {
	if _, wake := h.agenda.First(); wake < h.end {
		return wake
	}
	return units.Never
}

func (h *host) reschedule(s *source) {
	s.plan()
	h.agenda.Set(s.number, s.dueAt())
	h.retire(s)
}

func (h *host) Update(update config.Update) {
	for _, c := range update.Hosts {
		if c.ID != h.id {
			continue
		}
		for _, route := range c.Routes {
			h.learn(route)
		}
		if c.TransferStep > 0 {
			h.numbering.first, h.numbering.step = c.FirstTransfer, c.TransferStep
		}
		for _, fresh := range c.Sources {
			s, added := h.sources.Ensure(fresh.ID)
			if added {
				s.init(h, fresh.ID, fresh.Name)
				h.enlist(s)
			}
			s.changes = config.MergeChanges(s.changes, fresh.Changes)
			h.reschedule(s)
			if at := config.RemovedAt(fresh.Changes); at > 0 {
				h.depart(fresh.ID, at)
			}
		}
		for _, fresh := range c.Sinks {
			if h.sinks.Ensure(fresh.ID); fresh.RemovedAt > 0 {
				h.depart(fresh.ID, fresh.RemovedAt)
			}
		}
	}
}

func (h *host) Halt(at units.Time) { h.end = min(h.end, at) }

// Discard has nothing to do: Ledger already counts what the host holds as unfinished.
func (h *host) Discard() {}

// Ledger counts what waits in a tunnel's backlog as unfinished, since a halted source sends no more.
func (h *host) Ledger() sample.Ledger {
	ledger := h.ledger
	ledger.Originated += h.backlogged
	ledger.Dropped.Unfinished += h.backlogged + int64(h.ip.held)
	return ledger
}

func (h *host) Collect(upTo units.Time) (more bool) {
	if h.forgetTransfers(upTo); upTo >= h.end && !h.wound {
		h.wound = true
		h.reportUnfinished()
	}
	h.movingSources = slices.DeleteFunc(h.movingSources, func(s *source) bool {
		if s.interval.Ended(upTo) {
			s.takeSample()
		}
		s.listed = s.interval.Open
		return !s.listed
	})
	h.movingSinks = slices.DeleteFunc(h.movingSinks, func(k *sink) bool {
		if k.interval.Ended(upTo) {
			h.takeSample(k)
		}
		k.listed = k.interval.Open
		return !k.listed
	})
	return len(h.movingSources)+len(h.movingSinks) > 0
}

// originate sends a packet that this host has made.
func (h *host) originate(p *node.Packet, to node.Peer) {
	h.ledger.Originated++
	if p.Control || p.Type != wire.Forward {
		h.ledger.ControlBytes += p.Size
	} else {
		h.ledger.DataBytes += p.Size
	}
	to.Send(p)
}
