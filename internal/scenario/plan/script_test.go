package plan

import (
	"fmt"
	"math/rand/v2"
	"net/netip"
	"reflect"
	"strings"
	"testing"

	"fairnet/internal/core/config"
	"fairnet/internal/schemes/registry"
	"fairnet/topology"
	"fairnet/units"
)

const triangle = `algorithm: gmm
defaults: {link: {capacity: 10Mbit/s}}
links: [{between: [a, b]}, {between: [b, c]}, {between: [a, c]}]
flows: [{name: routed, from: a, to: c}, {name: fixed, path: [a, b], start: 2s, stop: 8s, min: 3Mbit/s}]
events:
  - {at: 3s, link: [a, c], down: true}
  - {at: 4s, link: [a, b], delay: 7ms}
  - {at: 5s, link: [a, c], down: false}
  - {at: 6s, flow: routed, peak: 2Mbit/s}
  - {at: 7s, link: [a, b], capacity: 5Mbit/s}
`

// set inserts a live change as a lab does.
func set(timeline *Timeline, at units.Time, words string) error {
	event, err := timeline.StateAt(at).ParseSet(strings.Fields(words))
	if event.At = at; err != nil {
		return err
	}
	return timeline.Insert(event)
}

// inForce is the last of some changes up to a time.
func inForce[C config.Change](changes []C, initial C, due func(C) bool) C {
	for _, change := range changes {
		if due(change) {
			initial = change
		}
	}
	return initial
}

func TestDaemonsFollowTheTimelineThroughLiveChanges(t *testing.T) {
	const step = units.Time(500e6)
	live := []string{
		"link a c down=true", "link a c down=false", "link a b delay=7ms", "link a b delay=1ms", "port a b capacity=5Mbit/s",
		"flow routed peak=2Mbit/s", "flow routed peak=none", "flow fixed active=true", "flow fixed active=false", "switch b state=killed",
	}
	p := mustParse(t, triangle)
	for seed := range uint64(100) {
		random, timeline := rand.New(rand.NewPCG(seed, 1)), p.Timeline(true)
		script := timeline.Script()
		told := timeline.Script()
		// Every other change falls on the instant of a scheduled one.
		for at := step; at < 20*step; at += step {
			for timeline.NextAt() < at {
				timeline.Next()
			}
			if random.IntN(3) == 0 {
				if err := set(timeline, at, live[random.IntN(len(live))]); err != nil {
					t.Fatal(err)
				}
				script = timeline.Rescript(at, script)
				for id, changes := range script.Ports {
					told.Ports[id] = config.MergeChanges(told.Ports[id], changes)
				}
				for id, flow := range script.Flows {
					flow.Changes = config.MergeChanges(told.Flows[id].Changes, flow.Changes)
					told.Flows[id] = flow
				}
			}
			state := timeline.StateAt(at)
			for id, port := range state.Ports {
				initial := config.PortChange{Link: p.Scenario.Ports[id].Link}
				if got := inForce(told.Ports[topology.PortID(id)], initial, func(c config.PortChange) bool { return c.At <= at }); got.Link != port.Link {
					t.Fatalf("seed %d, at %v: port %s has %+v, want %+v", seed, at, port.Name, got.Link, port.Link)
				}
			}
			for id, flow := range state.Flows {
				got := inForce(told.Flows[topology.FlowID(id)].Changes, config.FlowChange{}, func(c config.FlowChange) bool { return c.At <= at })
				if got.Active != flow.Active || got.Flow != flow.Settings || !reflect.DeepEqual(got.Route, p.route(flow.Path)) {
					t.Fatalf("seed %d, at %v: flow %s has %+v, want %+v", seed, at, flow.Name, got, flow)
				}
			}
		}
	}
}

func TestALiveChangeThatALaterEventWouldBreakAltersNothing(t *testing.T) {
	timeline := mustParse(t, triangle).Timeline(true)
	before := timeline.Script()
	requireProblem(t, set(timeline, 1e9, "flow fixed min=6Mbit/s"), "at 7s", "port a>b")
	if !reflect.DeepEqual(timeline.Script(), before) {
		t.Error("the refused change is in the script")
	}
}

func TestEveryExamplesConfigsSurviveBeingSaved(t *testing.T) {
	address := func(n int) netip.AddrPort { return netip.MustParseAddrPort(fmt.Sprint("127.0.0.1:", 4000+n)) }
	for _, example := range topology.Examples() {
		p, err := Load(registry.Registry{}, example.Name, topology.Overrides{})
		if err != nil {
			t.Fatal(err)
		}
		timeline, ports := p.Timeline(false), len(p.Scenario.Ports)
		script, addresses := timeline.Script(), Addresses{Hosts: make([]netip.AddrPort, len(p.Scenario.Switches))}
		group := Group{Hosts: script.Hosts()}
		for id := range ports {
			addresses.Ports, group.Ports = append(addresses.Ports, address(id)), append(group.Ports, topology.PortID(id))
		}
		for _, id := range group.Hosts {
			addresses.Hosts[id] = address(ports + int(id))
		}
		want := p.Configurer(config.Daemon{Tick: 1e6, Slowdown: 1}, addresses).Config(group, timeline.State, script)
		saved, err := want.Marshal()
		if err != nil {
			t.Fatal(err)
		}
		got, err := config.Parse(registry.Registry{}, example.Name, saved)
		if err != nil {
			t.Fatal(err)
		}
		// These are not in the file.
		got.Sampling = want.Sampling
		for i := range got.Hosts {
			got.Hosts[i].ID = want.Hosts[i].ID
		}
		if !reflect.DeepEqual(got, want) {
			t.Errorf("%s loads as\n%+v, want\n%+v", example.Name, got, want)
		}
	}
}

func TestAFlowThatIsAddedLiveCountsInTheBeat(t *testing.T) {
	timeline := mustParse(t, twoLinks).Timeline(true)
	script := timeline.Script()
	timeline.Next()
	event, err := timeline.StateAt(1e9).ParseAdd("f", []string{"from=a", "to=b"})
	if event.At = 1e9; err != nil || timeline.Insert(event) != nil {
		t.Fatal(err)
	}
	if got := timeline.Rescript(event.At, script).Beats; len(got) != 2 || got[0].From != 0 || got[1] != timeline.Next().Beat {
		t.Errorf("beats %v", got)
	}
}
