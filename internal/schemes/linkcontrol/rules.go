package linkcontrol

import (
	"slices"

	"fairnet/internal/schemes/headroom"
	"fairnet/units"
)

// load is what a port knows when it updates. It has at least one flow.
type load struct {
	capacity units.Rate   // c
	control  units.Rate   // p
	rates    []units.Rate // r, one for each of the W flows
	total    units.Rate   // f
	largest  units.Rate   // m
	weight   float64      // summed over the flows
}

// A rule gives a port's next control.
type rule func(load) units.Rate

func (l load) spare() units.Rate { return l.capacity - l.total }

func (l load) flows() units.Rate { return units.Rate(len(l.rates)) }

// within keeps a control where a fair one can lie: between an equal share and the whole port.
func (l load) within(shares, control units.Rate) units.Rate {
	return min(max(control, l.capacity/shares), l.capacity)
}

// hayden is equation 5.2.1 of the thesis.
func hayden(l load) units.Rate { return l.within(l.flows(), l.control+l.spare()/l.flows()) }

// mosely is equation 5.2.2. The largest rate is the control that the flows have in fact heard, so
// an update that is repeated before they answer changes nothing.
func mosely(l load) units.Rate { return l.within(l.flows(), l.largest+l.spare()/l.flows()) }

// jaffe is equation 5.2.3. The spare capacity counts as one more flow.
func jaffe(l load) units.Rate { return towardsSpare(l, l.control) }

// hybrid is the seventh algorithm of section 5.4.2.
func hybrid(l load) units.Rate { return towardsSpare(l, l.largest) }

func towardsSpare(l load, from units.Rate) units.Rate {
	shares := l.flows() + 1
	return l.within(shares, from+(l.spare()-from)/shares)
}

// moselyFast follows the suggestion that ends chapter 5: divide a change only among the flows that
// it will reach.
func moselyFast(near float64) rule {
	return func(l load) units.Rate {
		if l.spare() < 0 {
			return l.within(l.flows(), levelThatFits(l.rates, l.capacity))
		}
		var following units.Rate
		for _, rate := range l.rates {
			if rate >= units.Rate(near)*l.largest {
				following++
			}
		}
		return l.within(l.flows(), l.largest+l.spare()/following)
	}
}

// levelThatFits is the x at which Σ min(rate, x) = capacity. It sorts rates.
func levelThatFits(rates []units.Rate, capacity units.Rate) (level units.Rate) {
	slices.Sort(rates)
	for i, rate := range rates {
		if level = capacity / units.Rate(len(rates)-i); rate >= level {
			break
		}
		capacity -= rate
	}
	return level
}

// linkMemory moves the control towards g(c − f). Its step is set by g's steepest slope, which is
// at an empty port, so that it never overshoots.
func linkMemory(g headroom.Headroom) rule {
	return func(l load) units.Rate {
		step := units.Rate(1 / (1 + g.Slope(l.capacity, l.capacity)*l.weight)) // A
		return max(l.control+step*(g.Level(l.spare(), l.capacity)-l.control), 0)
	}
}
