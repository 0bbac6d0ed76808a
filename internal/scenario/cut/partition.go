package cut

import (
	"cmp"
	"container/heap"
	"math/rand/v2"
	"slices"
)

// partition looks for the cheapest division in which no part is empty, and none is more than a tenth
// heavier than the mean. Where vertices are too heavy for that, the limit is a little over what packing them needs.
// The method is multilevel: merge neighbours until the graph is small, divide that, and improve the
// division while the merges are undone.
func partition(g *graph, parts int) *division {
	best := newDivision(g, pack(g.weights, parts), parts, 0)
	var total int64
	for _, load := range best.loads {
		total += load
	}
	limit := max(total*11/10/int64(parts), slices.Max(best.loads)*105/100)
	best = newDivision(g, best.part, parts, limit)
	if parts == 1 || parts == len(g.weights) {
		return best
	}
	// Packing ignores edges, but it is within the limit, and improving a division never takes it past that.
	best.improve()
	random := rand.New(rand.NewPCG(1, 1))
	keep := func(trial *division) {
		if trial.score.better(best.score) {
			best = trial
		}
	}
	const effort, fewestTrials, mostTrials = 50_000, 2, 64
	trials := min(effort/g.size(), mostTrials)
	for range max(trials, fewestTrials) {
		keep(multilevel(g, parts, limit, random))
	}
	for range trials {
		keep(shake(best, random))
	}
	return best
}

// shake improves a copy in which a few vertices have swapped parts. It finds what takes several moves at once.
func shake(d *division, random *rand.Rand) *division {
	part := slices.Clone(d.part)
	for range 1 + random.IntN(4) {
		a, b := random.IntN(len(part)), random.IntN(len(part))
		part[a], part[b] = part[b], part[a]
	}
	shaken := newDivision(d.graph, part, len(d.loads), d.limit)
	shaken.improve()
	return shaken
}

func multilevel(g *graph, parts int, limit int64, random *rand.Rand) (d *division) {
	const verticesInAPart = 6
	if vertices := len(g.weights); vertices > 2*verticesInAPart*parts {
		if group, count := g.pairUp(limit/3, random); 20*count < 19*vertices {
			coarse := multilevel(g.contract(group, count), parts, limit, random)
			d = newDivision(g, project(coarse.part, group), parts, limit)
		}
	}
	if d == nil {
		d = grow(g, parts, limit, random)
	}
	d.improve()
	return d
}

// pack gives each vertex, heaviest first, to the lightest part.
func pack(weights []int64, parts int) []int {
	order, part := newGroups(len(weights)), make([]int, len(weights))
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(weights[b], weights[a]) })
	lightest := make(queue, parts)
	for i := range lightest {
		lightest[i].item = i
	}
	for _, v := range order {
		part[v] = lightest[0].item
		lightest[0].priority -= weights[v]
		heap.Fix(&lightest, 0)
	}
	return part
}

// grow starts with everything in part 0, and grows each other part out of that from one vertex: a random
// one at first, and then the one that is cheapest to take.
func grow(g *graph, parts int, limit int64, random *rand.Rand) *division {
	d := newDivision(g, make([]int, len(g.weights)), parts, limit)
	var seeds queue
	for v := range g.weights {
		seeds.offer(v, -d.tie(v, 0))
	}
	// take returns the first vertex in the queue that is still to be had.
	take := func(q *queue) (int, bool) {
		for len(*q) > 0 {
			if v := q.take().item; d.part[v] == 0 {
				return v, true
			}
		}
		return 0, false
	}
	for part := 1; part < parts; part++ {
		var border queue
		if part == 1 {
			border.offer(random.IntN(len(g.weights)), 0)
		}
		share := d.loads[0] / int64(parts-part+1)
		for d.sizes[0] > parts-part {
			v, found := take(&border)
			if !found {
				v, _ = take(&seeds)
			}
			if d.sizes[part] > 0 && d.loads[part]+g.weights[v]/2 > share {
				seeds.offer(v, 0)
				break
			}
			d.move(v, part)
			for _, e := range g.edges[v] {
				border.offer(e.to, d.gain(e.to, part))
				seeds.offer(e.to, d.gain(e.to, part))
			}
		}
	}
	return d
}

// queue gives the item of highest priority first, and among equals the least.
type queue []entry

type entry struct {
	item     int
	priority int64
}

func (q *queue) offer(item int, priority int64) {
	*q = append(*q, entry{item, priority})
	heap.Fix(q, len(*q)-1)
}

func (q *queue) take() entry {
	first, last := (*q)[0], len(*q)-1
	(*q)[0], *q = (*q)[last], (*q)[:last]
	if last > 0 {
		heap.Fix(q, 0)
	}
	return first
}

func (q queue) Len() int      { return len(q) }
func (q queue) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q queue) Less(i, j int) bool {
	return q[i].priority > q[j].priority || q[i].priority == q[j].priority && q[i].item < q[j].item
}

// Push and Pop only complete heap.Interface; offer and take do their work without allocating.
func (q *queue) Push(any) { panic("use offer") }
func (q *queue) Pop() any { panic("use take") }
