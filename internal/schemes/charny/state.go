package charny

import (
	"math/rand/v2"

	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

func (p *port) State(rows int) scheme.State {
	state := scheme.State{
		Advertised: p.advertised, Known: p.entries.Len(), Marked: p.marked.Len(),
		Numbers: []scheme.Number{
			{Name: "marked_bps", Value: float64(p.marked.Load())},
			{Name: "unmarked_weight", Value: p.unmarked.Weight()},
		},
	}
	for flow, entry := range p.entries.All() {
		if len(state.Table) >= rows {
			break
		}
		state.Table = append(state.Table,
			scheme.Row{Flow: flow, Recorded: entry.Rate(), Marked: p.marked.Has(entry), Feedback: entry.Data.feedback})
	}
	return state
}

func (p *port) Scramble(random *rand.Rand, flows []wire.FlowID) {
	for _, flow := range flows {
		if entry, added := p.entries.Ensure(flow); added {
			entry.Data.weight = 1
		}
	}
	for _, entry := range p.entries.All() {
		set, weight := &p.unmarked, entry.Data.weight
		if p.keepsMarks() && random.IntN(4) > 0 {
			set = &p.marked
		}
		if entry.Data.feedback = random.IntN(2) == 0; entry.Data.feedback {
			weight *= p.network.FeedbackShare(0)
		}
		// Most stamps are small, or settling would clear every mark at once.
		set.Put(entry, 2*p.capacity*units.Rate(random.Float64()*random.Float64()*random.Float64()/entry.Data.weight), weight)
	}
	p.settle()
}
