package phrase

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"fairnet/result"
)

// Sinks picks at most the given number of a tree's sinks, by name. When some must go, those that are cut off
// or furthest from their share stay.
func Sinks(sinks map[string]result.Sink, most int) []string {
	names := slices.Sorted(maps.Keys(sinks))
	slices.SortStableFunc(names, func(a, b string) int { return cmp.Compare(sinkMiss(sinks[b]), sinkMiss(sinks[a])) })
	return slices.Sorted(slices.Values(names[:min(len(names), most)]))
}

func sinkMiss(s result.Sink) float64 {
	if s.CutOff {
		return math.Inf(1)
	}
	return shareMiss(s)
}

// shareMiss puts the sinks that were not served fairly before all others.
func shareMiss(s result.Sink) float64 {
	if s.SinkOutcome == nil || s.Expected == nil || *s.Expected == 0 {
		return -1
	}
	miss := math.Abs(float64(s.Delivered / *s.Expected) - 1)
	if s.Fair != nil && !*s.Fair {
		miss++
	}
	return miss
}

// CutOff names the sinks of a tree that are cut off, in order.
func CutOff(sinks map[string]result.Sink) (names []string) {
	for name, s := range sinks {
		if s.CutOff {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}

// AtSink is a tree as one of its sinks sees it.
func AtSink(f result.EpochFlow, name string) result.EpochFlow {
	s := f.Sinks[name]
	if f.Path, f.Sinks = s.Path, nil; f.FlowOutcome != nil && s.SinkOutcome != nil {
		outcome := *f.FlowOutcome
		outcome.Delivered, outcome.Expected, outcome.Fair = s.Delivered, s.Expected, s.Fair
		f.FlowOutcome = &outcome
	}
	return f
}

// atWorstSink is a tree as the sink that is furthest from its share sees it, and any other flow as it is.
func atWorstSink(f result.EpochFlow) (seen result.EpochFlow, sink string) {
	if len(f.Sinks) == 0 {
		return f, ""
	}
	sink = slices.MaxFunc(slices.Sorted(maps.Keys(f.Sinks)), func(a, b string) int { return cmp.Compare(shareMiss(f.Sinks[a]), shareMiss(f.Sinks[b])) })
	return AtSink(f, sink), sink
}

// Standing says "cut off" of a sink that is, and otherwise nothing.
func Standing(s result.Sink) string {
	if s.CutOff {
		return "cut off"
	}
	return ""
}

// sinksCutOff names the trees that went on without some of their sinks.
func (v verdict) sinksCutOff() string {
	partly := func(f result.EpochFlow) bool { return f.LimitedBy != result.ByBreak && len(CutOff(f.Sinks)) > 0 }
	indexes, names := v.having(partly)
	switch len(names) {
	case 0:
		return ""
	case 1:
		var sinks []string
		for _, i := range indexes {
			for _, f := range v.Epochs[i].Flows {
				if partly(f) {
					sinks = append(sinks, CutOff(f.Sinks)...)
				}
			}
		}
		for i := range sinks {
			sinks[i] = Harmless(sinks[i])
		}
		slices.Sort(sinks)
		return "Flow " + names[0] + " was cut off from " + few(slices.Compact(sinks)) + v.in(indexes...) + "."
	}
	return Count(len(names), "flow") + " were cut off from some of their sinks" + v.in(indexes...) + ": " + few(names) + "."
}
