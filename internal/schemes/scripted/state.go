package scripted

import (
	"math"
	"math/rand/v2"

	"go.starlark.net/starlark"

	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

// A sample shows at most mostNumbers, from among the first mostKeys of port.state.
const mostNumbers, mostKeys = 16, 64

// State takes time for each flow even without rows, since only the script knows when it changes a mark.
func (p *port) State(rows int) scheme.State {
	state := scheme.State{Advertised: p.advertised, Known: p.flows.Len(), Numbers: p.numbers()}
	if !p.advertised.Finite() {
		state.Advertised = p.capacity
	}
	for key, entry := range p.flows.Entries() {
		row := rowOf(entry)
		if row.Marked {
			state.Marked++
		}
		if len(state.Table) < rows && starlark.AsInt(key, (*uint32)(&row.Flow)) == nil {
			state.Table = append(state.Table, row)
		}
	}
	return state
}

func (p *port) numbers() (numbers []scheme.Number) {
	if p.state == nil {
		return nil
	}
	keys := 0
	for key, value := range p.state.Entries() {
		if keys++; keys > mostKeys || len(numbers) == mostNumbers {
			break
		}
		name, _ := starlark.AsString(key)
		if number, ok := numberOrTruth(value); ok && finite(number) && isName(name) {
			numbers = append(numbers, scheme.Number{Name: name, Value: number})
		}
	}
	return numbers
}

func finite(number float64) bool { return !math.IsNaN(number) && !math.IsInf(number, 0) }

// rowOf reads an entry of port.flows: its rate is its first number, and its mark its first True or False.
func rowOf(entry starlark.Value) (row scheme.Row) {
	var rate, mark starlark.Value
	look := func(value starlark.Value) bool {
		switch value.(type) {
		case starlark.Float, starlark.Int:
			if rate == nil {
				rate = value
			}
		case starlark.Bool:
			if mark == nil {
				mark = value
			}
		}
		return rate == nil || mark == nil
	}
	look(entry)
	eachPart(entry, look)
	if number, ok := starlark.AsFloat(rate); ok && finite(number) && number > 0 {
		row.Recorded = units.Rate(number)
	}
	row.Marked = mark == starlark.True
	return row
}

// Scramble keeps the shape of what the script has stored, which it may rely on, and spoils the floats and
// truths in it. An entry for another flow is a spoilt copy of one that is there.
func (p *port) Scramble(random *rand.Rand, flows []wire.FlowID) {
	p.advertised, p.advertises = 2*p.capacity*units.Rate(random.Float64()), true
	if known := p.flows.Items(); len(known) > 0 {
		for _, flow := range flows {
			key := starlark.MakeInt64(int64(flow))
			if _, found, _ := p.flows.Get(key); !found {
				_ = p.flows.SetKey(key, known[random.IntN(len(known))][1]) // The dict is neither frozen nor in a loop.
			}
		}
	}
	p.flows, p.state = spoil(p.flows, random, 0).(*starlark.Dict), spoil(p.stateDict(), random, 0).(*starlark.Dict)
}

// spoil copies a value, three levels deep, with each float from 0 to twice what it was.
func spoil(value starlark.Value, random *rand.Rand, depth int) starlark.Value {
	if depth > 3 {
		return value
	}
	parts := func() (spoilt []starlark.Value) {
		eachPart(value, func(part starlark.Value) bool {
			spoilt = append(spoilt, spoil(part, random, depth+1))
			return true
		})
		return spoilt
	}
	switch value := value.(type) {
	case starlark.Float:
		return value * starlark.Float(2*(1-random.Float64()))
	case starlark.Bool:
		return starlark.Bool(random.IntN(2) == 0)
	case starlark.Tuple:
		return starlark.Tuple(parts())
	case *starlark.List:
		return starlark.NewList(parts())
	case *starlark.Dict:
		spoilt := starlark.NewDict(value.Len())
		for key, entry := range value.Entries() {
			_ = spoilt.SetKey(key, spoil(entry, random, depth+1)) // The key has been in a dict.
		}
		return spoilt
	}
	return value
}
