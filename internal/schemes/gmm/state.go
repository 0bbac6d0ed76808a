package gmm

import (
	"math"
	"math/rand/v2"

	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

func (p *port) State(rows int) scheme.State {
	// A packet from outside may carry an infinite rate, which no view can show.
	const largest = math.MaxFloat64
	state := scheme.State{
		Advertised: p.advertised, Known: p.entries.Len(), Marked: p.marked.Len(),
		Numbers: []scheme.Number{
			{Name: "marked_bps", Value: float64(p.marked.Load())},
			{Name: "unmarked_minimum_bps", Value: float64(min(p.unmarked.Load(), largest))},
		},
	}
	for flow, entry := range p.entries.All() {
		if len(state.Table) >= rows {
			break
		}
		state.Table = append(state.Table,
			scheme.Row{Flow: flow, Recorded: min(entry.recorded, largest), Marked: p.marked.Has(&entry.item)})
	}
	return state
}

func (p *port) Scramble(random *rand.Rand, flows []wire.FlowID) {
	for _, flow := range flows {
		if entry, added := p.entries.Ensure(flow); added {
			entry.weight = 1
		}
	}
	for _, entry := range p.entries.All() {
		// Most rates are small, or settling would clear every mark at once.
		entry.recorded = 2 * p.capacity * units.Rate(random.Float64()*random.Float64()*random.Float64())
		entry.minimum = entry.recorded * units.Rate(random.Float64())
		p.file(entry, random.IntN(4) > 0)
	}
	p.settle()
}
