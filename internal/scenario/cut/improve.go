package cut

import "slices"

// improve moves single vertices, in the manner of Fiduccia and Mattheyses. A pass always makes the best
// move left, even a bad one, and moves no vertex twice. Then it returns to the best division that it saw.
func (d *division) improve() {
	const mostPasses = 8
	for range mostPasses {
		before := d.score
		if newPass(d).run(); !d.score.better(before) {
			return
		}
	}
}

type pass struct {
	*division
	moved []bool
	// all has the vertices at a border, and inPart those of each part, by the most that a move could gain.
	// An entry may be out of date.
	all    queue
	inPart []queue
	// overloaded has every part that is past the limit, and some that no longer are.
	overloaded []int
	// lightest has the parts by their load. An entry may be out of date.
	lightest queue
}

func newPass(d *division) *pass {
	p := &pass{division: d, moved: make([]bool, len(d.part)), inPart: make([]queue, len(d.loads))}
	for v := range d.part {
		p.consider(v)
	}
	for part := range d.loads {
		p.noteLoad(part)
	}
	return p
}

func (p *pass) consider(v int) {
	if p.moved[v] {
		return
	}
	to, gain := p.bestTie(v, func(int) bool { return true })
	if p.inPart[p.part[v]].offer(v, gain); to >= 0 {
		p.all.offer(v, gain)
	}
}

func (p *pass) noteLoad(part int) {
	if p.lightest.offer(part, -p.loads[part]); p.excess(part) > 0 {
		p.overloaded = append(p.overloaded, part)
	}
}

// bestTie is the allowed part to which a vertex has the dearest edges, or -1, and the gain of moving it there.
func (p *pass) bestTie(v int, allowed func(part int) bool) (to int, gain int64) {
	best := edge{to: -1}
	for _, tie := range p.ties[v] {
		if tie.to != p.part[v] && tie.cost > best.cost && allowed(tie.to) {
			best = tie
		}
	}
	return best.to, best.cost - p.tie(v, p.part[v])
}

func (p *pass) run() {
	type step struct{ vertex, from int }
	var sinceBest []step
	const patience = 100
	for best := p.score; len(sinceBest) < patience; {
		v, to := p.next()
		if to < 0 {
			break
		}
		from := p.part[v]
		p.move(v, to)
		p.moved[v] = true
		p.noteLoad(from)
		p.noteLoad(to)
		for _, e := range p.edges[v] {
			p.consider(e.to)
		}
		if sinceBest = append(sinceBest, step{v, from}); p.score.better(best) {
			best, sinceBest = p.score, sinceBest[:0]
		}
	}
	for _, step := range slices.Backward(sinceBest) {
		p.move(step.vertex, step.from)
	}
}

// next relieves a part that is past the limit. If there is none, a move may take a part past it, so that
// two moves can swap vertices.
func (p *pass) next() (v, to int) {
	for len(p.overloaded) > 0 {
		last := len(p.overloaded) - 1
		if from := p.overloaded[last]; p.excess(from) > 0 {
			if v, to = p.choose(&p.inPart[from], p.relief); to >= 0 {
				return v, to
			}
		}
		p.overloaded = p.overloaded[:last]
	}
	return p.choose(&p.all, func(v int) (int, int64) {
		return p.bestTie(v, func(part int) bool { return p.excess(part) == 0 })
	})
}

// relief is the best move of a vertex that lessens the excess. It need not go to a neighbour.
func (p *pass) relief(v int) (to int, gain int64) {
	relieves := func(part int) bool {
		return p.loads[part]+p.weights[v]-p.limit < min(p.weights[v], p.excess(p.part[v]))
	}
	if to, gain = p.bestTie(v, relieves); to >= 0 {
		return to, gain
	}
	for -p.lightest[0].priority != p.loads[p.lightest[0].item] {
		p.lightest.take()
	}
	if lightest := p.lightest[0].item; relieves(lightest) {
		return lightest, gain
	}
	return -1, 0
}

// choose takes from a queue the vertex whose move gains most. Its part is -1 if none can move.
func (p *pass) choose(q *queue, bestMove func(v int) (to int, gain int64)) (v, to int) {
	for len(*q) > 0 {
		first := q.take()
		if v = first.item; p.moved[v] || p.sizes[p.part[v]] == 1 {
			continue
		}
		if to, gain := bestMove(v); to >= 0 && gain >= first.priority {
			return v, to
		} else if to >= 0 {
			q.offer(v, gain)
		}
	}
	return 0, -1
}
