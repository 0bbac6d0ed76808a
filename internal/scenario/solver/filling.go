package solver

import (
	"cmp"
	"math"
	"slices"

	"fairnet/result"
	"fairnet/units"
)

type phase uint8

const (
	atMinimum phase = iota
	rising
	frozen
)

// turn is a level at which a flow changes course by itself: into the phase next.
type turn struct {
	level float64
	flow  int32
	next  phase
}

// filling is the state of a network as the level rises.
type filling struct {
	flows  []Flow
	phases []phase
	shares []Share
	ports  []port
	open   openPorts
	turns  []turn
	level  float64
	step   units.Rate
	// due holds the ports that close together.
	due    []int32
	levels distinct
	// unfrozen counts the flows that a port may still hold.
	unfrozen int
}

func newFilling(problem Problem, step units.Rate) *filling {
	f := &filling{
		flows: problem.Flows, phases: make([]phase, len(problem.Flows)),
		shares: make([]Share, len(problem.Flows)), ports: make([]port, len(problem.Ports)), unfrozen: len(problem.Flows),
		step: step,
	}
	f.levels.add(0)
	f.reserve()
	for i := range f.flows {
		f.admit(int32(i))
	}
	slices.SortFunc(f.turns, func(a, b turn) int {
		if a.level != b.level {
			return cmp.Compare(a.level, b.level)
		}
		return cmp.Or(cmp.Compare(a.next, b.next), cmp.Compare(a.flow, b.flow))
	})
	f.open = openPorts{heap: make([]closing, 0, len(f.ports)), places: make([]int32, len(f.ports))}
	for i := range f.ports {
		if p := &f.ports[i]; len(p.flows) > 0 {
			p.Port = problem.Ports[i]
			f.open.push(closing{f.closingLevel(p), int32(i)})
		}
	}
	return f
}

// reserve sizes the lists ahead, as growing them would double the memory of a large network.
func (f *filling) reserve() {
	counts, loads, turns := make([]int, len(f.ports)), 0, 0
	for i := range f.flows {
		for port := range f.flows[i].loads {
			counts[port]++
			loads++
		}
		if f.flows[i].floor() > 0 {
			turns++
		}
		if f.flows[i].Peak.Finite() {
			turns++
		}
	}
	arena := make([]int32, loads)
	for i, count := range counts {
		f.ports[i].flows, arena = arena[:0:count], arena[count:]
	}
	f.turns = make([]turn, 0, turns)
}

func (f *filling) admit(index int32) {
	flow := &f.flows[index]
	if flow.Weight > 0 {
		if flow.floor() > 0 {
			f.turns = append(f.turns, turn{float64(flow.floor()) / flow.Weight, index, rising})
		} else {
			f.phases[index] = rising
		}
		if flow.Peak.Finite() {
			f.turns = append(f.turns, turn{float64(flow.Peak) / flow.Weight, index, frozen})
		}
	}
	for at, part := range flow.loads {
		p := &f.ports[at]
		p.flows = append(p.flows, index)
		p.enter(flow, f.phases[index], part)
	}
}

func (f *filling) run() {
	for _, turn := range f.turns {
		if f.step > 0 {
			// A port cannot know that a flow at its peak will not take another step.
			f.closeBelow(math.Nextafter(turn.level*(1+tie), math.Inf(1)))
		} else {
			f.closeBelow(turn.level * (1 - tie))
		}
		if f.phases[turn.flow] == frozen {
			continue
		}
		f.level = max(f.level, turn.level)
		f.levels.add(f.level)
		if turn.next == rising {
			f.rise(turn.flow)
		} else {
			f.freeze(turn.flow, Share{f.flows[turn.flow].Peak, result.ByPeak, NoPort})
		}
	}
	f.closeBelow(math.Inf(1))
	// What is left has no weight, or neither a port nor a peak.
	for i, phase := range f.phases {
		switch flow := &f.flows[i]; phase {
		case atMinimum:
			f.freeze(int32(i), flow.shareAt(0, NoPort))
		case rising:
			f.shares[i] = Share{flow.Peak, result.ByPeak, NoPort}
		}
	}
}

// closeBelow closes, in order, the ports that close below limit.
func (f *filling) closeBelow(limit float64) {
	for f.unfrozen > 0 && len(f.open.heap) > 0 && f.open.heap[0].level < limit {
		level := f.open.heap[0].level
		f.due = f.due[:0]
		f.takeFirst()
		for f.step > 0 && len(f.open.heap) > 0 && f.open.heap[0].level == level {
			f.takeFirst()
		}
		for _, at := range f.due {
			f.level = max(f.level, level)
			f.close(at)
		}
	}
}

// takeFirst makes the first open port due, unless flows that froze have put off its closing.
func (f *filling) takeFirst() {
	first := f.open.heap[0]
	if level := f.closingLevel(&f.ports[first.port]); level > first.level {
		f.open.set(closing{level, first.port})
		return
	}
	f.open.pop()
	f.due = append(f.due, first.port)
}

func (f *filling) closingLevel(p *port) float64 {
	return float64((units.Rate(p.closingLevel())).Truncate(f.step))
}

func (f *filling) close(at int32) {
	for _, index := range f.ports[at].flows {
		if f.phases[index] != frozen {
			f.levels.add(f.level)
			f.freeze(index, f.flows[index].shareAt(f.level, at))
		}
	}
}

// rise takes a flow off its minimum. Its ports are all open, and now close sooner.
func (f *filling) rise(index int32) {
	flow := &f.flows[index]
	f.phases[index] = rising
	for at, part := range flow.loads {
		p := &f.ports[at]
		p.leave(flow, atMinimum, part)
		p.enter(flow, rising, part)
		f.open.set(closing{f.closingLevel(p), at})
	}
}

func (f *filling) freeze(index int32, share Share) {
	flow := &f.flows[index]
	for at, part := range flow.loads {
		p := &f.ports[at]
		p.leave(flow, f.phases[index], part)
		p.fixed.add(part * float64(share.Rate))
	}
	f.phases[index], f.shares[index] = frozen, share
	f.unfrozen--
}

// shareAt is what the flow gets when port closes at level.
func (f *Flow) shareAt(level float64, port int32) Share {
	rate := units.Rate(f.Weight * level)
	switch {
	case max(rate, f.Min) >= f.Peak:
		return Share{f.Peak, result.ByPeak, NoPort}
	case f.Weight <= 0 || f.Min > 0 && rate <= f.Min*(1+tie):
		return Share{f.Min, result.ByMin, port}
	}
	return Share{rate, result.ByPort, port}
}
