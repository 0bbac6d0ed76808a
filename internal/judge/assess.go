package judge

import (
	"slices"
	"time"

	"fairnet/internal/core/sample"
	"fairnet/internal/scenario/plan"
	"fairnet/result"
	"fairnet/units"
)

// assessment is the judge's finding on an epoch, from its start up to some end.
type assessment struct {
	result.Outcome
	epoch       *openEpoch
	whole, half window
	// flows has one for each leg of the epoch's.
	flows []reception
	// loop is D: the longest control loop of any flow that got answers.
	loop time.Duration
	// steady is the time from which the scheme's signal has been near its optimum, and reached that from
	// which the delivered rates have. Either may be Never.
	steady, reached units.Time
	// off says that a judged flow is further from its expected rate than an exact scheme would leave it.
	off bool
	// spared says that a verdict against the epoch was withheld.
	spared bool
	// calm is the last long stretch of steady rates before steady, for the flow that was last to settle.
	calm     window
	troubles troubles
}

// reception is what one leg of a flow received in an epoch's second half.
type reception struct {
	share *plan.Share
	yardstick
	delivered units.Rate
	// fair is nil where that cannot be told.
	fair *bool
	// surplus says how the scenario itself may have given the flow more than its share, if it got that.
	surplus string
}

const (
	// mostSwing is the most that chance may add to a tolerance. Beyond it, being near says too little.
	mostSwing units.Fraction = 0.25
	// exactly is how near an exact scheme's delivered rates are on a machine that keeps up.
	exactly units.Fraction = 0.02
	// An epoch of fewer control loops than this is too short to hold anything against a scheme.
	fewestLoops = 10
)

// assess judges an epoch as if it ended at end. An interrupted one was to have gone on.
func (c *Collector) assess(epoch *openEpoch, end units.Time, interrupted bool) *assessment {
	end = max(end, epoch.Start)
	a := &assessment{
		epoch: epoch, whole: window{epoch.Start, end}, half: window{sample.Middle(epoch.Start, end), end},
		flows: make([]reception, len(epoch.watches)), steady: units.Never, reached: units.Never,
	}
	c.measureShares(a)
	if !epoch.Varying && len(epoch.Carriers) == 0 {
		c.explainSurpluses(a)
		c.askFair(a)
		c.askConverged(a)
	}
	c.inspectMachine(a)
	// A lab's epoch has no set length, so no warning at the start can have told of this.
	if doubt := epoch.Estimated(); doubt != "" {
		a.troubles.note(estimated, warns, 0, func() string { return doubt })
	}
	c.withhold(a, interrupted)
	if a.Loop = units.SecondsOf(a.loop); a.Converged != nil && *a.Converged {
		settle := a.steady.Sub(epoch.Start)
		if a.Settle = new(units.SecondsOf(settle)); a.loop > 0 {
			a.SettleLoops = new(float64(settle) / float64(a.loop))
		}
	}
	if a.reached <= a.lastQuarter() {
		a.Reach = new(units.SecondsOf(a.reached.Sub(epoch.Start)))
	}
	return a
}

func (a *assessment) lastQuarter() units.Time { return a.whole.to - (a.whole.to-a.whole.from)/4 }

func (c *Collector) measureShares(a *assessment) {
	var shares []float64
	for i, leg := range legs(&a.epoch.Epoch) {
		flow, track := &a.flows[i], c.flows.find(leg.Number)
		*flow = c.receive(&a.epoch.Epoch, leg, a.half)
		if a.loop = max(a.loop, track.loop(a.half)); flow.judged() && a.half.to > a.half.from {
			shares = append(shares, float64(flow.delivered/flow.expected))
			a.off = a.off || !flow.near(flow.delivered, exactly+flow.swing(a.half))
		}
	}
	if len(shares) > 0 {
		// Flows that all get nothing are not thereby treated fairly.
		if a.WorstShare = new(slices.Min(shares)); slices.Max(shares) > 0 {
			a.Fairness = new(result.Jain(shares))
		}
	}
}

// received says whether every judged flow that counts was within its tolerance, or is nil if some cannot
// be told and none was not. The tolerance is that of the flow's algorithm, but no less than least.
func (a *assessment) received(least units.Fraction, counts func(*reception) bool, each func(*reception, bool)) *bool {
	all, told := true, true
	for i := range a.flows {
		flow := &a.flows[i]
		if !flow.judged() || !counts(flow) {
			continue
		}
		swing := flow.swing(a.half)
		if near := flow.near(flow.delivered, max(flow.algorithm.Tolerance, least)+swing); near && swing <= mostSwing || !near && flow.surplus == "" {
			all = all && near
			each(flow, near)
		} else {
			told = false
		}
	}
	if all && !told {
		return nil
	}
	return &all
}

// askFair asks whether each flow received its share, and since when.
func (c *Collector) askFair(a *assessment) {
	a.steady = a.whole.from
	if a.WorstShare == nil {
		return
	}
	a.Fair = a.received(result.ReachTolerance, func(*reception) bool { return true }, func(flow *reception, near bool) { flow.fair = &near })
	a.reached = a.whole.from
	for i := range a.flows {
		if a.flows[i].judged() {
			reach, settle := a.epoch.watches[i].deliveredUntil(a.whole.to)
			if a.reached = max(a.reached, reach.since()); a.flows[i].byDelivery() {
				// The mean of the second half decides. Shorter windows may still swing further.
				a.awaitFlow(min(settle.since(), a.lastQuarter()), settle.calm)
			}
		}
	}
}

// awaitFlow puts off the time at which the epoch was steady until one more flow was.
func (a *assessment) awaitFlow(steady units.Time, calm window) {
	if steady > a.steady {
		a.steady, a.calm = steady, calm
	}
}

func (r *reception) byDelivery() bool { return r.algorithm.ByDelivery() }

// anyByDelivery reports whether the verdict on settling rests on some flow's delivered rate.
func (a *assessment) anyByDelivery() bool {
	return slices.ContainsFunc(a.flows, func(flow reception) bool { return flow.byDelivery() && flow.judged() })
}

// askConverged asks whether each flow's own signal settled, and when: its allowed rate, or its delivered
// one. It comes after askFair.
func (c *Collector) askConverged(a *assessment) {
	for i := range a.flows {
		if !a.flows[i].byDelivery() && !a.flows[i].share.LeftOut {
			watch := &a.epoch.watches[i]
			a.awaitFlow(watch.allowedSince(c.flows.find(a.flows[i].share.Number), a.whole.to), watch.allowedCalm)
		}
	}
	if slices.ContainsFunc(a.flows, func(flow reception) bool { return !flow.byDelivery() && !flow.unheld }) {
		a.Converged = new(a.steady <= a.lastQuarter())
	}
	if a.WorstShare == nil || !a.anyByDelivery() || a.Unsettled() {
		return
	}
	a.Converged = a.received(0, (*reception).byDelivery, func(*reception, bool) {})
	if a.Converged != nil && (a.steady > a.lastQuarter() || a.Fairness != nil && *a.Fairness < c.plan.Scheme.Judge.Fairness) {
		a.Converged = new(false)
	}
	if a.Converged == nil || !*a.Converged {
		a.steady = units.Never
	}
}
