package conformance

import (
	"context"
	"fmt"
	"time"

	"fairnet/scheme"
	"fairnet/units"
)

// check is one kind of trial, and what a scheme must do in it.
type check struct {
	name string
	// claim is a clause that says what is promised.
	claim func(*scheme.Descriptor) string
	// usual and quick are numbers of networks: for users, and for the built-in schemes' own tests.
	usual, quick int
	// faults are taken in turn, one to a network.
	faults []fault
	// ruledOut says why the check cannot run, if it cannot.
	ruledOut func(*scheme.Descriptor) string
	// promised is the share of judged epochs that must be right. Where it is 0 the networks still run,
	// since a scheme must stay sound on them. A check that judges no epochs leaves it nil.
	promised func(*scheme.Descriptor) units.Fraction
	build    func(*network)
	try      func(*Suite, context.Context, *network) outcome
}

// usualFor takes a larger sample where only a share is promised, which a small one often misses by chance.
func (c *check) usualFor(d *scheme.Descriptor) int {
	if c.promised != nil && c.promised(d) > 0 && c.promised(d) < 1 {
		return max(c.usual, 24)
	}
	return c.usual
}

// faultsStart leaves the flows time to get going.
const faultsStart = 300 * time.Millisecond

var checks = []*check{
	{
		name: "converges", usual: 48, quick: 6, claim: reaches("as flows join and leave, and capacities change"),
		promised: convergence, build: (*network).comeAndGo, try: judging(settles, keepsToBound),
	},
	{
		name: "recovers", usual: 2 * len(passingFaults), quick: len(passingFaults), faults: passingFaults,
		claim: reaches("once a fault is over"), promised: recovery, build: passingFault, try: judging(settles),
	},
	{
		name: "endures", usual: 2 * len(lastingFaults), quick: len(lastingFaults), faults: lastingFaults,
		claim: reaches("while a fault lasts"), promised: convergence, build: lastingFault, try: judging(settles),
		ruledOut: unless(func(d *scheme.Descriptor) bool { return d.Promises.Endures }, notPromised),
	},
	{
		name: "paces", usual: 6, quick: 2, claim: reaches("with sources and ports at unlike paces"),
		promised: convergence, build: changingPaces, try: judging(settles, keepsToBound),
	},
	{
		name: "feedback", usual: 6, quick: 2, build: faultyFeedback, try: (*Suite).bearsFaultyFeedback,
		claim: func(d *scheme.Descriptor) string {
			if d.Promises.Endures {
				return reaches("while answers are lost, late, repeated and damaged")(d)
			}
			return reaches("after answers were lost, late, repeated and damaged")(d)
		},
		promised: resilience,
	},
	{
		name: "weights", usual: 6, quick: 1, claim: reaches("as weights change"), promised: convergence, try: judging(settles, keepsToBound),
		build:    func(n *network) { n.weigh(func() float64 { return pick(n, 0.5, 1, 2, 3) }) },
		ruledOut: unless(func(d *scheme.Descriptor) bool { return d.HonoursWeight }, "it takes no weights"),
	},
	{
		name: "trees", usual: 6, quick: 3, claim: reaches("at every sink of flows with several"),
		promised: forTrees(convergence), build: changingTrees, try: judging(servesEverySink), ruledOut: takesNoTrees,
	},
	{
		name: "tree-faults", usual: len(treeFaults), quick: len(branchFaults) + 1, faults: treeFaults,
		claim:    reaches("at every sink of flows with several, under faults"),
		promised: forTrees(resilience), build: faultyTrees, try: judging(servesEverySink), ruledOut: takesNoTrees,
	},
	{
		name: "forgets", usual: 4, quick: 2, claim: always("ports forget a flow that left, even if its last packet was lost"),
		build: everyFlowLeaves, try: (*Suite).forgets,
	},
	{
		name: "repeats", usual: 4, quick: 1, claim: always("one seed always gives one result"), try: (*Suite).repeats,
		build: func(n *network) {
			n.stage = 200 * time.Millisecond
			n.comeAndGo()
		},
	},
}

// Names lists the checks that Options.Only may name.
func Names() (names []string) {
	for _, c := range checks {
		names = append(names, c.name)
	}
	return names
}

const notPromised = "it is not promised"

func reaches(when string) func(*scheme.Descriptor) string {
	return always("flows reach their fair rates " + when)
}

