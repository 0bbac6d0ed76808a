package crossing

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"fairnet/internal/core/sample"
	"fairnet/units"
)

func TestATallyAgreesWithASetOfAllNumbers(t *testing.T) {
	for seed := range uint64(30) {
		random := rand.New(rand.NewPCG(seed, 0))
		// The counts wrap on the way.
		const packets, first = 20_000, math.MaxUint32 - 9000
		type arrival struct{ index, at int }
		arrivals := []arrival{{0, -1}}
		for index := 1; index < packets; index++ {
			if random.IntN(5000) == 0 {
				index += random.IntN(2 * window)
			}
			for range []int{0, 2, 1, 1, 1, 1, 1, 1}[random.IntN(8)] {
				arrivals = append(arrivals, arrival{index, index + random.IntN(10)/9*random.IntN(300)})
			}
		}
		slices.SortStableFunc(arrivals, func(a, b arrival) int { return a.at - b.at })

		tally, seen, highest := Tally{Joined: true}, map[int]bool{}, 0
		var got, want sample.Arrivals
		for _, a := range arrivals {
			datagram := make([]byte, 20+Trailer)
			Put(datagram, sample.Serial{Life: 1, Count: uint32(first + a.index)})
			packet, number := Cut(datagram)
			if kept := tally.Take(number, 0, &got); kept == seen[a.index] || len(packet) != 20 {
				t.Fatalf("seed %d: packet %d, seen before: %v, kept: %v, %d bytes", seed, a.index, seen[a.index], kept, len(packet))
			}
			if seen[a.index] {
				want.Duplicated++
			} else if a.index < highest {
				want.Reordered++
			}
			seen[a.index], highest = true, max(highest, a.index)
		}
		if want.Lost = int64(highest + 1 - len(seen)); got != want || tally.Account(sample.Serial{}, 0).Lost != want.Lost {
			t.Errorf("seed %d: counted %+v, want %+v", seed, got, want)
		}
	}
}

func TestWhichGapsAreTheNetworks(t *testing.T) {
	first, second := First(0).Life, First(units.Time(time.Second)).Life
	type arrival struct{ life, count, drops uint32 }
	for name, c := range map[string]struct {
		joined   bool
		arrivals []arrival
		want     sample.Arrivals
	}{
		"the first packets":                 {false, []arrival{{first, 4, 0}}, sample.Arrivals{Lost: 3}},
		"not those before a restart here":   {true, []arrival{{first, 4, 0}, {first, 6, 0}}, sample.Arrivals{Lost: 1}},
		"the first of a sender's next life": {false, []arrival{{first, 1, 0}, {first, 2, 0}, {second, 2, 0}, {second, 3, 0}}, sample.Arrivals{Lost: 1}},
		"not one beside the socket's drop":  {false, []arrival{{first, 1, 0}, {first, 70, 2}, {first, 72, 2}}, sample.Arrivals{Lost: 1}},
		"nor does filling that one count":   {false, []arrival{{first, 3, 1}, {first, 2, 1}}, sample.Arrivals{Reordered: 1}},
		"none for a packet with no number":  {false, []arrival{{first, 1, 0}, {}, {first, 2, 0}}, sample.Arrivals{}},
	} {
		var got sample.Arrivals
		tally := Tally{Joined: c.joined}
		for _, a := range c.arrivals {
			if !tally.Take(sample.Serial{Life: a.life, Count: a.count}, a.drops, &got) {
				t.Errorf("%s: %+v was not kept", name, a)
			}
		}
		if got != c.want {
			t.Errorf("%s: counted %+v, want %+v", name, got, c.want)
		}
	}
}
