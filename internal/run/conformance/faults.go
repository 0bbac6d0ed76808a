package conformance

import (
	"fmt"
	"slices"
	"time"
)

// fault harms a network from one time until another.
type fault struct {
	name string
	harm func(n *network, from, until time.Duration)
}

func linkFault(name, on, off string) fault {
	return fault{name, func(n *network, from, until time.Duration) {
		n.onEveryLink(from, on)
		n.onEveryLink(until, off)
	}}
}

func (n *network) stopSwitch(victim int, state string, from, until time.Duration) {
	subject := fmt.Sprint("switch: s", victim)
	n.event(from, subject, "state: %s", state)
	n.event(until, subject, "state: running")
}

func (n *network) takeDown(a, b int, from, until time.Duration) {
	subject := pick(n, "link: ", "port: ") + switchList(a, b)
	n.event(from, subject, "down: true")
	n.event(until, subject, "down: false")
}

func switchFault(name, state string) fault {
	return fault{name, func(n *network, from, until time.Duration) {
		n.stopSwitch(pick(n, n.flows[0].path...), state, from, until)
	}}
}

// packetFaults harm single packets, and leave the optimum as it is.
var packetFaults = []fault{
	linkFault("loss", "loss: 5%", "loss: 0"),
	linkFault("bursts of loss", "loss: {chance: 3%, run: 2}", "loss: 0"),
	linkFault("jitter", "jitter: 4ms", "jitter: 0"),
	linkFault("reordering", "reorder: 10%", "reorder: 0"),
	linkFault("duplication", "duplicate: 3%", "duplicate: 0"),
	linkFault("corruption", "corrupt: 3%", "corrupt: 0"),
}

// outages break paths, for as long as they last.
var outages = []fault{
	{"an outage", func(n *network, from, until time.Duration) {
		for i := range n.flows {
			// A minimum might not fit on the detour.
			n.flows[i].routed = n.flows[i].sinks == nil && pick(n, true, false) && (i > 0 || !n.scheme.HonoursMin)
		}
		n.takeDown(n.flows[0].path[0], n.flows[0].path[1], from, until)
	}},
	switchFault("a restart", "killed"),
	switchFault("a pause", "paused"),
}

var scramble = linkFault("a scramble", "scramble: true", "scramble: true")

// branchFaults strike anywhere, and not only on the way of the first flow.
var branchFaults = []fault{
	{"a broken branch", func(n *network, from, until time.Duration) {
		spur := n.links[len(n.links)-1]
		n.takeDown(spur.a, spur.b, from, until)
	}},
	{"a stopped switch", func(n *network, from, until time.Duration) {
		n.stopSwitch(n.random.IntN(n.switches), pick(n, "killed", "paused"), from, until)
	}},
	linkFault("all packet faults at once",
		"loss: 3%, duplicate: 5%, reorder: 10%, jitter: 2ms, corrupt: 1%", "loss: 0, duplicate: 0, reorder: 0, jitter: 0, corrupt: 0"),
}

// The faults that each check takes in turn.
var (
	passingFaults = slices.Concat(outages, []fault{scramble}, packetFaults)
	lastingFaults = slices.Concat(packetFaults, outages)
	treeFaults    = slices.Concat(branchFaults, outages, packetFaults, []fault{scramble})
)

func (n *network) faultOf(faults []fault) fault { return faults[n.seed%len(faults)] }

// feedbackFaults delay answers, some for long enough to be overtaken, and lose, repeat and damage them.
const feedbackFaults = "faults_on: feedback, jitter: 25ms, reorder: 20%, loss: 5%, duplicate: 3%, corrupt: 1%"
