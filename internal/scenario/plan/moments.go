package plan

import (
	"fmt"
	"iter"
	"math/rand/v2"
	"slices"
	"time"

	"fairnet/internal/core/sample"
	"fairnet/internal/spec"
	"fairnet/topology"
	"fairnet/units"
)

// An optimum is not linear in the capacities, so a varying epoch is solved for each moment in which they
// hold, and only then averaged.
const (
	// grain is the time within which changes count as one. A queue carries a flow across quicker ones, and
	// some traces have a step for each packet.
	grain = 10 * time.Millisecond
	// An epoch's moments, times its flows and ports, stay within momentBudget. solveOverhead is what a
	// solve costs before its first flow.
	momentBudget  = 2_000_000
	solveOverhead = 8
)

// moment is a part of an epoch for which the network is solved once.
type moment struct {
	from, to units.Time
	// heard is the instant at which voices are taken to talk or not.
	heard units.Time
	// capacities has one for each of the variation's traced ports.
	capacities []units.Rate
}

// variation is what changes by itself within an epoch.
type variation struct {
	epoch  *Epoch
	traced []topology.PortID
	voices []spec.Voice
}

func variationOf(epoch *Epoch, shares []*Share) variation {
	v, seen := variation{epoch: epoch}, make([]bool, len(epoch.Ports))
	for _, share := range shares {
		if share.Voice.Talk > 0 {
			v.voices = append(v.voices, share.Voice)
		}
		for _, out := range share.Path {
			for _, id := range [2]topology.PortID{out, out.Reverse()} {
				if epoch.Ports[id].Link.Trace != nil && !seen[id] {
					seen[id], v.traced = true, append(v.traced, id)
				}
			}
		}
	}
	return v
}

// moments covers the epoch, in order. Where that would take more than most, it gives a sample of about
// that many instead, alike in number for each of the epoch's slices.
func (v variation) moments(most, slices int) (all iter.Seq[moment], sampled bool) {
	ends := v.ends(most)
	if ends == nil {
		return v.sample(slices, max(most/slices, 1)), true
	}
	return func(yield func(moment) bool) {
		m := moment{to: v.epoch.Start, capacities: make([]units.Rate, len(v.traced))}
		for _, end := range ends {
			m.from, m.to, m.heard = m.to, end, sample.Middle(m.to, end)
			if v.readCapacities(m.capacities, m.from, m.to); !yield(m) {
				return
			}
		}
	}, false
}

func (v variation) readCapacities(into []units.Rate, from, to units.Time) {
	for i, id := range v.traced {
		into[i] = v.epoch.Ports[id].Capacity(from, to)
	}
}

// ends lists when each moment ends, or is nil if there are more than most. A moment ends at the last
// change within a grain, or else at the next, so that steps of a grain or more are followed exactly.
func (v variation) ends(most int) (ends []units.Time) {
	turns := make([]spec.Turns, len(v.voices))
	for i, voice := range v.voices {
		turns[i] = voice.Turns(v.epoch.Network)
	}
	for at := v.epoch.Start; len(ends) < most; {
		limit := at.Add(grain)
		last, next := at, units.Never
		for _, id := range v.traced {
			began, ended := v.epoch.Ports[id].Link.Trace.Step(limit)
			last, next = max(last, began), min(next, ended)
		}
		for i := range turns {
			if turns[i].Reach(at); turns[i].Until <= limit {
				last = max(last, turns[i].Until)
			}
			next = min(next, turns[i].Until)
		}
		if last == at {
			last = next
		}
		if at = last; at >= v.epoch.SolvedTo {
			return append(ends, v.epoch.SolvedTo)
		}
		ends = append(ends, at)
	}
	return nil
}

// sample parts each slice equally, and lets a grain stand for each part. That is taken at random, since a
// trace repeats. A port's capacities are scaled to its true mean in the slice, which makes the optimum
// exact wherever it is proportional to them.
func (v variation) sample(count, parts int) iter.Seq[moment] {
	return func(yield func(moment) bool) {
		random, moments := rand.New(rand.NewPCG(1, 1)), make([]moment, parts)
		for slice := range count {
			sums := make([]units.Rate, len(v.traced))
			for part := range moments {
				m := &moments[part]
				m.from, m.to = v.epoch.part(slice*parts+part, count*parts)
				m.heard, m.capacities = m.from+units.Time(random.Float64()*float64(m.to-m.from)), slices.Grow(m.capacities[:0], len(sums))[:len(sums)]
				from := m.heard - m.heard%units.Time(grain)
				v.readCapacities(m.capacities, from, from.Add(grain))
				for i, capacity := range m.capacities {
					sums[i] += capacity
				}
			}
			for i, id := range v.traced {
				mean := v.epoch.Ports[id].Capacity(moments[0].from, moments[parts-1].to)
				for _, m := range moments {
					if m.capacities[i] *= mean * units.Rate(parts) / sums[i]; sums[i] == 0 {
						m.capacities[i] = mean
					}
				}
			}
			for _, m := range moments {
				if !yield(m) {
					return
				}
			}
		}
	}
}

// part is one of so many equal parts of the time that the epoch is solved for.
func (e *Epoch) part(index, count int) (from, to units.Time) {
	length := float64(e.SolvedTo-e.Start) / float64(count)
	if from, to = e.Start+units.Time(length*float64(index)), e.Start+units.Time(length*float64(index+1)); index == count-1 {
		to = e.SolvedTo
	}
	return from, to
}

// Estimated is a warning if the epoch's optimum comes from a sample of its moments, and otherwise empty.
func (e *Epoch) Estimated() string {
	if e.samples == 0 {
		return ""
	}
	return fmt.Sprintf("from %v, traces or voices change too often for every change to be solved, so the fair rates are "+
		"estimated from %d moments; a shorter run makes them exact", e.Start, e.samples)
}
