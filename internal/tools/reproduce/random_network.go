package main

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// changeNames say what opens each epoch of a random network.
var changeNames = []string{"All start", "More flows join", "Capacities halve", "Flows leave"}

// randomNetwork is a scenario of 12 switches and 24 flows, which goes through changeNames.
func randomNetwork(seed int) string {
	const switches, loops, flows = 12, 3, 24
	random := rand.New(rand.NewPCG(uint64(seed), 8))
	var links, events, sources strings.Builder
	joined := map[[2]int]bool{}
	for len(joined) < switches-1+loops {
		// A tree comes first. Each switch joins one of the three before it, which makes paths long.
		b := len(joined) + 1
		a := max(b-1-random.IntN(3), 0)
		if b >= switches {
			a, b = random.IntN(switches), random.IntN(switches)
		}
		if a >= b || joined[[2]int{a, b}] {
			continue
		}
		joined[[2]int{a, b}] = true
		capacity := 10 + random.IntN(21)
		fmt.Fprintf(&links, "  - {between: [s%d, s%d], capacity: %dMbit/s, delay: %dms}\n", a, b, capacity, 2+random.IntN(9))
		if len(joined)%3 == 0 {
			fmt.Fprintf(&events, "  - {at: 3s, link: [s%d, s%d], capacity: %gMbit/s}\n", a, b, float64(capacity)/2)
		}
	}
	for i := range flows {
		ends, life := random.Perm(switches), []string{"", "", ", start: 1.5s", ", stop: 4.5s"}[i%4]
		fmt.Fprintf(&sources, "  - {name: f%d, from: s%d, to: s%d%s}\n", i, ends[0], ends[1], life)
	}
	return fmt.Sprintf("duration: 6s\nseed: %d\nlinks:\n%sflows:\n%sevents:\n%s", seed, &links, &sources, &events)
}
