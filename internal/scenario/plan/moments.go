package plan

import (
	"fmt"
	"math"
	"slices"
	"time"

	"fairnet/internal/core/sample"
	"fairnet/internal/spec"
	"fairnet/internal/spec/trace"
	"fairnet/topology"
	"fairnet/units"
)

// An optimum is not linear in the capacities, so a varying epoch is solved for each moment in which they
// hold, and only then averaged.
const (
	// A trace's bursts are evened out over grain and leastBurst, as any queue would.
	grain                 = 10 * time.Millisecond
	leastBurst units.Size = 10 * 1500
	// An epoch's moments, times its flows and ports, stay within momentBudget. solveOverhead is what a
	// solve costs before its first flow.
	momentBudget  = 2_000_000
	solveOverhead = 8
	fewestMoments = 16
)

// variation is what changes by itself within an epoch.
type variation struct {
	epoch  *Epoch
	traced []tracedPort
	voices []spec.Voice
}

type tracedPort struct {
	id     topology.PortID
	coarse *trace.Trace
}

func (p *Plan) variationOf(epoch *Epoch, shares []*Share) variation {
	v, seen := variation{epoch: epoch}, make([]bool, len(epoch.Ports))
	for _, share := range shares {
		if share.Voice.Talk > 0 {
			v.voices = append(v.voices, share.Voice)
		}
		for _, out := range share.Path {
			for _, id := range [2]topology.PortID{out, out.Reverse()} {
				if fine := epoch.Ports[id].Link.Trace; fine != nil && !seen[id] {
					seen[id], v.traced = true, append(v.traced, tracedPort{id, p.coarsen(fine)})
				}
			}
		}
	}
	return v
}

func (p *Plan) coarsen(fine *trace.Trace) *trace.Trace {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.coarse == nil {
		p.coarse = map[*trace.Trace]*trace.Trace{}
	}
	if p.coarse[fine] == nil {
		p.coarse[fine] = fine.Coarse(grain, leastBurst)
	}
	return p.coarse[fine]
}

// step is the time around an instant in which a port's capacity counts as constant. It does not cross the
// epoch's ends or its middle, so that each half has the very capacity that the trace gives it.
func (v variation) step(port tracedPort, at units.Time) (from, to units.Time) {
	from, to = v.epoch.Start, v.epoch.SolvedTo
	if middle := sample.Middle(from, to); at < middle {
		to = middle
	} else {
		from = middle
	}
	if len(port.coarse.Ends) > 1 {
		began, ends := port.coarse.Step(at)
		from, to = max(from, began), min(to, ends)
	}
	return from, to
}

// moments parts the epoch at every change. Where that would give more than most moments, it gives that many equal
// ones instead, each to be solved as at one instant within it.
func (v variation) moments(most int) *moments {
	m, turns := &moments{start: v.epoch.Start}, make([]spec.Turns, len(v.voices))
	for i, voice := range v.voices {
		turns[i] = voice.Turns(v.epoch.Network)
	}
	for at := v.epoch.Start; len(m.ends) < most; {
		end := v.epoch.SolvedTo
		for _, port := range v.traced {
			_, to := v.step(port, at)
			end = min(end, to)
		}
		for i := range turns {
			turns[i].Reach(at)
			end = min(end, turns[i].Until)
		}
		if at, m.ends = end, append(m.ends, end); at >= v.epoch.SolvedTo {
			return m
		}
	}
	m.ends, m.sampled = m.ends[:most&^1], true
	for i := range m.ends {
		_, m.ends[i] = equalPart(v.epoch.Start, v.epoch.SolvedTo, i, len(m.ends))
	}
	return m
}

// moments are the parts of a varying epoch, for each of which the network is solved once.
type moments struct {
	start   units.Time
	ends    []units.Time
	sampled bool
}

func (m *moments) span(i int) (from, to units.Time) {
	if i == 0 {
		return m.start, m.ends[0]
	}
	return m.ends[i-1], m.ends[i]
}

// instant stands for the whole of a moment.
func (m *moments) instant(i int) units.Time {
	from, to := m.span(i)
	return scattered(from, to, i)
}

// capacities is a traced port's in each moment. A sample is scaled to the true mean of each half of the epoch,
// which makes the optimum exact wherever it is proportional to the capacity.
func (v variation) capacities(port tracedPort, m *moments) []units.Rate {
	all, load := make([]units.Rate, len(m.ends)), &v.epoch.Ports[port.id]
	for i := range all {
		all[i] = load.Capacity(v.step(port, m.instant(i)))
	}
	if !m.sampled {
		return all
	}
	for i, half := range [2][]units.Rate{all[:len(all)/2], all[len(all)/2:]} {
		var sum units.Rate
		for _, capacity := range half {
			sum += capacity
		}
		if sum == 0 {
			continue
		}
		scale := load.Capacity(equalPart(v.epoch.Start, v.epoch.SolvedTo, i, 2)) * units.Rate(len(half)) / sum
		for j := range half {
			half[j] *= scale
		}
	}
	return all
}

// equalPart is one of so many equal parts of the time between start and end.
func equalPart(start, end units.Time, index, count int) (from, to units.Time) {
	length := float64(end-start) / float64(count)
	if from, to = start+units.Time(length*float64(index)), start+units.Time(length*float64(index+1)); index == count-1 {
		to = end
	}
	return from, to
}

// scattered is an instant between two others. Its place moves on by the golden ratio with each index, so
// that it keeps step with no trace's period.
func scattered(from, to units.Time, index int) units.Time {
	_, place := math.Modf(float64(index) * math.Phi)
	return from + units.Time(place*float64(to-from))
}

// Estimated is a warning if the epoch's optimum comes from a sample of instants, and otherwise empty.
func (e *Epoch) Estimated() string {
	first := slices.IndexFunc(e.Flows, func(share Share) bool { return share.curve != nil })
	if first < 0 || !e.Flows[first].curve.sampled {
		return ""
	}
	return fmt.Sprintf("traces or voices change too often for every change to be solved, so the fair rates are "+
		"estimated from %d instants, and may be far off for what is rare; a shorter epoch makes them exact", len(e.Flows[first].curve.ends))
}
