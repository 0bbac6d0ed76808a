package cut

import "math/rand/v2"

// graph has a weight for each vertex, and a cost for cutting each edge.
type graph struct {
	weights []int64
	edges   [][]edge
}

type edge struct {
	to   int
	cost int64
}

func (g *graph) connect(a, b int, cost int64) {
	g.edges[a], g.edges[b] = append(g.edges[a], edge{b, cost}), append(g.edges[b], edge{a, cost})
}

// size is the number of vertices and edges.
func (g *graph) size() int {
	ends := 0
	for _, edges := range g.edges {
		ends += len(edges)
	}
	return len(g.weights) + ends/2
}

// contract makes each of count groups one vertex.
func (g *graph) contract(group []int, count int) *graph {
	coarse := &graph{weights: make([]int64, count), edges: make([][]edge, count)}
	for v, edges := range g.edges {
		coarse.weights[group[v]] += g.weights[v]
		for _, e := range edges {
			if group[e.to] != group[v] {
				coarse.edges[group[v]] = append(coarse.edges[group[v]], edge{group[e.to], e.cost})
			}
		}
	}
	place := make([]int, count)
	for v, edges := range coarse.edges {
		merged := edges[:0]
		for _, e := range edges {
			if i := place[e.to]; i < len(merged) && merged[i].to == e.to {
				merged[i].cost += e.cost
			} else {
				place[e.to], merged = len(merged), append(merged, e)
			}
		}
		coarse.edges[v] = merged
	}
	return coarse
}

// pairUp joins each vertex, in a random order, to the free neighbour from which it would cost most to part.
// No pair is heavier than most.
func (g *graph) pairUp(most int64, random *rand.Rand) (group []int, count int) {
	pairs, paired := newGroups(len(g.weights)), make([]bool, len(g.weights))
	for _, v := range random.Perm(len(g.weights)) {
		var best edge
		var dearest int64
		for _, e := range g.edges[v] {
			if dearest = max(dearest, e.cost); !paired[e.to] && e.cost > best.cost && g.weights[v]+g.weights[e.to] <= most {
				best = e
			}
		}
		// An edge that is cheap beside the vertex's others is one to cut, so it must stay in view.
		if !paired[v] && best.cost > 0 && 4*best.cost >= dearest {
			pairs.join(v, best.to)
			paired[v], paired[best.to] = true, true
		}
	}
	return pairs.number()
}

// project gives each vertex the part of its group.
func project(part, group []int) []int {
	fine := make([]int, len(group))
	for v := range fine {
		fine[v] = part[group[v]]
	}
	return fine
}

// groups is a forest of disjoint sets, in which each vertex has its parent.
type groups []int

func newGroups(vertices int) groups {
	g := make(groups, vertices)
	for v := range g {
		g[v] = v
	}
	return g
}

func (g groups) root(v int) int {
	for g[v] != v {
		g[v] = g[g[v]]
		v = g[v]
	}
	return v
}

// join makes the least vertex of a set its root.
func (g groups) join(a, b int) {
	a, b = g.root(a), g.root(b)
	g[max(a, b)] = min(a, b)
}

// number counts the sets from 0.
func (g groups) number() (group []int, count int) {
	group = make([]int, len(g))
	for v := range g {
		if root := g.root(v); root == v {
			group[v] = count
			count++
		} else {
			group[v] = group[root]
		}
	}
	return group, count
}
