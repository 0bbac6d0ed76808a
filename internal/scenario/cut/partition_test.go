package cut

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func emptyGraph(vertices int) *graph {
	return &graph{weights: slices.Repeat([]int64{100}, vertices), edges: make([][]edge, vertices)}
}

// randomGraph has weights and costs that spread over orders of magnitude, and may be in pieces.
func randomGraph(vertices int, random *rand.Rand) *graph {
	g, linked := emptyGraph(vertices), map[[2]int]bool{}
	for v := range vertices {
		g.weights[v] = 10 + random.Int64N(100<<random.IntN(4))
		for range min(v, random.IntN(4)) {
			if other := random.IntN(v); !linked[[2]int{v, other}] {
				linked[[2]int{v, other}] = true
				g.connect(v, other, 1+random.Int64N(100<<random.IntN(6)))
			}
		}
	}
	return g
}

func grid(width, height int) *graph {
	g := emptyGraph(width * height)
	for v := range width * height {
		if v%width > 0 {
			g.connect(v, v-1, 1)
		}
		if v >= width {
			g.connect(v, v-width, 1)
		}
	}
	return g
}

// tally works out a division's figures afresh.
func tally(g *graph, part []int, parts int) (lightest, heaviest, cost int64) {
	loads := make([]int64, parts)
	for v, edges := range g.edges {
		loads[part[v]] += g.weights[v]
		for _, e := range edges {
			if v < e.to && part[v] != part[e.to] {
				cost += e.cost
			}
		}
	}
	return slices.Min(loads), slices.Max(loads), cost
}

// bruteForce gives the least load of the heaviest part, and the least cost within a limit.
func bruteForce(g *graph, parts int, limit int64) (load, cost int64) {
	load, cost = math.MaxInt64, math.MaxInt64
	part := make([]int, len(g.weights))
	var place func(v, used int)
	place = func(v, used int) {
		if v < len(part) {
			for part[v] = 0; part[v] < min(used+1, parts); part[v]++ {
				place(v+1, max(used, part[v]+1))
			}
		} else if used == parts {
			_, heaviest, cut := tally(g, part, parts)
			if load = min(load, heaviest); heaviest <= limit {
				cost = min(cost, cut)
			}
		}
	}
	place(0, 0)
	return load, cost
}

func sound(t *testing.T, g *graph, parts int) *division {
	t.Helper()
	d := partition(g, parts)
	if lightest, heaviest, cost := tally(g, d.part, parts); lightest == 0 || heaviest > d.limit || cost != d.score.cost {
		t.Fatalf("%d vertices in %d parts: loads from %d to %d, limit %d, cost %d, said to be %d", len(g.weights), parts, lightest, heaviest, d.limit, cost, d.score.cost)
	}
	return d
}

func TestSmallGraphsAreCutAsByBruteForce(t *testing.T) {
	const graphs = 400
	random, optimal, worst := rand.New(rand.NewPCG(7, 7)), 0, 1.0
	for range graphs {
		g := randomGraph(2+random.IntN(9), random)
		parts := 1 + random.IntN(min(len(g.weights), 4))
		d := sound(t, g, parts)
		load, cost := bruteForce(g, parts, d.limit)
		// Packing the heaviest first is within a third of the best.
		if float64(d.limit) > 1.05*4/3*float64(load) {
			t.Errorf("a part may weigh %d, where %d is possible", d.limit, load)
		}
		if d.score.cost == cost {
			optimal++
		} else {
			worst = max(worst, float64(d.score.cost)/float64(cost))
		}
	}
	t.Logf("%d of %d cuts are the cheapest, and the worst costs %.2f times that", optimal, graphs, worst)
	if optimal < graphs*97/100 || worst > 1.5 {
		t.Fail()
	}
}

func TestLargeGraphsWhoseBestCutIsKnown(t *testing.T) {
	// Rings of 50, each joined to the next by one edge.
	rings, star := emptyGraph(1000), emptyGraph(5001)
	for v := range 1000 {
		if rings.connect(v, v/50*50+(v+1)%50, 10); v%50 == 0 && v > 0 {
			rings.connect(v, v-25, 1)
		}
	}
	for v := range 5000 {
		star.connect(v, 5000, 1)
	}
	for name, c := range map[string]struct {
		g           *graph
		parts       int
		best, slack int64
	}{
		"chain":         {grid(3000, 1), 3, 2, 0},
		"chain for 100": {grid(3000, 1), 100, 99, 5},
		"strip":         {grid(200, 10), 4, 30, 2},
		"square":        {grid(100, 100), 4, 200, 50},
		"rings":         {rings, 5, 4, 0},
		"star":          {star, 5, 3901, 0},
		"no edges":      {emptyGraph(500), 7, 0, 0},
	} {
		if cost := sound(t, c.g, c.parts).score.cost; cost > c.best+c.slack {
			t.Errorf("%s: the cut costs %d, and the best %d", name, cost, c.best)
		}
	}
}

func TestAnyNumberOfPartsIsSoundAndRepeats(t *testing.T) {
	random := rand.New(rand.NewPCG(8, 8))
	for range 12 {
		g := randomGraph(20+random.IntN(100), random)
		parts := 1 + random.IntN(len(g.weights)>>random.IntN(4))
		if !slices.Equal(sound(t, g, parts).part, partition(g, parts).part) {
			t.Error("one graph gave two cuts")
		}
	}
}
