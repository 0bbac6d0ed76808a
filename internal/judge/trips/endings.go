package trips

import (
	"slices"

	"fairnet/internal/core/sample"
	"fairnet/topology"
)

// ending is what a fate means for a trip.
type ending struct {
	outcome  Outcome
	sentence string
}

var endings = map[sample.Fate]ending{
	"loss":         {Lost, "The link loses the packet."},
	"down":         {Lost, "The link is down, so the packet is lost."},
	sample.Corrupt: {Lost, "The link damages the header, so the next node refuses the packet."},
	"queue":        {Dropped, "The queue is full, so the port drops the packet."},
	"discipline":   {Dropped, "The queue discipline drops the packet."},
	"policed":      {Dropped, "The flow sends more than it was granted, so policing drops the packet."},
	"scheme":       {Dropped, "The scheme drops the answer."},
	"unfinished":   {Unanswered, "The port still held the packet when the run ended."},
	Missing:        {outcome: Unanswered},
}

func endingOf(fate sample.Fate) ending {
	if known, ok := endings[fate]; ok {
		return known
	}
	return ending{Dropped, "The port drops the packet (" + string(fate) + ")."}
}

// droppedUnseen reports whether a packet was turned away before the scheme could see it.
func droppedUnseen(s *sample.Step) bool {
	return !s.Action.AtHost() && !s.Seen
}

// place is a switch, on the way out or on the way back.
type place struct {
	at   topology.SwitchID
	back bool
}

// ends is where a step takes a packet from, and where it leaves it.
func ends(scenario *topology.Scenario, s *sample.Step) (from, to place) {
	if s.Action.AtHost() {
		at := topology.SwitchID(s.Node)
		return place{at, s.Action == sample.Hear}, place{at, s.Action != sample.Send}
	}
	port, back := &scenario.Ports[s.Node], s.Action != sample.Forward
	if s.Action == sample.Call || s.Action == sample.Notify {
		return place{port.From, back}, place{port.From, back}
	}
	return place{port.From, back}, place{port.To, back}
}

// surplus counts, for each place, the packets that were sent there less those that were taken up there.
func surplus(scenario *topology.Scenario, steps []sample.Step) map[place]int {
	count := map[place]int{}
	for i := range steps {
		from, to := ends(scenario, &steps[i])
		if !steps[i].Made {
			count[from]--
		}
		if steps[i].Fate == sample.Passed {
			count[to] += steps[i].Branches
		}
	}
	return count
}

func balanced(scenario *topology.Scenario, steps []sample.Step) bool {
	for _, count := range surplus(scenario, steps) {
		if count != 0 {
			return false
		}
	}
	return true
}

// looseEnds finds the steps whose packets no node took up.
func looseEnds(scenario *topology.Scenario, steps []sample.Step) map[int]bool {
	loose, count := map[int]bool{}, surplus(scenario, steps)
	for i := range slices.Backward(steps) {
		if _, to := ends(scenario, &steps[i]); steps[i].Fate == sample.Passed && count[to] > 0 {
			loose[i] = true
			count[to]--
		}
	}
	return loose
}
