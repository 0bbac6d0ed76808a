package switchd

import (
	"maps"
	"slices"

	"fairnet/internal/core/node"
	"fairnet/internal/core/sample"
	"fairnet/internal/core/tree"
	"fairnet/scheme"
	"fairnet/wire"
)

// The functions of this file record what a port does to the packets that `fairnet explain` follows.

var actions = map[wire.Type]sample.Action{
	wire.Forward: sample.Forward, wire.Feedback: sample.Return, wire.Call: sample.Call, wire.Waiting: sample.Return, wire.Notice: sample.Return,
}

// beginStep notes what the port knows before the scheme sees a packet.
func (p *port) beginStep(packet *node.Packet) {
	at := p.clock
	if packet.Type == wire.Call {
		at = packet.At // A call does not wait for the port's clock, whether that is ahead or behind.
	}
	if p.BeginStep(packet, actions[packet.Type], p.id, at) {
		packet.Step.StateBefore = p.stateFor(packet.Flow)
		packet.Step.StateAfter = packet.Step.StateBefore
	}
}

// noteState notes what it knows afterwards.
func (p *port) noteState(packet *node.Packet) {
	if packet.Step != nil {
		packet.Step.StateAfter, packet.Step.Seen = p.stateFor(packet.Flow), true
	}
}

// stateFor is the scheme's state with the first rows of its table, and the flow's own row wherever it is.
func (p *port) stateFor(flow wire.FlowID) scheme.State {
	state := p.half.state(max(p.flows.Len(), tableRows))
	shown := min(len(state.Table), tableRows)
	own := slices.DeleteFunc(state.Table[shown:], func(row scheme.Row) bool { return row.Flow != flow })
	state.Table, state.Numbers = slices.Concat(state.Table[:shown], own), slices.Clone(state.Numbers)
	return state
}

// copyStep follows a duplicate too.
func (p *port) copyStep(original, duplicate *node.Packet) {
	if original.Step != nil {
		step := *original.Step
		step.Made, step.Copy, step.At, step.Before = true, true, p.clock, sample.FieldsOf(&original.Header)
		step.StateBefore, step.Why, step.Later = step.StateAfter, nil, nil
		duplicate.Step = &step
		duplicate.Because("The link duplicates the packet, and this is the copy.")
	}
}

// noticeStep follows a notice that the port has made.
func (p *port) noticeStep(notice *node.Packet) {
	if p.beginStep(notice); notice.Step != nil {
		notice.Step.Action, notice.Step.Made, notice.Step.Seen = sample.Notify, true, true
		notice.Because("The scheme wants the source to know at once what it has written in a packet, so the port sends a copy of that header straight back, as a notice.")
	}
}

// passStep ends the step of a packet that goes on to the next node.
func (p *port) passStep(packet *node.Packet) {
	fate := sample.Passed
	if packet.Damage != 0 {
		fate = sample.Corrupt
	} else if packet.Route.Tree && packet.Type == wire.Forward {
		tree.NoteCopies(packet, int(packet.Hop))
	}
	p.EndStep(packet, fate, max(packet.At, packet.Step.At))
}

// dropStep counts a followed packet under reason, which points into the meter, and ends its step.
func (p *port) dropStep(packet *node.Packet, reason *int64) {
	before := maps.Collect(p.meter.Dropped.All())
	*reason++
	for name, count := range p.meter.Dropped.All() {
		if count != before[name] {
			p.EndStep(packet, sample.Fate(name), max(p.clock, packet.Step.At))
		}
	}
}
