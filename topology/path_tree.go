package topology

import (
	"math"
	"time"
)

// pathTree holds the best path from every switch to one, found by Dijkstra's algorithm. Best means
// least delay, then fewest hops, then the first by the names along it.
type pathTree struct {
	// arriving lists the usable ports into each switch.
	arriving [][]arc
	ranks    []int32
	branches []branch
	frontier frontier
}

type arc struct {
	delay time.Duration
	port  PortID
	from  SwitchID
}

// distance is how far a switch is from the root.
type distance struct {
	delay time.Duration
	hops  int32
	of    SwitchID
}

func (d distance) below(other distance) bool {
	return d.delay < other.delay || d.delay == other.delay && d.hops < other.hops
}

// branch is a switch's first step towards the root, and its whole path once that was asked for.
type branch struct {
	distance
	port PortID
	next SwitchID
	path []PortID
}

func newPathTree(ports []Port, ranks []int32, usable func(PortID) bool) *pathTree {
	t := &pathTree{arriving: make([][]arc, len(ranks)), ranks: ranks, branches: make([]branch, len(ranks))}
	for id := range ports {
		if port := &ports[id]; usable(PortID(id)) {
			t.arriving[port.To] = append(t.arriving[port.To], arc{port.Link.Delay, PortID(id), port.From})
		}
	}
	return t
}

func (t *pathTree) grow(root SwitchID) {
	for i := range t.branches {
		t.branches[i] = branch{distance: distance{delay: math.MaxInt64, hops: math.MaxInt32}}
	}
	t.branches[root].distance = distance{of: root}
	t.frontier.push(distance{of: root})
	for len(t.frontier) > 0 {
		nearest := t.frontier.pop()
		if t.branches[nearest.of].distance != nearest {
			continue
		}
		for _, in := range t.arriving[nearest.of] {
			offer, known := distance{nearest.delay + in.delay, nearest.hops + 1, in.from}, &t.branches[in.from]
			if offer.below(known.distance) {
				known.distance, known.port, known.next = offer, in.port, nearest.of
				t.frontier.push(offer)
			} else if offer == known.distance && t.ranks[nearest.of] < t.ranks[known.next] {
				known.port, known.next = in.port, nearest.of
			}
		}
	}
}

// pathFrom is nil if the root is out of reach, or more than MaxHops away.
func (t *pathTree) pathFrom(from SwitchID) []PortID {
	start := &t.branches[from]
	if start.path == nil && start.hops <= MaxHops {
		start.path = make([]PortID, start.hops)
		for i := range start.path {
			start.path[i], from = t.branches[from].port, t.branches[from].next
		}
	}
	return start.path
}

// frontier is a binary heap. That of container/heap would allocate for every entry.
type frontier []distance

func (f *frontier) push(d distance) {
	heap := append(*f, d)
	i := len(heap) - 1
	for ; i > 0 && d.below(heap[(i-1)/2]); i = (i - 1) / 2 {
		heap[i] = heap[(i-1)/2]
	}
	heap[i], *f = d, heap
}

func (f *frontier) pop() distance {
	heap, last := *f, len(*f)-1
	top, i := heap[0], 0
	for child := 1; child < last; child = 2*i + 1 {
		if child+1 < last && heap[child+1].below(heap[child]) {
			child++
		}
		if !heap[child].below(heap[last]) {
			break
		}
		heap[i], i = heap[child], child
	}
	heap[i], *f = heap[last], heap[:last]
	return top
}
