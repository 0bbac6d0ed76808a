package judge

import (
	"slices"

	"fairnet/internal/core/sample"
	"fairnet/units"
)

// point is one row of a series. Its fields are levels, such as cumulative counters, which hold at the
// point's instant; and peaks, which cover the time since the point before.
type point[P any] interface {
	// with combines each field with the same field of another point.
	with(other P, level, peak combiner) P
}

type combiner func(mine, theirs float64) float64

func mine(mine, _ float64) float64 { return mine }

func higher(mine, theirs float64) float64 { return max(mine, theirs) }

func difference(mine, theirs float64) float64 { return mine - theirs }

func nothing(_, _ float64) float64 { return 0 }

// series is points in time order, in bounded memory.
type series[P point[P]] struct {
	times  []units.Time
	points []P
}

// last is the newest point, or a zero one.
func (s *series[P]) last() (newest P) {
	if len(s.points) > 0 {
		newest = s.points[len(s.points)-1]
	}
	return newest
}

// room is how much a series may keep.
type room struct {
	points int
	// pins are instants, in order, that are yet to be read. Thinning spares the points beside them. It does
	// so for marks too, which are where earlier epochs were read, unless they are too many.
	pins, marks []units.Time
}

// mark adds marks, and forgets those that no series would have room for.
func (r *room) mark(instants ...units.Time) {
	r.marks = append(r.marks[max(len(r.marks)-mostPoints, 0):], instants...)
}

// spared is the instants whose points a series that starts at the given time keeps.
func (r *room) spared(from units.Time) []units.Time {
	if first, _ := slices.BinarySearch(r.marks, from); len(r.marks)-first <= r.points/8 {
		return slices.Concat(r.marks[first:], r.pins)
	}
	return r.pins
}

// anyBetween reports whether one of some ordered instants lies strictly between two times.
func anyBetween(instants []units.Time, from, to units.Time) bool {
	i, _ := slices.BinarySearch(instants, from+1)
	return i < len(instants) && instants[i] < to
}

// add appends a point, and keeps the series within its room.
func (s *series[P]) add(limit *room, at units.Time, p P) {
	if count := len(s.times); count > 0 {
		at = max(at, s.times[count-1])
	}
	if count := len(s.times); count == cap(s.times) && count <= limit.points {
		// append would grow a long series by a quarter at a time, and copy it five times over.
		size := min(max(2*count, 2), limit.points+1)
		s.times, s.points = append(make([]units.Time, 0, size), s.times...), append(make([]P, 0, size), s.points...)
	}
	s.times, s.points = append(s.times, at), append(s.points, p)
	s.fit(limit)
}

// shrink fits a series that has ended to its room, and frees what it had set aside to grow.
func (s *series[P]) shrink(limit *room) {
	s.fit(limit)
	s.times, s.points = slices.Clone(s.times), slices.Clone(s.points)
}

func (s *series[P]) fit(limit *room) {
	if len(s.times) <= limit.points {
		return
	}
	spared := limit.spared(s.times[0])
	for coarseness := 8 / float64(limit.points); len(s.times) > limit.points*3/4 && coarseness < coarsest; coarseness *= 2 {
		s.thin(spared, coarseness)
	}
}

// addSpan appends a sample, after a point to show that nothing moved before it began.
func (s *series[P]) addSpan(limit *room, span sample.Span, p P) {
	if count := len(s.times); count == 0 || s.times[count-1] < span.Since {
		s.add(limit, span.Since, s.last().with(p, mine, nothing))
	}
	s.add(limit, span.At, p)
}

// coarsest is where thinning gives up. It leaves a handful of points, however they were spread.
const coarsest = 1024

// thin merges points until each covers about coarseness times its age, so that the recent past stays
// sharp. All but the newest eighth of the series count as equally old, which keeps a run's start readable.
func (s *series[P]) thin(spared []units.Time, coarseness float64) {
	last, kept := len(s.times)-1, 1
	oldest := (s.times[last] - s.times[0]) / 8
	for i := 1; i <= last; i++ {
		if i < last && float64(s.times[i+1]-s.times[kept-1]) <= coarseness*float64(min(s.times[last]-s.times[i+1], oldest)) &&
			!anyBetween(spared, s.times[kept-1], s.times[i+1]) {
			s.points[i+1] = s.points[i+1].with(s.points[i], mine, higher)
			continue
		}
		s.times[kept], s.points[kept] = s.times[i], s.points[i]
		kept++
	}
	s.times, s.points = s.times[:kept], s.points[:kept]
}

// from is the index of the first point at or after t.
func (s *series[P]) from(t units.Time) int {
	index, _ := slices.BinarySearch(s.times, t)
	return index
}

// at interpolates the levels.
func (s *series[P]) at(t units.Time) P {
	switch i := s.from(t); i {
	case len(s.times):
		return s.last()
	case 0:
		return s.points[0]
	default:
		// Dividing first keeps rounding from carrying a falling value past its end, and below 0.
		part := float64(t-s.times[i-1]) / float64(s.times[i]-s.times[i-1])
		return s.points[i-1].with(s.points[i], func(before, after float64) float64 { return before + (after-before)*part }, nothing)
	}
}

// gain is how much each level grew in a window.
func (s *series[P]) gain(p window) P { return s.at(p.to).with(s.at(p.from), difference, nothing) }

// peaks is the highest of each peak, among the points that cover a window.
func (s *series[P]) peaks(p window) (highest P) {
	for i := s.from(p.from + 1); i < len(s.times); i++ {
		highest = highest.with(s.points[i], nothing, higher)
		if s.times[i] >= p.to {
			break
		}
	}
	return highest
}

// window is a stretch of scenario time.
type window struct{ from, to units.Time }

func (p window) seconds() float64 { return float64(p.to-p.from) / 1e9 }

// rate is the rate that carries so many bytes in the window.
func (p window) rate(bytes float64) units.Rate {
	if p.to <= p.from {
		return 0
	}
	return units.Rate(8 * bytes / p.seconds())
}

func (p window) holds(t units.Time) bool { return p.from <= t && t <= p.to }
