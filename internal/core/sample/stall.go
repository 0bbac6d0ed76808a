package sample

import (
	"cmp"
	"slices"
	"time"
)

// Stall is a span in which a node was later with its work than is usual.
type Stall struct {
	Span
	// Late is the most that it was late by. A node that is always a little behind has one long, slight stall.
	Late time.Duration
}

// Stalls is in time order.
type Stalls []Stall

// Add notes a stall that ends no sooner than those before it. Beyond the given number, the slightest is forgotten.
func (s *Stalls) Add(stall Stall, most int) {
	all := *s
	for last := len(all) - 1; last >= 0 && all[last].At >= stall.Since; last-- {
		stall = Stall{Span{min(stall.Since, all[last].Since), max(stall.At, all[last].At)}, max(stall.Late, all[last].Late)}
		all = all[:last]
	}
	if all = append(all, stall); len(all) > most {
		slightest := slices.Index(all, slices.MinFunc(all, func(a, b Stall) int { return cmp.Compare(a.Late, b.Late) }))
		all = slices.Delete(all, slightest, slightest+1)
	}
	*s = all
}
