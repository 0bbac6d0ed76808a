package conformance

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"fairnet/internal/view/phrase"
	"fairnet/result"
	"fairnet/scheme"
	"fairnet/units"
)

func converged(epoch result.Epoch) bool { return epoch.Converged != nil && *epoch.Converged }

func within(got, want units.Rate, part float64) bool {
	return math.Abs(float64(got-want)) <= part*float64(want)
}

// lastQuarter is when the part of an epoch starts in which the rates must have settled.
func lastQuarter(epoch *result.Epoch) time.Duration {
	return (epoch.End - (epoch.End-epoch.Start)/4).Duration().Round(time.Millisecond)
}

func settles(_ *scheme.Descriptor, recording *result.Recording, epoch *result.Epoch) *finding {
	if converged(*epoch) {
		return nil
	}
	found := &finding{kind: unsettled, epoch: epoch, at: lastQuarter(epoch)}
	if !epoch.Unsettled() {
		found.kind, found.text = unjudged, fmt.Sprintf("The rates could not be judged: %s.", epoch.Unjudged)
		return found
	}
	found.flow, found.text = furthestOff(recording, epoch)
	return found
}

// furthestOff names the flow that strayed most in an epoch's last quarter, and says what it did.
func furthestOff(recording *result.Recording, epoch *result.Epoch) (name, text string) {
	worst, from := -1.0, lastQuarter(epoch)
	for _, series := range recording.Flows {
		flow, active := epoch.Flows[series.Name]
		if !active || flow.FlowOutcome == nil {
			continue
		}
		did, want := "was allowed", flow.Optimal
		low, high := allowedBetween(series.Allowed, units.Time(from), units.Time(epoch.End.Duration()))
		if recording.Summary.JudgedBy == "delivered" && flow.Expected != nil {
			did, want, low, high = "received on average", *flow.Expected, flow.Delivered, flow.Delivered
		}
		if off := float64(max(want-low, high-want) / max(want, 1)); off > worst {
			got := low.String()
			if high.String() != got {
				got = fmt.Sprintf("between %v and %v", low, high)
			}
			worst, name = off, series.Name
			text = fmt.Sprintf("From %v to %s, flow %s %s %s, where its fair rate is %v.", from, phrase.Time(epoch.End), name, did, got, want)
		}
	}
	if worst <= float64(recording.Summary.Tolerance) {
		text = fmt.Sprintf("From %v to %s the rates were near the fair ones on average, but not steady or even enough: the fairness index is %s.",
			from, phrase.Time(epoch.End), phrase.Fairness(epoch.Fairness))
	}
	return name, text
}

func allowedBetween(steps []result.RateStep, from, to units.Time) (low, high units.Rate) {
	for _, step := range steps {
		if step.At <= from {
			low, high = step.Rate, step.Rate
		} else if step.At < to {
			low, high = min(low, step.Rate), max(high, step.Rate)
		}
	}
	return low, high
}

func keepsToBound(_ *scheme.Descriptor, _ *result.Recording, epoch *result.Epoch) *finding {
	if epoch.BoundLoops == nil || epoch.SettleLoops == nil || *epoch.SettleLoops <= *epoch.BoundLoops {
		return nil
	}
	return &finding{kind: overBound, epoch: epoch, at: epoch.Start.Duration(), text: fmt.Sprintf(
		"From %s the rates took %.1f control loops to settle, where the scheme's own bound is %.1f.",
		phrase.Time(epoch.Start), *epoch.SettleLoops, *epoch.BoundLoops)}
}

// sparesData wants every sink to get the solver's rate in full while only feedback is harmed.
func sparesData(d *scheme.Descriptor, _ *result.Recording, epoch *result.Epoch) *finding {
	if !d.Promises.Endures || !converged(*epoch) {
		return nil
	}
	for _, name := range epoch.FlowOrder {
		flow := epoch.Flows[name]
		if flow.Expected == nil || *flow.Expected != flow.Optimal || !within(flow.Delivered, flow.Optimal, max(0.03, float64(d.Judge.Tolerance))) {
			return &finding{kind: dataHarmed, epoch: epoch, flow: name, at: lastQuarter(epoch), text: fmt.Sprintf(
				"Only answers were harmed, yet flow %s received %v, where its fair rate is %v.", name, flow.Delivered, flow.Optimal)}
		}
	}
	return nil
}

// servesEverySink holds an epoch to the solver: the rates at the sources, and what each sink received.
func servesEverySink(d *scheme.Descriptor, recording *result.Recording, epoch *result.Epoch) *finding {
	excused := !epoch.Unsettled() && (d.OpenLoop || epoch.UnjudgedKind == result.NoFlows)
	if found := settles(d, recording, epoch); found != nil && !excused {
		return found
	}
	for _, name := range epoch.FlowOrder {
		if text := unserved(epoch.Flows[name]); text != "" {
			return &finding{kind: sinkUnserved, epoch: epoch, flow: name, at: lastQuarter(epoch), text: fmt.Sprintf("Flow %s %s.", name, text)}
		}
	}
	if epoch.Unfair() {
		return &finding{kind: sinkUnserved, epoch: epoch, at: lastQuarter(epoch), text: "The sinks did not get their shares: " + phrase.Received(epoch.Outcome) + "."}
	}
	return nil
}

func unserved(flow result.EpochFlow) string {
	least := units.Unlimited
	for _, name := range slices.Sorted(maps.Keys(flow.Sinks)) {
		sink := flow.Sinks[name]
		least = min(least, sink.Delivered)
		switch {
		case !sink.CutOff && sink.Expected != nil && !within(sink.Delivered, *sink.Expected, 0.25):
			return fmt.Sprintf("brought %v to sink %s, which should get %v", sink.Delivered, name, *sink.Expected)
		case !sink.CutOff && sink.Expected == nil:
			return fmt.Sprintf("could not be judged at sink %s", name)
		// If only the way back of the whole tree is broken, its source's probes still arrive.
		case sink.CutOff && sink.Delivered > 0 && flow.LimitedBy != result.ByBreak:
			return fmt.Sprintf("brought %v to sink %s, which is cut off", sink.Delivered, name)
		}
	}
	if len(flow.Sinks) > 0 && flow.Delivered != least {
		return fmt.Sprintf("is said to deliver %v, but its slowest sink got %v", flow.Delivered, least)
	}
	return ""
}
