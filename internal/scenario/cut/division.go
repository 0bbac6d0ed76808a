package cut

import "slices"

// division is a graph in parts, with the sums that make a move quick to judge.
type division struct {
	*graph
	part  []int
	loads []int64
	sizes []int
	// ties has, for each vertex, the cost of its edges to each part that it touches.
	ties  [][]edge
	limit int64
	score score
}

// score is the weight by which parts exceed the limit, and the cost of the edges that are cut.
type score struct{ excess, cost int64 }

func (s score) better(other score) bool {
	return s.excess < other.excess || s.excess == other.excess && s.cost < other.cost
}

func newDivision(g *graph, part []int, parts int, limit int64) *division {
	d := &division{graph: g, part: part, loads: make([]int64, parts), sizes: make([]int, parts), ties: make([][]edge, len(part)), limit: limit}
	for v, edges := range g.edges {
		d.addLoad(part[v], g.weights[v])
		d.sizes[part[v]]++
		for _, e := range edges {
			if d.addTie(v, part[e.to], e.cost); part[e.to] > part[v] {
				d.score.cost += e.cost
			}
		}
	}
	return d
}

func (d *division) excess(part int) int64 { return max(d.loads[part]-d.limit, 0) }

func (d *division) addLoad(part int, weight int64) {
	d.score.excess -= d.excess(part)
	d.loads[part] += weight
	d.score.excess += d.excess(part)
}

func (d *division) findTie(v, part int) int {
	return slices.IndexFunc(d.ties[v], func(tie edge) bool { return tie.to == part })
}

func (d *division) tie(v, part int) int64 {
	if i := d.findTie(v, part); i >= 0 {
		return d.ties[v][i].cost
	}
	return 0
}

func (d *division) addTie(v, part int, cost int64) {
	if i := d.findTie(v, part); i < 0 {
		d.ties[v] = append(d.ties[v], edge{part, cost})
	} else if d.ties[v][i].cost += cost; d.ties[v][i].cost == 0 {
		d.ties[v] = slices.Delete(d.ties[v], i, i+1)
	}
}

// gain is the cost that moving a vertex would save.
func (d *division) gain(v, to int) int64 { return d.tie(v, to) - d.tie(v, d.part[v]) }

func (d *division) move(v, to int) {
	from := d.part[v]
	d.score.cost -= d.gain(v, to)
	d.addLoad(from, -d.weights[v])
	d.addLoad(to, d.weights[v])
	d.sizes[from]--
	d.sizes[to]++
	d.part[v] = to
	for _, e := range d.edges[v] {
		d.addTie(e.to, from, -e.cost)
		d.addTie(e.to, to, e.cost)
	}
}
