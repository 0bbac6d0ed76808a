package trips

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"fairnet/internal/core/node"
	"fairnet/internal/core/sample"
	"fairnet/internal/scenario/plan"
	"fairnet/internal/schemes/registry"
	"fairnet/scheme"
	"fairnet/topology"
	"fairnet/units"
	"fairnet/wire"
)

// Assemble makes the trips that a plan follows, and the notices between them, out of the steps of its run.
func Assemble(p *plan.Plan, steps []sample.Step) (trips, notices []Trip) {
	a := assembler{plan: p, advertises: !registry.PortLacks[scheme.Reporter](registry.Algorithm{Scheme: p.Scheme, Values: p.Values})}
	asked, noticed := byTrip(p, steps)
	return a.trips(asked), a.trips(noticed)
}

// Complete reports whether every trip has begun and ended, so that the rest of the run would add nothing.
func Complete(p *plan.Plan, steps []sample.Step) bool {
	asked, noticed := byTrip(p, steps)
	return len(asked) == p.Follow.Trips && !slices.ContainsFunc(slices.Concat(asked, noticed), func(steps []sample.Step) bool {
		return !balanced(p.Scenario, steps)
	})
}

// byTrip sorts the steps by the packet that they are about. A node that missed some of the source's first
// trips has reported later ones too, which are left out. So are notices beyond the number of trips.
func byTrip(p *plan.Plan, steps []sample.Step) (asked, noticed [][]sample.Step) {
	sent, found := node.Follower{Follow: *p.Follow}, map[sample.Trip][]sample.Step{}
	for _, step := range steps {
		if found[step.Trip] = append(found[step.Trip], step); step.Action == sample.Send {
			sent.Picks(step.Trip)
		}
	}
	for _, trip := range slices.SortedFunc(maps.Keys(found), sample.Trip.Compare) {
		steps := found[trip]
		slices.SortStableFunc(steps, inOrder)
		if _, picked := slices.BinarySearchFunc(sent.Picked(), trip, sample.Trip.Compare); picked {
			asked = append(asked, steps)
		} else if steps[0].Action == sample.Notify && sent.Spans(trip) && len(noticed) < p.Follow.Trips {
			noticed = append(noticed, steps)
		}
	}
	return asked, noticed
}

// inOrder sorts steps by time. Those of one instant go in the order in which a packet takes them.
func inOrder(a, b sample.Step) int {
	return cmp.Or(cmp.Compare(a.At, b.At), cmp.Compare(progress(&a), progress(&b)), cmp.Compare(a.Node, b.Node), cmp.Compare(a.Due, b.Due))
}

// progress rises along a trip. It leaves room at each hop for a packet, its copy, and a notice or a call.
func progress(s *sample.Step) int {
	const perHop, turn = 4, 4 * (wire.MaxHops + 1)
	rank := perHop * int(s.Hop)
	switch s.Action {
	case sample.Send:
		return -1
	case sample.Answer:
		return turn
	case sample.Hear:
		return 3 * turn
	case sample.Return, sample.Call:
		rank = 2*turn - rank
	}
	if s.Action == sample.Notify || s.Action == sample.Call {
		return rank + 2
	}
	if s.Copy {
		return rank + 1
	}
	return rank
}

type assembler struct {
	plan *plan.Plan
	// advertises is false under a scheme whose ports do not report their state.
	advertises bool
	// switches is the run's kills and pauses, once a missing packet has needed them.
	switches []plan.SwitchChange
}

func (a *assembler) trips(grouped [][]sample.Step) []Trip {
	trips := make([]Trip, len(grouped))
	for i, steps := range grouped {
		trips[i] = a.trip(steps)
		trips[i].Number = i + 1
	}
	return trips
}

func (a *assembler) trip(steps []sample.Step) Trip {
	first := steps[slices.IndexFunc(steps, func(s sample.Step) bool { return s.Made })]
	trip := Trip{Incarnation: first.Trip.Incarnation, Sequence: first.Trip.Sequence, Kind: kindOf(&first), Sent: first.At.Seconds(), Outcome: Unanswered}
	missing := looseEnds(a.plan.Scenario, steps)
	for i := range steps {
		step := a.step(&steps[i], missing[i])
		trip.Steps, trip.Duplicated = append(trip.Steps, step), trip.Duplicated || step.Copy
		switch {
		case trip.Outcome == Answered, step.Notice && trip.Kind != Notice:
		case step.Action == sample.Hear && step.Fate != sample.Merged:
			trip.Outcome, trip.RoundTrip = Answered, new(units.SecondsOf(steps[i].At.Sub(first.At)))
		case step.Ends():
			trip.Outcome = step.Outcome()
		}
	}
	return trip
}

