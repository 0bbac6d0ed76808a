package judge

import (
	"iter"
	"slices"

	"fairnet/internal/scenario/plan"
	"fairnet/result"
	"fairnet/topology"
	"fairnet/units"
)

// The judge weighs each leg of a flow by itself: a tree has one for each sink, and any other flow has one.
// This file puts a flow's legs together again.

// sinkAt is the counts of a tree's sink at a switch, or with no name those of a flow's only sink.
func (f *flowTrack) sinkAt(name string) *series[sinkPoint] {
	if name == "" {
		return &f.sink
	}
	if f.sinks == nil {
		f.sinks = map[string]*series[sinkPoint]{}
	}
	if f.sinks[name] == nil {
		f.sinks[name] = new(series[sinkPoint])
	}
	return f.sinks[name]
}

func (c *Collector) sinkOf(leg *plan.Share) *series[sinkPoint] {
	if leg.Tree == nil {
		return c.flows.find(leg.Number).sinkAt("")
	}
	return c.flows.find(leg.Number).sinkAt(c.switchName(leg.To))
}

func legCount(epoch *plan.Epoch) (count int) {
	for i := range epoch.Flows {
		count += epoch.Flows[i].LegCount()
	}
	return count
}

// legs yields those of all of an epoch's flows, in order.
func legs(epoch *plan.Epoch) iter.Seq2[int, *plan.Share] {
	return func(yield func(int, *plan.Share) bool) {
		count := 0
		for i := range epoch.Flows {
			for leg := range epoch.Flows[i].Legs() {
				if !yield(count, leg) {
					return
				}
				count++
			}
		}
	}
}

// receive measures a leg over a window.
func (c *Collector) receive(epoch *plan.Epoch, leg *plan.Share, w window) reception {
	return reception{share: leg, yardstick: newYardstick(epoch, leg, w), delivered: w.rate(c.sinkOf(leg).gain(w).delivered)}
}

// least is a flow's figures, given its legs': the least rates, and fair if every sink that is judged was.
func least(legs []reception) (delivered units.Rate, expected *units.Rate, fair *bool) {
	delivered, expected = legs[0].delivered, legs[0].published()
	told := true
	for i := range legs {
		leg := &legs[i]
		if delivered = min(delivered, leg.delivered); expected != nil {
			*expected = min(*expected, leg.expected)
		}
		if told = told && (leg.fair != nil || !leg.judged()); leg.fair != nil && (fair == nil || *fair) {
			fair = leg.fair
		}
	}
	if fair != nil && *fair && !told {
		fair = nil
	}
	return delivered, expected, fair
}

// describeWay gives a flow's path, and a tree's sinks. The path of a tree is that to the first sink that it has a branch to.
func describeWay(scenario *topology.Scenario, share *plan.Share) (path []string, sinks map[string]result.Sink) {
	if share.Tree == nil {
		return switchNames(scenario, share.Path), nil
	}
	sinks = make(map[string]result.Sink, len(share.Tree.Branches))
	for _, branch := range share.Tree.Branches {
		sink := result.Sink{Path: switchNames(scenario, branch.Path), CutOff: branch.CutOff}
		if sinks[scenario.Switches[branch.Sink].Name] = sink; len(path) == 0 {
			path = sink.Path
		}
	}
	return path, sinks
}

// fillSinks adds what each of a tree's sinks got, and its count at some time.
func (c *Collector) fillSinks(sinks map[string]result.Sink, legs []reception, at units.Time) {
	for i := range legs[:len(sinks)] {
		leg, name := &legs[i], c.switchName(legs[i].share.To)
		sink := sinks[name]
		sink.SinkOutcome = &result.SinkOutcome{
			Delivered: leg.delivered, Expected: leg.published(), Fair: leg.fair, DeliveredBytes: units.Size(c.sinkOf(leg.share).at(at).delivered),
		}
		sinks[name] = sink
	}
}

// idleShare stands for a flow that is not active, which is due nothing but has its ways and its counts.
func idleShare(track *flowTrack) *plan.Share {
	share := &plan.Share{Number: track.Number, Path: track.Path}
	if len(track.Branches) > 0 {
		share.Tree = new(plan.Tree)
	}
	for _, branch := range track.Branches {
		share.Tree.Branches = append(share.Tree.Branches, plan.Branch{Branch: branch})
	}
	return share
}

// followed is the sink that stands for a tree in its recording, from some time on.
type followed struct {
	from units.Time
	sink *series[sinkPoint]
}

// followLeast has a tree's recording follow, in an epoch, the sink within reach that got least.
func (c *Collector) followLeast(legs []reception, from units.Time) {
	var worst *reception
	for i := range legs {
		if leg := &legs[i]; !leg.share.LeftOut && (worst == nil || leg.delivered < worst.delivered) {
			worst = leg
		}
	}
	track, sink := c.flows.find(worst.share.Number), c.sinkOf(worst.share)
	if last := len(track.followed) - 1; last < 0 || track.followed[last].sink != sink {
		if c.setup.End == units.Never {
			track.followed = track.followed[max(last-mostPoints, 0):]
		}
		track.followed = append(track.followed, followed{from, sink})
	}
}

// recordDelivered continues a flow's count of bytes over a window, from where it was.
func (f *flowTrack) recordDelivered(out *result.FlowSeries, w window) {
	turns := slices.Clone(f.followed)
	if len(turns) == 0 {
		turns = []followed{{sink: &f.sink}}
	}
	turns[0].from = 0
	for i, turn := range turns {
		part := window{max(w.from, turn.from), w.to}
		if i+1 < len(turns) {
			part.to = min(part.to, turns[i+1].from)
		}
		if part.from >= part.to {
			continue
		}
		base := out.Delivered[len(out.Delivered)-1].Bytes - units.Size(turn.sink.at(part.from).delivered)
		for _, t := range turn.sink.instants(part)[1:] {
			out.Delivered = append(out.Delivered, result.Count{At: t, Bytes: base + units.Size(turn.sink.at(t).delivered)})
		}
	}
}
