package ranked

import (
	"math"
	"math/rand/v2"
	"testing"

	"fairnet/units"
)

func setOf(rates ...units.Rate) *Set[int] {
	var set Set[int]
	for _, rate := range rates {
		set.Put(&Item[int]{}, rate, 1)
	}
	return &set
}

func TestLevels(t *testing.T) {
	for _, c := range []struct {
		name      string
		got, want units.Rate
	}{
		{"the largest is cut", setOf(1, 1, 5).Ceiling(6, 0), 4},
		{"the largest is unlimited", setOf(1, 1, 2).Ceiling(6, 0), 4},
		{"infinite rates share", setOf(2, units.Unlimited, units.Unlimited).Ceiling(8, 0), 3},
		{"nothing to share", setOf(0, 3).Ceiling(0, 0), 0},
		{"one rate is above the floor", setOf(8, 2, 1).Floor(20), 6},
		{"all are below it", setOf(0, 2, 1).Floor(9), 3},
		{"the rates take it all", setOf(8, 2).Floor(10), 0},
		{"an infinite one does", setOf(0, units.Unlimited).Floor(10), 0},
	} {
		if c.got != c.want {
			t.Errorf("%s: level %v, want %v", c.name, c.got, c.want)
		}
	}
}

func TestTotalsKeepNoTraceOfWhatHasLeft(t *testing.T) {
	set, random := setOf(1, 2, 4), rand.New(rand.NewPCG(1, 1))
	items := make([]Item[int], 50)
	for range 10_000 {
		rate := units.Rate(math.Pow(10, float64(random.IntN(320))))
		set.Put(&items[random.IntN(len(items))], rate, 1e-3+random.Float64())
	}
	for i := range items {
		items[i].Leave()
	}
	if set.Len() != 3 || set.Load() != 7 || set.Weight() != 3 || set.Largest().Rate() != 4 {
		t.Errorf("%d items of weight %v and load %v, want 3, 3 and 7", set.Len(), set.Weight(), set.Load())
	}
}

func depth(item *Item[int]) int {
	if item == nil {
		return 0
	}
	return 1 + max(depth(item.left), depth(item.right))
}

func TestEqualRatesKeepTheTreeShallow(t *testing.T) {
	if got := depth(setOf(make([]units.Rate, 100_000)...).root); got > 60 {
		t.Errorf("100,000 items lie %d deep", got)
	}
}
