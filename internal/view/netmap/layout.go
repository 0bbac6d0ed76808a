package netmap

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
)

// point is x + iy, with y downwards.
type point = complex128

// graph lists each switch's neighbours.
type graph [][]int

// spring wants two switches a number of hops apart.
type spring struct {
	a, b   int
	length float64
}

// arrange places switches so that distances on the page follow distances in hops: stress layout by
// stochastic gradient descent (Zheng, Pawar and Goodman), seeded, and the best of a few tries.
func (g graph) arrange() []point {
	const effort = 3_000_000
	random := rand.New(rand.NewPCG(1, 1))
	springs := g.springs(random)
	rounds := min(max(effort/(len(springs)+1), 15), 300)
	tries := min(max(effort/(rounds*len(springs)+1), 1), 8)
	var best []point
	least := math.Inf(1)
	for range tries {
		places := relax(len(g), springs, rounds, random)
		if s := stress(places, springs); s < least {
			best, least = places, s
		}
	}
	return layFlat(best)
}

// springs joins every pair of a small graph. In a large one, a switch is joined to those near it
// and to a sample of the rest.
func (g graph) springs(random *rand.Rand) (springs []spring) {
	const pairs, nearest = 150_000, 24
	pivots := pairs / len(g)
	hops := make([]int, len(g))
	for rank, from := range random.Perm(len(g)) {
		if rank >= pivots {
			for _, to := range g.search(from, nearest, hops)[1:] {
				springs = append(springs, spring{from, to, float64(hops[to] - 1)})
			}
			continue
		}
		reached := g.search(from, len(g), hops)
		apart := max(float64(hops[reached[len(reached)-1]])/2+1, math.Sqrt(float64(len(g)))/2)
		for to, count := range hops {
			if count == 0 {
				springs = append(springs, spring{from, to, apart})
			} else if to != from {
				springs = append(springs, spring{from, to, float64(count - 1)})
			}
		}
	}
	return springs
}

// search lists up to most switches, nearest first. It sets hops to one more than the distance of
// each, and to 0 for the rest.
func (g graph) search(from, most int, hops []int) []int {
	clear(hops)
	hops[from] = 1
	reached := []int{from}
	for i := 0; i < len(reached); i++ {
		for _, next := range g[reached[i]] {
			if len(reached) == most {
				return reached
			}
			if hops[next] == 0 {
				hops[next], reached = hops[reached[i]]+1, append(reached, next)
			}
		}
	}
	return reached
}

func relax(count int, springs []spring, rounds int, random *rand.Rand) []point {
	places := make([]point, count)
	for i := range places {
		places[i] = complex(random.Float64(), random.Float64())
	}
	longest := 1.0
	for _, s := range springs {
		longest = max(longest, s.length)
	}
	first, last := longest*longest, 0.03
	for round := range rounds {
		step := first * math.Pow(last/first, float64(round)/float64(rounds-1))
		random.Shuffle(len(springs), func(i, j int) { springs[i], springs[j] = springs[j], springs[i] })
		for _, s := range springs {
			between := places[s.a] - places[s.b]
			distance := max(math.Sqrt(real(between)*real(between)+imag(between)*imag(between)), 1e-9)
			move := scaled(between, min(step/(s.length*s.length), 1)*(distance-s.length)/(2*distance))
			places[s.a] -= move
			places[s.b] += move
		}
	}
	return places
}

func stress(places []point, springs []spring) (total float64) {
	for _, s := range springs {
		strain := cmplx.Abs(places[s.a]-places[s.b])/s.length - 1
		total += strain * strain
	}
	return total
}

// layFlat turns a layout so that it is widest from left to right, with the first switch at the upper left.
func layFlat(places []point) []point {
	var centre, moment point
	for _, p := range places {
		centre += scaled(p, 1/float64(len(places)))
	}
	for _, p := range places {
		moment += (p - centre) * (p - centre)
	}
	turn := cmplx.Rect(1, -cmplx.Phase(moment)/2)
	first := (places[0] - centre) * turn
	for i, p := range places {
		p = (p - centre) * turn
		places[i] = complex(-math.Copysign(1, real(first))*real(p), -math.Copysign(1, imag(first))*imag(p))
	}
	// A chain comes out nearly straight, and is made exactly so.
	if !slices.ContainsFunc(places, func(p point) bool { return math.Abs(imag(p)) > 0.25 }) {
		for i, p := range places {
			places[i] = complex(real(p), 0)
		}
	}
	return places
}

func scaled(p point, by float64) point { return complex(real(p)*by, imag(p)*by) }
