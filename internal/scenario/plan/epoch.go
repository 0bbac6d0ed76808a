package plan

import (
	"slices"
	"time"

	"fairnet/internal/core/sample"
	"fairnet/internal/spec"
	"fairnet/result"
	"fairnet/scheme"
	"fairnet/topology"
	"fairnet/units"
	"fairnet/wire"
)

// Epoch is the network between two changes, with its optimal rates. It is never written to once made.
type Epoch struct {
	// End is Never in a lab with no further event.
	Start, End units.Time
	Changes    []string
	// Flows holds the active ones, in the scenario's order. Ports holds all.
	Flows []Share
	Ports []PortLoad
	// Carriers holds the active ones. One that is no longer here has abandoned its transfers.
	Carriers []Carrier
	// Network has the seed from which voice flows draw their turns.
	Network spec.Network
	// Varying epochs have voice traffic or a trace, and their optimum is a time average.
	Varying bool
	// HasTunnels says that some flows may send less than their share.
	HasTunnels bool
	// Bounded says that nothing in the epoch voids a paper's bound.
	Bounded bool
	Shape   scheme.Shape
	// SolvedTo is the end of the time that the optimum is an average over.
	SolvedTo units.Time
	// Beat is when counters are sampled.
	Beat sample.Beat
	// Altered holds the flows that changed as the epoch opened, or all of them in the first.
	Altered  []FlowStatus
	Switches []topology.SwitchState
	// stranded names the flows whose detour is too long, if there are any.
	stranded string
}

// FlowStatus is a flow, whether it is sending or not.
type FlowStatus struct {
	ID              topology.FlowID
	Number          wire.FlowID
	Name            string
	Path            []topology.PortID
	Branches        []topology.Branch
	Algorithm       spec.Algorithm
	Active, Removed bool
	Carrier         bool
}

// Share is one flow's optimum.
type Share struct {
	// ID is the flow's index in the epoch's state, which a later flow may take. Number is its own.
	ID       topology.FlowID
	Number   wire.FlowID
	Name     string
	From, To topology.SwitchID
	// Path has the ports that the flow loads. For a tree they make no one path, and Legs gives those that do.
	Path []topology.PortID
	// Tree is nil for a flow with one sink.
	Tree      *Tree
	Algorithm *Algorithm
	Optimal   units.Rate
	// Unstepped is what Optimal would be without the objective's Step, if it has one.
	Unstepped units.Rate
	LimitedBy result.Limit
	// Bottleneck is -1 if no port holds the flow.
	Bottleneck topology.PortID
	// Tunnel flows carry what programs give them, which may be less than their share.
	Tunnel bool
	// LeftOut is set on a leg that is cut off while the rest of its tree goes on.
	LeftOut bool
	// Poisson flows space their packets at random.
	Poisson bool
	// ControlInterval is the flow's own, or 0.
	ControlInterval time.Duration
	// RoundTrip is that of a data packet that meets no queue, and Packet about the largest that the flow sends.
	RoundTrip time.Duration
	Packet    units.Size
	// Demand and Voice are the flow's own, or those of each of a carrier's transfers.
	Demand spec.Demand
	Voice  spec.Voice

	// unchecked is about the flow's rate if it heeds no feedback, and cheat its key of that name.
	unchecked units.Rate
	cheat     float64
	// curve is nil unless the epoch is varying.
	curve *curve
	// silent is what a talker sends in its pauses: its control packets.
	silent units.Rate
	// probes is the part of its rate that is control packets. It is only worked out where faults tell them from data.
	probes units.Fraction
}

// PortLoad is one port at the optimum.
type PortLoad struct {
	Link spec.Link
	// Down ports are switched off, or lead from or to a switch that is not running.
	Down bool
	Load units.Rate

	// period is the longest of the scheme's timers here, or 0.
	period time.Duration
}

func (e *Epoch) somePort(has func(*spec.Link) bool) bool {
	for id := range e.Ports {
		if has(&e.Ports[id].Link) {
			return true
		}
	}
	return false
}

// Capacity is the port's mean capacity between two times.
func (p *PortLoad) Capacity(from, to units.Time) units.Rate {
	if p.Link.Trace != nil && from < to {
		return p.Link.Trace.Mean(from, to)
	}
	return p.Link.Capacity
}

// Delay is the port's mean delay between two times.
func (p *PortLoad) Delay(from, to units.Time) time.Duration {
	if p.Link.DelayTrace != nil && from < to {
		return p.Link.DelayTrace.Mean(from, to)
	}
	return p.Link.Delay
}

// Loss is the port's mean chance of loss between two times.
func (p *PortLoad) Loss(from, to units.Time) units.Fraction {
	if p.Link.LossTrace != nil && from < to {
		return p.Link.LossTrace.Mean(from, to)
	}
	return p.Link.Loss.Chance
}

