package conformance

import (
	"context"
	"fmt"
	"slices"
	"time"

	"fairnet/internal/view/phrase"
	"fairnet/result"
	"fairnet/scheme"
	"fairnet/topology"
	"fairnet/units"
)

// kind sorts findings. A shrunk network must give the same kind as the one that it came from.
type kind int

const (
	// These are unsound, whatever the scheme promises.
	refused kind = iota
	crashed
	badRate
	badFigure
	badPackets
	// These fail their check at once.
	overBound
	dataHarmed
	untouched
	remembered
	unrepeatable
	// These count against the share that is promised.
	unsettled
	unjudged
	sinkUnserved
)

func (k kind) unsound() bool { return k <= badPackets }
func (k kind) counted() bool { return k >= unsettled }

// finding is something that went wrong on a network.
type finding struct {
	kind kind
	text string
	// epoch is where it did, if that was in one.
	epoch *result.Epoch
	// flow and at are where to start looking. The flow may be empty.
	flow string
	at   time.Duration
}

// outcome is how a scheme did on one network.
type outcome struct {
	epochs   int
	findings []*finding
	// unseen says why the scheme could not be looked into, if it could not.
	unseen string
}

func (o *outcome) add(found *finding) {
	if found != nil {
		o.findings = append(o.findings, found)
	}
}

func only(found *finding) (o outcome) {
	o.add(found)
	return o
}

// test looks at an epoch, and returns nil if all is well.
type test func(*scheme.Descriptor, *result.Recording, *result.Epoch) *finding

func (s *Suite) player() player {
	return player{schemes: s.schemes, overrides: topology.Overrides{Algorithm: s.algorithm()}, ceiling: runaway}
}

func (s *Suite) play(ctx context.Context, n *network) (*result.Recording, *finding) {
	recording, found := s.player().play(ctx, n.String())
	if found == nil && s.inspect != nil {
		s.inspect(n, recording)
	}
	return recording, found
}

func judging(tests ...test) func(*Suite, context.Context, *network) outcome {
	return func(s *Suite, ctx context.Context, n *network) outcome {
		recording, found := s.play(ctx, n)
		if found != nil {
			return only(found)
		}
		return n.judge(recording, tests...)
	}
}

// moment is shorter than any epoch, and longer than the error in a summary's times.
const moment = 100 * time.Microsecond

func (n *network) judge(recording *result.Recording, tests ...test) (o outcome) {
	for i := range recording.Summary.Epochs {
		epoch := &recording.Summary.Epochs[i]
		covers := func(at time.Duration) bool {
			return epoch.Start.Duration() < at+moment && at+moment < epoch.End.Duration()
		}
		if n.judged != nil && !slices.ContainsFunc(n.judged, covers) {
			continue
		}
		o.epochs++
		for _, test := range tests {
			o.add(test(n.scheme, recording, epoch))
		}
	}
	return o
}

func (s *Suite) bearsFaultyFeedback(ctx context.Context, n *network) outcome {
	recording, found := s.play(ctx, n)
	if found != nil {
		return only(found)
	}
	o := n.judge(recording, settles, sparesData)
	if packets := recording.Summary.Packets; packets.Dropped.Loss == 0 || packets.Duplicated == 0 {
		o.add(&finding{kind: untouched, text: "So few answers were sent that the faults touched none: " + phrase.Packets(packets)})
	}
	return o
}

// forgets looks into the port halves once the run is over.
func (s *Suite) forgets(ctx context.Context, n *network) outcome {
	var halves []scheme.Port
	watching := s.player()
	watching.onPort = func(half scheme.Port) { halves = append(halves, half) }
	recording, found := watching.play(ctx, n.String())
	if found != nil {
		return only(found)
	}
	for i, port := range recording.Ports {
		reporter, reports := halves[i].(scheme.Reporter)
		if !reports {
			return outcome{unseen: "its port half has no State to look into"}
		}
		if state := reporter.State(10); state.Known > 0 || len(state.Table) > 0 {
			return only(&finding{kind: remembered, text: fmt.Sprintf("Every flow has left, but at %v port %s still holds %s.",
				n.duration, port.Name, phrase.Count(max(state.Known, len(state.Table)), "flow"))})
		}
	}
	return outcome{}
}

func (s *Suite) repeats(ctx context.Context, n *network) outcome {
	var runs [2]*result.Recording
	for i := range runs {
		var found *finding
		if runs[i], found = s.play(ctx, n); found != nil {
			return only(found)
		}
	}
	for i, flow := range runs[0].Flows {
		if at, differ := firstDifference(flow.Allowed, runs[1].Flows[i].Allowed); differ {
			return only(&finding{kind: unrepeatable, flow: flow.Name, at: justBefore(time.Duration(at)), text: fmt.Sprintf(
				"Two runs allowed flow %s different rates from %v on. Look for a sum over a Go map, a global variable, "+
					"the real clock, or random numbers that are not the port's own.", flow.Name, at)})
		}
	}
	return outcome{}
}

func firstDifference(a, b []result.RateStep) (at units.Time, differ bool) {
	if len(a) < len(b) {
		a, b = b, a
	}
	for i, step := range a {
		if i >= len(b) || step != b[i] {
			return step.At, true
		}
	}
	return 0, false
}