func kindOf(step *sample.Step) string {
	switch {
	case step.Notice:
		return Notice
	case step.Last:
		return "last"
	case step.Control:
		return "control"
	}
	return "data"
}

func (a *assembler) step(s *sample.Step, missing bool) Step {
	scenario := a.plan.Scenario
	from, to := ends(scenario, s)
	step := Step{
		At: s.At.Seconds(), Left: s.Left.Seconds(), Until: s.Due.Seconds(), Action: s.Action, Copy: s.Copy, Notice: s.Notice, Fate: s.Fate,
		Switch: scenario.Switches[from.at].Name, Next: scenario.Switches[to.at].Name, Before: FieldsOf(s.Before), After: FieldsOf(s.After),
	}
	if s.Action.AtHost() {
		step.Node = step.Switch + ".host"
	} else {
		if step.Node = scenario.Ports[s.Node].Name; a.advertises {
			step.Advertised = new(Rate(s.StateAfter.Advertised))
		}
		step.Idle = !s.Seen
		step.Port = &Change[State]{a.state(&s.StateBefore), a.state(&s.StateAfter)}
	}
	if s.Action == sample.Send || s.Action == sample.Hear {
		step.Allowed = &Change[Rate]{Rate(s.AllowedBefore), Rate(s.AllowedAfter)}
	}
	why := s.Why
	if len(why) == 0 && !droppedUnseen(s) {
		why = []string{describe(&step)}
	}
	why = slices.Concat(why, s.Later)
	if step.Ends() {
		why = append(why, endingOf(s.Fate).sentence)
	} else if missing {
		step.Fate, why = Missing, append(why, a.whyMissing(to.at, s))
	}
	step.Why = strings.Join(why, " ")
	return step
}

// describe stands in for the reasons of a scheme that gives none.
func describe(step *Step) string {
	var changes []string
	before := step.Before.List()
	for i, field := range step.After.List() {
		if field != before[i] {
			changes = append(changes, fmt.Sprintf("%s to %s", field.Name, field.Value))
		}
	}
	who := "The port"
	if step.Allowed != nil {
		if who = "The source"; step.Allowed.After != step.Allowed.Before {
			changes = append(changes, "its rate to "+step.Allowed.After.String())
		}
	}
	if len(changes) == 0 {
		return who + " sets no field."
	}
	return who + " sets " + strings.Join(changes, ", and ") + "."
}

func (a *assembler) state(s *scheme.State) State {
	state := State{Advertised: Rate(s.Advertised), Known: s.Known, Marked: s.Marked, Numbers: sample.Named(s.Numbers), Table: []Row{}}
	for _, row := range s.Table {
		state.Table = append(state.Table, Row{Flow: a.nameOf(row.Flow), Recorded: Rate(row.Recorded), Marked: row.Marked, Feedback: row.Feedback})
	}
	return state
}

func (a *assembler) nameOf(flow wire.FlowID) string {
	switch flows := a.plan.Scenario.Flows; {
	case flow == a.plan.Follow.Flow:
		return a.plan.Follow.Name
	case flow >= wire.FirstTransfer:
		return fmt.Sprintf("transfer %d", flow-wire.FirstTransfer)
	case int(flow) < len(flows):
		return flows[flow].Name
	}
	return fmt.Sprintf("flow %d", flow) // A scramble has invented it, or it was added to the running lab.
}

// whyMissing says why a switch has no record of a packet that was sent to it.
func (a *assembler) whyMissing(at topology.SwitchID, sent *sample.Step) string {
	if a.switches == nil {
		a.switches = append([]plan.SwitchChange{}, a.plan.Timeline(false).Script().Switches...)
	}
	name, halted := a.plan.Scenario.Switches[at].Name, plan.SwitchChange{State: topology.Running}
	for _, change := range a.switches {
		// The state when the packet came, or else a kill while the switch may have held it.
		if change.Switch == at && (change.At <= sent.Due || halted.State != topology.Killed && change.State == topology.Killed) {
			halted = change
		}
	}
	if halted.State != topology.Running {
		return fmt.Sprintf("Switch %s has no record of it, and was %s at %v.", name, halted.State, halted.At)
	}
	if halted.At > 0 && sent.Due.Sub(halted.At) < time.Second {
		return fmt.Sprintf("Switch %s has no record of it, and may not have been ready yet: it was to run again at %v.", name, halted.At)
	}
	return fmt.Sprintf("Switch %s has no record of it: the kernel dropped it, or the run ended first.", name)
}
