package topology

import (
	"fmt"
	"math/rand/v2"
	"testing"
)

// largeScenario is a ring with as many random chords as it has switches, and flows between random ends.
func largeScenario(switches, flows int) []byte {
	random := rand.New(rand.NewPCG(1, 2))
	text := []byte("links:\n")
	for i := range switches {
		for _, step := range []int{1, 2 + random.IntN(switches/2-2)} {
			text = fmt.Appendf(text, "  - {between: [s%d, s%d], capacity: 1Gbit/s, delay: %dus}\n", i, (i+step)%switches, 100+random.IntN(9000))
		}
	}
	text = append(text, "flows:\n"...)
	for i := range flows {
		from := random.IntN(switches)
		text = fmt.Appendf(text, "  - {name: f%d, from: s%d, to: s%d}\n", i, from, (from+1+random.IntN(switches-1))%switches)
	}
	return text
}

func BenchmarkParse(b *testing.B) {
	for _, flows := range []int{100_000, 1_000_000} {
		b.Run(fmt.Sprint(flows), func(b *testing.B) {
			text := largeScenario(1000, flows)
			b.ReportAllocs()
			for b.Loop() {
				if _, err := Parse("large.yaml", text, Overrides{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