func always(claim string) func(*scheme.Descriptor) string {
	return func(*scheme.Descriptor) string { return claim }
}

func unless(holds func(*scheme.Descriptor) bool, reason string) func(*scheme.Descriptor) string {
	return func(d *scheme.Descriptor) string {
		if holds(d) {
			return ""
		}
		return reason
	}
}

var takesNoTrees = unless(func(d *scheme.Descriptor) bool { return d.Merge != nil }, "it takes no flows with several sinks")

func convergence(d *scheme.Descriptor) units.Fraction { return d.Promises.Converges }

func recovery(d *scheme.Descriptor) units.Fraction {
	if d.Promises.Recovers {
		return d.Promises.Converges
	}
	return 0
}

func resilience(d *scheme.Descriptor) units.Fraction {
	if d.Promises.Endures {
		return d.Promises.Converges
	}
	return recovery(d)
}

// forTrees holds an open loop to every demand, since plantTrees gives it only those that fit.
func forTrees(promised func(*scheme.Descriptor) units.Fraction) func(*scheme.Descriptor) units.Fraction {
	return func(d *scheme.Descriptor) units.Fraction {
		if d.OpenLoop {
			return 1
		}
		return promised(d)
	}
}

// passingFault lasts for less than flow_timeout or for more.
func passingFault(n *network) {
	until := faultsStart + pick(n, flowTimeout/4, 2*flowTimeout)
	n.faultOf(passingFaults).harm(n, faultsStart, until)
	n.duration, n.judged = until+2*flowTimeout+n.stage, []time.Duration{until}
}

// lastingFault is judged while it lasts. Flows that are cut off must give up their share.
func lastingFault(n *network) {
	n.duration, n.judged = faultsStart+3*flowTimeout+n.stage, []time.Duration{faultsStart}
	n.faultOf(lastingFaults).harm(n, faultsStart, n.duration-time.Millisecond)
}

// changingPaces draws the paces afresh as a capacity changes. The papers' bounds count the longest loop, so they still hold.
func changingPaces(n *network) {
	// Sources then ask by the clock alone, and not also with their data.
	n.feedbackEvery = 100
	n.stage = n.stage * 3 / 2
	n.duration = 2 * n.stage
	n.unlikePaces(0)
	n.unlikePaces(n.stage)
	n.changeACapacity(n.stage, "4Mbit/s", "12Mbit/s")
}

// faultyFeedback changes a capacity while the faults last. A scheme that endures must follow it, and any
// other must do so once they are over.
func faultyFeedback(n *network) {
	const change = 500 * time.Millisecond
	over := change + n.stage
	n.onEveryLink(0, feedbackFaults)
	n.changeACapacity(change, "4Mbit/s", "12Mbit/s")
	n.duration, n.judged = over+n.stage+2*flowTimeout, []time.Duration{change}
	if !n.scheme.Promises.Endures {
		n.onEveryLink(over, "jitter: 0, reorder: 0, loss: 0, duplicate: 0, corrupt: 0")
		n.judged[0] = over
	}
}

func changingTrees(n *network) {
	tree := n.plantTrees()
	n.comeAndGo()
	n.joinOrLeave(tree, pick(n, stays, joins, leaves))
}

// faultyTrees is judged after the fault, and during a long one if the scheme endures.
func faultyTrees(n *network) {
	n.plantTrees()
	lasts := pick(n, flowTimeout/4, flowTimeout, 3*flowTimeout+n.stage, 3*flowTimeout+n.stage)
	n.faultOf(treeFaults).harm(n, faultsStart, faultsStart+lasts)
	n.duration, n.judged = faultsStart+lasts+3*flowTimeout+n.stage, []time.Duration{faultsStart + lasts}
	if lasts > flowTimeout && (n.scheme.Promises.Endures || n.scheme.OpenLoop) {
		n.judged = append(n.judged, faultsStart)
	}
}

// everyFlowLeaves loses the flows' last packets on every other network.
func everyFlowLeaves(n *network) {
	const stop = 500 * time.Millisecond
	for i := range n.flows {
		n.flows[i].premises = []string{fmt.Sprint("stop: ", stop)}
	}
	if n.duration = stop + flowTimeout*3/4; n.seed%2 == 1 {
		n.onEveryLink(stop, "loss: 100%")
		n.duration += 2 * flowTimeout
	}
}