// horizon is how far ahead an epoch with no end is averaged.
const horizon = time.Minute

// layOut makes an epoch, which lacks its optimum until solve has run.
func (p *Plan) layOut(state *topology.State, active []topology.FlowID, start, end units.Time) (epoch *Epoch, solve func()) {
	epoch = &Epoch{Start: start, End: end, Bounded: true, Ports: make([]PortLoad, len(state.Ports)), Switches: slices.Clone(state.Switches)}
	epoch.Network = p.Scenario.Network
	for id := range state.Ports {
		port := &state.Ports[id]
		running := state.Switches[port.From] == topology.Running && state.Switches[port.To] == topology.Running
		epoch.Ports[id] = PortLoad{Link: port.Link, Down: port.Link.Down || !running}
		// A flow that went round a break has left entries beyond it, which only time out.
		epoch.Bounded = epoch.Bounded && !epoch.Ports[id].Down
	}
	carriers, sinks := countCarriers(state, active), 0
	epoch.Flows, epoch.Carriers = make([]Share, 0, len(active)-carriers), slices.Grow(epoch.Carriers, carriers)
	for _, id := range active {
		flow := &state.Flows[id]
		share := Share{
			ID: id, Number: wire.FlowID(state.Number(id)), Name: flow.Name, From: flow.From, To: flow.To, Path: flow.Path,
			Algorithm: p.AlgorithmOf(&flow.Settings), Bottleneck: -1, Tunnel: flow.Settings.Tunnel, Poisson: flow.Settings.Pacing == spec.PoissonPacing,
			RoundTrip: p.roundTrip(state, flow.Path), Packet: flow.Settings.Sizes.Large(p.Scenario.Network.PacketSize),
		}
		if flow.IsTree() {
			p.growTree(&share, state, flow)
			epoch.Bounded, sinks = false, sinks+len(flow.Branches)
		}
		if share.unchecked, share.cheat = flow.Settings.Peak, flow.Settings.Cheat; !share.unchecked.Finite() {
			for port := range firstPorts(state, flow) {
				share.unchecked = min(share.unchecked, state.Ports[port].Link.Capacity)
			}
		}
		if state.Broken(share.ID) {
			share.LimitedBy, epoch.Bounded = result.ByBreak, false
		}
		share.Demand, share.Voice = flow.Settings.Demand, flow.Settings.Voice
		share.ControlInterval = flow.Settings.ControlInterval
		if transfers := flow.Settings.Transfers; transfers != nil {
			if delivers(state, flow.Path) {
				share.LimitedBy = ""
			}
			epoch.Carriers, epoch.Bounded = append(epoch.Carriers, Carrier{share, transfers}), false
			continue
		}
		epoch.Flows = append(epoch.Flows, share)
		epoch.HasTunnels = epoch.HasTunnels || share.Tunnel
		epoch.Varying = epoch.Varying || flow.Settings.Voice.Talk > 0
		epoch.Bounded = epoch.Bounded && flow.Settings.Cheat == 1 && flow.Settings.Algorithm == "" && !share.Poisson
		for _, port := range share.Path {
			out, back := &state.Ports[port].Link, &state.Ports[port.Reverse()].Link
			epoch.Varying = epoch.Varying || out.Traced() || back.Traced()
			epoch.Bounded = epoch.Bounded && !out.Harms(spec.Data) && !out.Harms(spec.Probe) && !back.Harms(spec.Answer)
		}
	}
	epoch.Bounded = epoch.Bounded && !epoch.Varying
	if end == units.Never {
		end = start.Add(horizon)
	}
	epoch.SolvedTo, epoch.Beat = end, beat(start, len(epoch.Flows)+sinks, len(state.Ports))
	p.judgeYielding(epoch)
	p.notePeriods(epoch)
	optimize := p.pose(epoch, state)
	return epoch, func() {
		optimize()
		p.noteProbes(epoch)
	}
}

// beat samples every 10 ms, or less often where that would be very many samples.
func beat(start units.Time, flows, ports int) sample.Beat {
	const perSeries = 25 * time.Microsecond
	every := max(FinestBeat, time.Duration(flows+ports)*perSeries)
	return sample.Beat{From: start, Every: (every + FinestBeat - 1).Truncate(FinestBeat)}
}

// FinestBeat is the time between samples in all but large networks.
const FinestBeat = 10 * time.Millisecond

// Bound is the paper's limit on an epoch's time to settle, in loops of the given length.
func (p *Plan) Bound(epoch *Epoch, loop time.Duration) *float64 {
	if !epoch.Bounded || p.Scheme.Bound == nil || len(epoch.Flows) == 0 {
		return nil
	}
	shape := epoch.Shape
	shape.Loop = loop
	if loops, applies := p.Scheme.Bound(p.Values, shape); applies {
		return &loops
	}
	return nil
}
