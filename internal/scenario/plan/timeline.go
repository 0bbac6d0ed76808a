package plan

import (
	"iter"
	"slices"
	"sync"

	"fairnet/topology"
	"fairnet/units"
	"fairnet/wire"
)

// Timeline walks through a plan's epochs, and takes live changes on the way.
type Timeline struct {
	plan *Plan
	// State is the network in the latest epoch. Do not change it.
	State   *topology.State
	pending []topology.Event
	end     units.Time
	// latest is the epoch that State is in, and active lists its flows in order.
	latest *Epoch
	active []topology.FlowID
	// solved holds the epochs to come, as far as the plan has solved them already.
	solved []*Epoch
}

// Timeline starts before the first epoch. An endless one ignores the scenario's duration.
func (p *Plan) Timeline(endless bool) *Timeline { return p.timelineOf(p.initial.Clone(), endless) }

func (p *Plan) timelineOf(state *topology.State, endless bool) *Timeline {
	t := &Timeline{plan: p, State: state, pending: p.Scenario.Events, end: units.Never, solved: p.solved}
	if !endless {
		t.end = units.Time(p.Scenario.Duration)
		t.pending = t.pending[:firstAfter(t.pending, t.end-1)]
	}
	return t
}

// Epochs yields every epoch of a run. While one is being solved, the next is routed.
func (p *Plan) Epochs() iter.Seq[*Epoch] {
	return func(yield func(*Epoch) bool) {
		var solving sync.WaitGroup
		defer solving.Wait()
		var previous *Epoch
		state := p.initial
		if len(p.Scenario.Events) > 0 {
			state = state.Clone() // A copy is a fifth of a large plan's memory, and only events need one.
		}
		for t := p.timelineOf(state, false); t.NextAt() < units.Never; {
			epoch, solve := t.advance()
			solving.Wait()
			solving.Go(solve)
			if previous != nil && !yield(previous) {
				return
			}
			previous = epoch
		}
		solving.Wait()
		yield(previous)
	}
}

// End is when the run ends, or Never.
func (t *Timeline) End() units.Time { return t.end }

// NextAt is when the next epoch starts, or Never.
func (t *Timeline) NextAt() units.Time {
	switch {
	case t.latest == nil:
		return 0
	case len(t.pending) == 0:
		return units.Never
	default:
		return t.pending[0].At
	}
}

// Next opens the epoch that starts at NextAt.
func (t *Timeline) Next() *Epoch {
	epoch, solve := t.advance()
	solve()
	return epoch
}

// advance is Next, but leaves the optimum to solve.
func (t *Timeline) advance() (epoch *Epoch, solve func()) {
	start := t.NextAt()
	count := firstAfter(t.pending, start)
	events := t.pending[:count]
	t.pending = t.pending[count:]
	var changed topology.Changed
	if len(events) > 0 {
		changed = t.State.Apply(events...)
	}
	if t.latest == nil {
		changed.Flows = allFlows(t.State)
	}
	t.active = followActive(t.active, t.State, changed.Flows)
	end := t.end
	if len(t.pending) > 0 {
		end = t.pending[0].At
	}
	if len(t.solved) > 0 && t.solved[0].End == end {
		t.latest, t.solved = t.solved[0], t.solved[1:]
		return t.latest, func() {}
	}
	epoch, solve = t.plan.layOut(t.State, t.active, start, end)
	epoch.Changes = describe(events)
	if epoch.stranded = describeStranded(t.State); epoch.stranded != "" {
		epoch.Changes = append(epoch.Changes, epoch.stranded)
	}
	epoch.Bounded = epoch.Bounded && len(changed.Scrambled) == 0
	epoch.Altered = slices.Grow(epoch.Altered, len(changed.Flows))
	for _, id := range changed.Flows {
		flow := &t.State.Flows[id]
		epoch.Altered = append(epoch.Altered, FlowStatus{
			ID: id, Number: wire.FlowID(t.State.Number(id)), Name: flow.Name, Path: flow.Path, Branches: flow.Branches, Active: flow.Active, Removed: flow.Removed,
			Algorithm: flow.Settings.Algorithm, Carrier: flow.Settings.Transfers != nil,
		})
	}
	t.latest, t.solved = epoch, nil
	return epoch, solve
}

func allFlows(state *topology.State) []topology.FlowID {
	ids := make([]topology.FlowID, len(state.Flows))
	for id := range ids {
		ids[id] = topology.FlowID(id)
	}
	return ids
}

// followActive merges the flows that changed into the ordered list of active ones.
func followActive(active []topology.FlowID, state *topology.State, changed []topology.FlowID) []topology.FlowID {
	merged := make([]topology.FlowID, 0, len(active)+len(changed))
	for _, id := range changed {
		before, found := slices.BinarySearch(active, id)
		if merged, active = append(merged, active[:before]...), active[before:]; found {
			active = active[1:]
		}
		if state.Flows[id].Active {
			merged = append(merged, id)
		}
	}
	return append(merged, active...)
}

// Ending is the latest epoch as it is if it ends at the given time. A live change or a stop may cut
// it short, and the optimum of a varying epoch is an average over its length.
func (t *Timeline) Ending(end units.Time) *Epoch {
	if t.latest.End == end {
		return t.latest
	}
	epoch := *t.latest
	if epoch.End = max(end, epoch.Start); epoch.Varying && end > epoch.Start {
		again := t.Over(epoch.Start, end)
		epoch.Flows, epoch.Ports, epoch.SolvedTo = again.Flows, again.Ports, end
	}
	return &epoch
}

// Latest is the epoch that Next last opened.
func (t *Timeline) Latest() *Epoch { return t.latest }

// Over solves the latest epoch's network over another stretch of time, for a varying epoch that has
// no end yet.
func (t *Timeline) Over(from, to units.Time) *Epoch {
	epoch, solve := t.plan.layOut(t.State, t.active, from, to)
	solve()
	return epoch
}

// StateAt is a copy of the network as it will be after the events up to at.
func (t *Timeline) StateAt(at units.Time) *topology.State {
	state := t.State.Clone()
	for instant := range instants(t.pending[:firstAfter(t.pending, at)]) {
		state.Apply(instant...)
	}
	return state
}

// Insert adds a live change, unless the scheme cannot take it now or at a later event.
func (t *Timeline) Insert(event topology.Event) error {
	events := slices.Insert(slices.Clone(t.pending), firstAfter(t.pending, event.At), event)
	facts, problems := t.plan.check(t.State, events, false)
	if checkParameters := t.plan.Scheme.CheckParameters; checkParameters != nil {
		if err := checkParameters(t.plan.Values.Clone(), facts); err != nil {
			problems = append(problems, topology.Problem{Place: event.Place, Message: err.Error()})
		}
	}
	if len(problems) > 0 {
		return problems
	}
	t.pending, t.solved = events, nil
	return nil
}

func firstAfter(events []topology.Event, at units.Time) int {
	index, _ := slices.BinarySearchFunc(events, at, func(event topology.Event, at units.Time) int {
		if event.At <= at {
			return -1
		}
		return 1
	})
	return index
}

// instants groups events that happen at the same time.
func instants(events []topology.Event) iter.Seq[[]topology.Event] {
	return func(yield func([]topology.Event) bool) {
		for len(events) > 0 {
			count := firstAfter(events, events[0].At)
			if !yield(events[:count]) {
				return
			}
			events = events[count:]
		}
	}
}

func describe(events []topology.Event) (texts []string) {
	const most = 8
	for i, event := range events {
		if i == most {
			return append(texts, "and more")
		}
		texts = append(texts, event.Text)
	}
	return texts
}
