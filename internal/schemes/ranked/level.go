package ranked

import "fairnet/units"

// Ceiling is the level x at which Σ weight × min(rate, x) = capacity, the largest item counting as
// unlimited. An item counts as at x if a level at its rate would come within margin of the capacity.
// The set must not be empty.
func (s *Set[T]) Ceiling(capacity, margin units.Rate) units.Rate {
	below, above := s.divide(func(rate units.Rate, below, above totals) bool {
		return above.weight > 0 && below.load+units.Rate(above.weight)*rate <= capacity-margin
	})
	return (capacity - below.load) / units.Rate(above.weight)
}

// Floor is the level x at which Σ weight × max(rate, x) = capacity, or 0 if the rates alone take
// that much. The set must not be empty.
func (s *Set[T]) Floor(capacity units.Rate) units.Rate {
	below, above := s.divide(func(rate units.Rate, below, above totals) bool {
		return units.Rate(below.weight)*rate+above.load < capacity
	})
	if below.weight == 0 {
		return 0
	}
	return (capacity - above.load) / units.Rate(below.weight)
}

// divide cuts the order after the last item whose rate is under the level sought. The test sees the
// totals of a cut just after that item.
func (s *Set[T]) divide(under func(rate units.Rate, below, above totals) bool) (below, above totals) {
	for item := s.root; item != nil; {
		upTo, after := below.plus(item.left.totals()).plus(item.own()), above.plus(item.right.totals())
		if under(item.rate, upTo, after) {
			below, item = upTo, item.right
		} else {
			above, item = after.plus(item.own()), item.left
		}
	}
	return below, above
}

// Split is the load of the items below a rate, and the weight of the others.
func (s *Set[T]) Split(at units.Rate) (loadBelow units.Rate, weightAbove float64) {
	below, above := s.divide(func(rate units.Rate, _, _ totals) bool { return rate < at })
	return below.load, above.weight
}
