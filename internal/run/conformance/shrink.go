package conformance

import (
	"context"
	"slices"
	"strings"
	"time"
)

// mostShrinks bounds the runs that go into shrinking one network.
const mostShrinks = 150

// shrink takes from a network whatever a finding does not need. No step takes the end from a fault or
// shortens the time to settle, so the promise covers the smaller network too.
func (s *Suite) shrink(ctx context.Context, c *check, n *network, found *finding) (*network, *finding) {
	if found.kind == untouched || found.kind == refused {
		return n, found
	}
	if n = n.clone(); found.epoch != nil {
		n.judgeOnlyUpTo(found.epoch.End.Duration().Round(moment))
	} else if found.kind.unsound() {
		n.judgeOnlyUpTo(found.at.Truncate(100*time.Millisecond) + 300*time.Millisecond)
	}
	runs := 0
	for shrunk := true; shrunk; {
		shrunk = false
		for _, steps := range []func(*network) []step{lessTime, fewerFlows, fewerEvents, shorterPaths, fewerLinks, fewerKeys} {
			// A step that works leaves the next in its place.
			for i := 0; i < len(steps(n)) && runs < mostShrinks && ctx.Err() == nil; runs++ {
				smaller := n.clone()
				steps(n)[i](smaller)
				findings := c.try(s, ctx, smaller).findings
				if again := slices.IndexFunc(findings, func(f *finding) bool { return f.kind == found.kind }); again >= 0 && ctx.Err() == nil {
					n, found, shrunk = smaller, findings[again], true
				} else {
					i++
				}
			}
		}
	}
	return n, found
}

// step makes a copy of a network smaller.
type step func(*network)

func (n *network) clone() *network {
	c := *n
	c.links, c.flows, c.events = slices.Clone(n.links), slices.Clone(n.flows), slices.Clone(n.events)
	return &c
}

// judgeOnlyUpTo picks out the epoch that ends then.
func (n *network) judgeOnlyUpTo(end time.Duration) { n.judged = []time.Duration{end - 2*moment} }

func without[T any](list []T, i int) []T { return slices.Concat(list[:i], list[i+1:]) }

func (n *network) dropEvents(subjects ...string) {
	n.events = slices.DeleteFunc(n.events, func(e event) bool { return slices.Contains(subjects, e.subject) })
}

// lessTime ends the run with the epoch that matters, and a run of one epoch as soon as it should have settled.
func lessTime(n *network) []step {
	if len(n.judged) != 1 {
		return nil
	}
	end := n.judged[0] + 2*moment
	if len(n.events) == 0 && !slices.ContainsFunc(n.flows, func(f flow) bool { return f.start+f.stop > 0 }) {
		end = min(end, n.stage)
	}
	if end >= n.duration {
		return nil
	}
	return []step{func(n *network) {
		n.duration = end
		n.judgeOnlyUpTo(end)
		n.events = slices.DeleteFunc(n.events, func(e event) bool { return e.at >= end })
		n.flows = slices.DeleteFunc(n.flows, func(f flow) bool { return f.start >= end })
		for i := range n.flows {
			if n.flows[i].stop >= end {
				n.flows[i].stop = 0
			}
		}
	}}
}

func fewerFlows(n *network) (steps []step) {
	if len(n.flows) == 1 {
		return nil
	}
	for i, f := range n.flows {
		steps = append(steps, func(n *network) {
			n.flows = without(n.flows, i)
			n.dropEvents(f.subject())
		})
	}
	return steps
}

// fewerEvents drops them all, or all of one subject, so that a fault goes together with its end.
func fewerEvents(n *network) (steps []step) {
	var subjects []string
	for _, e := range n.events {
		if !slices.Contains(subjects, e.subject) {
			subjects = append(subjects, e.subject)
			steps = append(steps, func(n *network) { n.dropEvents(e.subject) })
		}
	}
	if len(subjects) > 1 {
		return append([]step{func(n *network) { n.events = nil }}, steps...)
	}
	return steps
}

func shorterPaths(n *network) (steps []step) {
	for i, f := range n.flows {
		if len(f.path) > 2 {
			steps = append(steps, func(n *network) { n.flows[i].path = f.path[1:] }, func(n *network) { n.flows[i].path = f.path[:len(f.path)-1] })
		}
		for sink := range f.sinks {
			if len(f.sinks) > 2 {
				steps = append(steps, func(n *network) { n.flows[i].sinks = without(f.sinks, sink) })
			}
		}
	}
	return steps
}

// fewerLinks offers every link. Without one that a flow needs, the scenario is refused before it runs.
func fewerLinks(n *network) (steps []step) {
	for i, l := range n.links {
		steps = append(steps, func(n *network) {
			n.links = without(n.links, i)
			n.events = slices.DeleteFunc(n.events, func(e event) bool {
				return strings.HasSuffix(e.subject, switchList(l.a, l.b)) || strings.HasSuffix(e.subject, switchList(l.b, l.a))
			})
		})
	}
	return steps
}

func fewerKeys(n *network) (steps []step) {
	for i, f := range n.flows {
		if f.start+f.stop > 0 {
			steps = append(steps, func(n *network) { n.flows[i].start, n.flows[i].stop = 0, 0 })
		}
		for key := range f.keys {
			steps = append(steps, func(n *network) { n.flows[i].keys = without(f.keys, key) })
		}
	}
	return steps
}
