package solver

import "fairnet/units"

// port carries the load fixed + slope × level.
type port struct {
	Port
	fixed, slope sum
	// rising counts the terms of slope.
	rising int
	// flows are those that load the port.
	flows []int32
}

// enter adds the load of a flow that is not frozen, and leave takes it out.
func (p *port) enter(flow *Flow, phase phase, part float64) {
	if phase == atMinimum {
		p.fixed.add(part * float64(flow.floor()))
		return
	}
	p.slope.add(part * flow.Weight)
	p.rising++
}

func (p *port) leave(flow *Flow, phase phase, part float64) {
	if phase == atMinimum {
		p.fixed.add(-part * float64(flow.floor()))
		return
	}
	p.slope.add(-part * flow.Weight)
	p.rising--
}

// closingLevel is where the port closes, unless one of its flows changes course before.
func (p *port) closingLevel() float64 {
	capacity, slope := float64(p.Capacity), 0.0
	if p.rising > 0 {
		slope = p.slope.value()
	}
	spare := capacity - p.fixed.value()
	switch {
	case spare <= 0:
		return 0
	case p.Level == nil:
		return spare / slope
	}
	if level := float64(p.Level(units.Rate(p.fixed.value()), slope)); level > 0 {
		return min(level, spare/slope)
	}
	return 0
}

// closing says that a port closes at a level, or later: flows that freeze can only put it off.
type closing struct {
	level float64
	port  int32
}

func (c closing) before(other closing) bool {
	return c.level < other.level || c.level == other.level && c.port < other.port
}

// openPorts is a heap with the first port to close on top. With container/heap, which reaches each
// level through an interface and a pointer, ordering took most of the solver's time.
type openPorts struct {
	heap []closing
	// places says where each port is in the heap.
	places []int32
}

func (o *openPorts) push(c closing) {
	o.places[c.port], o.heap = int32(len(o.heap)), append(o.heap, c)
	o.set(c)
}

func (o *openPorts) pop() {
	last := o.heap[len(o.heap)-1]
	if o.heap = o.heap[:len(o.heap)-1]; len(o.heap) > 0 {
		o.places[last.port] = 0
		o.set(last)
	}
}

// set changes the level of a port in the heap.
func (o *openPorts) set(c closing) {
	place := int(o.places[c.port])
	for ; place > 0 && c.before(o.heap[(place-1)/2]); place = (place - 1) / 2 {
		o.put(place, o.heap[(place-1)/2])
	}
	for child := 2*place + 1; child < len(o.heap); place, child = child, 2*child+1 {
		if child+1 < len(o.heap) && o.heap[child+1].before(o.heap[child]) {
			child++
		}
		if !o.heap[child].before(c) {
			break
		}
		o.put(place, o.heap[child])
	}
	o.put(place, c)
}

func (o *openPorts) put(place int, c closing) { o.heap[place], o.places[c.port] = c, int32(place) }
