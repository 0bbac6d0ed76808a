package gafni

import (
	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

type entry struct {
	recorded units.Rate
	// unused is the part of recorded that a tree may not be granted, because another branch grants less.
	unused units.Rate
	weight float64
	// round is the last one recorded, if answered.
	round    wire.Sequence
	answered bool
	// flaggedIn is one more than the sweep in which the flow was last flagged.
	flaggedIn int
}

// ledger is a port's table, with its sums kept up to date.
type ledger struct {
	flows  scheme.Table[entry]
	total  units.Rate // F
	unused units.Rate
	weight float64
	// edits counts the changes since the sums were last made afresh.
	edits int
	// The paper's flags are all cleared at once, by starting a new sweep.
	sweep, flagged int
}

func (l *ledger) enter(flow *entry, rate units.Rate, weight float64) {
	l.total = max(l.total+(rate-flow.recorded), 0)
	l.weight = max(l.weight+(weight-flow.weight), 0)
	// Rounding piles up slowly, except when the sum loses a weight that dwarfed the rest.
	dwarfed := flow.weight > 1e6*l.weight
	flow.recorded, flow.weight = rate, weight
	l.setUnused(flow, min(flow.unused, rate))
	if l.edits++; l.edits > l.flows.Len() || dwarfed {
		l.sum()
	}
}

func (l *ledger) setUnused(flow *entry, unused units.Rate) {
	l.unused, flow.unused = max(l.unused+(unused-flow.unused), 0), unused
}

func (l *ledger) sum() {
	l.total, l.unused, l.weight, l.edits = 0, 0, 0, 0
	for _, flow := range l.flows.All() {
		l.total += flow.recorded
		l.unused += flow.unused
		l.weight += flow.weight
	}
}

func (l *ledger) remove(id wire.FlowID) {
	flow := l.flows.Delete(id)
	if flow == nil {
		return
	}
	if l.isFlagged(flow) {
		l.flagged--
	}
	l.enter(flow, 0, 0)
	l.clearFlagsIfAllSet()
}

func (l *ledger) shrinkTo(capacity units.Rate) {
	if l.total <= capacity {
		return
	}
	for _, flow := range l.flows.All() {
		flow.recorded *= capacity / l.total
		flow.unused *= capacity / l.total
	}
	l.sum()
}

func (l *ledger) isFlagged(flow *entry) bool { return flow.flaggedIn > l.sweep }

func (l *ledger) flag(flow *entry) {
	if !l.isFlagged(flow) {
		flow.flaggedIn = l.sweep + 1
		l.flagged++
		l.clearFlagsIfAllSet()
	}
}

func (l *ledger) clearFlagsIfAllSet() {
	if l.flagged >= l.flows.Len() {
		l.sweep, l.flagged = l.sweep+1, 0
	}
}
