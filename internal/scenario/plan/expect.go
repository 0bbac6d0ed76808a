package plan

import (
	"iter"
	"slices"
	"time"

	"fairnet/internal/spec"
	"fairnet/result"
	"fairnet/topology"
	"fairnet/units"
)

// curve is a flow's optimum in each moment of a varying epoch.
type curve struct {
	*moments
	rates []units.Rate
}

// Results keep a curve as its means over this many slices, or fewer if the epoch is short or the network large.
const (
	mostSlices    = 2048
	sliceBudget   = 200_000
	thinnestSlice = units.Time(2 * time.Millisecond)
)

// Curve yields a flow's optimum slice by slice in a varying epoch, and nothing in any other.
func (e *Epoch) Curve(share *Share) iter.Seq[result.RateSpan] {
	return func(yield func(result.RateSpan) bool) {
		if share.curve == nil {
			return
		}
		// An even number makes the second half whole slices.
		count := max(min(sliceBudget/(len(e.Flows)+len(e.Ports)), int(min((e.SolvedTo-e.Start)/thinnestSlice, mostSlices))), 4) &^ 1
		for i := range count {
			from, to := equalPart(e.Start, e.SolvedTo, i, count)
			if !yield(result.RateSpan{From: from, To: to, Rate: e.OptimalOver(share, from, to)}) {
				return
			}
		}
	}
}

// OptimalOver is a flow's mean optimum between two times, or its optimum at from if to is no later.
func (e *Epoch) OptimalOver(share *Share, from, to units.Time) units.Rate {
	return e.meanOver(share, from, to, 0)
}

// DueOver is what a flow should send between two times: its optimum, and a talker's control packets in its pauses.
func (e *Epoch) DueOver(share *Share, from, to units.Time) units.Rate {
	return e.meanOver(share, from, to, share.silent)
}

func (e *Epoch) meanOver(share *Share, from, to units.Time, least units.Rate) units.Rate {
	if share.curve == nil {
		return share.Optimal
	}
	c := share.curve
	first, _ := slices.BinarySearch(c.ends[:len(c.ends)-1], from+1)
	if to <= max(c.ends[first], from) || first == len(c.ends)-1 {
		return max(c.rates[first], least)
	}
	var sum, covered float64
	for i := first; i < len(c.ends); i++ {
		began, ended := c.span(i)
		if began >= to {
			break
		}
		overlap := float64(min(ended, to) - max(began, from))
		sum, covered = sum+overlap*float64(max(c.rates[i], least)), covered+overlap
	}
	return units.Rate(sum / covered)
}

// Harm is what the faults and the random pacing that a scenario asks for do to a flow's packets on their way to its sink.
type Harm struct {
	// Arriving is the part of them that arrives. It can exceed 1 in a window in which a traced delay falls.
	Arriving units.Fraction
	// Variance, divided by the number sent, is the variance of the number that arrive over its mean squared.
	Variance float64
	// Run is the most that are lost in a row, on average.
	Run float64
	// Jitter is how much longer one may take than another.
	Jitter time.Duration
}

// HarmTo adds up the faults on a flow's path, for the packets that reach its sink between two times.
func (e *Epoch) HarmTo(share *Share, from, to units.Time) Harm {
	first := slices.IndexFunc(share.Path, func(id topology.PortID) bool {
		return e.Ports[id].Link.LossTrace != nil || e.Ports[id].Link.DelayTrace != nil
	})
	if first < 0 {
		return e.harmAlong(share, func(_ int, link *spec.Link) units.Fraction { return link.Loss.Chance })
	}
	// left holds, for each hop, the times between which those packets left its port.
	left, span := make([][2]units.Time, len(share.Path)), [2]units.Time{from, to}
	for hop, id := range slices.Backward(share.Path) {
		link := &e.Ports[id].Link
		span = [2]units.Time{link.LeftBy(span[0]), link.LeftBy(span[1])}
		left[hop] = span
	}
	harm := e.harmAlong(share, func(hop int, link *spec.Link) units.Fraction { return link.MeanLoss(left[hop][0], left[hop][1]) })

	// A trace's loss often comes with its outages, so each part counts by what the flow sends in it. Of a long part
	// only a piece is looked at, since the means of a long time hide what coincides.
	const fewestParts, partBudget, piece = 256, 1 << 17, units.Time(5 * time.Millisecond)
	parts := int(min(max((to-from)/piece, fewestParts), units.Time(max(partBudget/max(len(e.Flows), 1), 8*fewestParts))))
	var arrived, sent float64
	for i := range parts {
		part := func(hop int) (begin, end units.Time) {
			if begin, end = equalPart(left[hop][0], left[hop][1], i, parts); end-begin > 2*piece {
				begin = scattered(begin, end-piece, i)
				end = begin + piece
			}
			return begin, end
		}
		begin, end := part(first)
		rate := float64(e.OptimalOver(share, begin, end))
		arriving := e.harmAlong(share, func(hop int, link *spec.Link) units.Fraction { return link.MeanLoss(part(hop)) }).Arriving
		arrived, sent = arrived+rate*float64(arriving), sent+rate
	}
	// Under a traced delay, the time in which they left is not as long as that in which they arrive.
	begin, end := left[first][0], left[first][1]
	if due := float64(e.OptimalOver(share, from, to)) * float64(to-from); due > 0 {
		harm.Arriving = units.Fraction(arrived / max(sent, 1) * float64(e.OptimalOver(share, begin, end)) * float64(end-begin) / due)
	}
	return harm
}

// harmAlong adds up the faults on a flow's path, given each hop's chance of loss. A sink counts control
// packets with the data, and they may meet other faults.
func (e *Epoch) harmAlong(share *Share, lossAt func(hop int, link *spec.Link) units.Fraction) Harm {
	harm := e.harmToKind(share, spec.Data, lossAt)
	if share.probes > 0 {
		probes := e.harmToKind(share, spec.Probe, lossAt)
		harm.Arriving += share.probes * (probes.Arriving - harm.Arriving)
		harm.Variance += float64(share.probes) * probes.Variance
	}
	return harm
}

func (e *Epoch) harmToKind(share *Share, kind spec.PacketKind, lossAt func(hop int, link *spec.Link) units.Fraction) Harm {
	var harm Harm
	if share.Poisson {
		harm.Variance = 1
	}
	// lost is the chance that no copy of a packet gets from this port to the sink.
	var lost float64
	for hop, id := range slices.Backward(share.Path) {
		link := &e.Ports[id].Link
		if harm.Jitter += link.MostDelay() - link.LeastDelay(); !link.FaultsOn.Include(kind) {
			continue
		}
		loss, corrupt, duplicate := float64(lossAt(hop, link)), float64(link.Corrupt), float64(link.Duplicate)
		lost = loss + (1-loss)*(corrupt+(1-corrupt)*lost)*(1-duplicate+duplicate*lost)
		if loss > 0 && loss < 1 {
			// Losses in runs of r vary at most 2r − 1 times as much as independent ones.
			harm.Variance += loss / (1 - loss) * max(2*link.Loss.Run-1, 1)
			harm.Run = max(harm.Run, link.Loss.Run)
		}
		if corrupt < 1 {
			harm.Variance += corrupt / (1 - corrupt)
		}
		if harm.Jitter += link.Jitter; link.Reorder > 0 {
			harm.Jitter += link.Detour(link.MostDelay(), share.Packet)
		}
	}
	harm.Arriving = units.Fraction(1 - lost)
	return harm
}
