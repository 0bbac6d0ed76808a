//go:build linux

package main

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"time"

	"fairnet/internal/units"
)

// oneLink has one charny flow, which gets the given rate.
func oneLink(rate units.Rate, duration time.Duration) string {
	return fmt.Sprintf("duration: %v\nlinks: [{between: [a, b], capacity: %.0fbit/s, delay: 5ms}]\nflows: [{name: f, path: [a, b]}]\n",
		duration, rate/0.95)
}

// chain is switches s1, s2, … in a line, with links of the given keys.
func chain(switches int, keys string) string {
	var text strings.Builder
	fmt.Fprintf(&text, "defaults: {link: {%s}}\nlinks:\n", keys)
	for i := 1; i < switches; i++ {
		fmt.Fprintf(&text, "  - {between: [s%d, s%d]}\n", i, i+1)
	}
	return text.String()
}

// randomNetwork is a random tree with a fifth as many links again, and flows between random ends.
func randomNetwork(switches, flows int, capacity units.Rate) string {
	random := rand.New(rand.NewPCG(1, 1))
	var text strings.Builder
	text.WriteString("links:\n")
	linked := map[[2]int]bool{}
	for next := 1; len(linked) < switches*6/5; next++ {
		far := next
		if next >= switches {
			far = 1 + random.IntN(switches-1)
		}
		if pair := [2]int{random.IntN(far), far}; !linked[pair] {
			linked[pair] = true
			fmt.Fprintf(&text, "  - {between: [s%d, s%d], capacity: %.0fbit/s, delay: %dms}\n",
				pair[0], pair[1], capacity*units.Rate(1+random.IntN(3)), 2+random.IntN(7))
		}
	}
	text.WriteString("flows:\n")
	for i := range flows {
		from := random.IntN(switches)
		fmt.Fprintf(&text, "  - {name: f%d, from: s%d, to: s%d}\n", i, from, (from+1+random.IntN(switches-1))%switches)
	}
	return text.String()
}
