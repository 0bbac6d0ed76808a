package lab

import (
	"slices"
	"testing"
	"time"

	"fairnet/topology"
)

func TestEveryGroupingRunsEachNodeOnceAndIsolatesASwitchThatHalts(t *testing.T) {
	scenario, err := topology.Parse("x.yaml", []byte(`
defaults: {link: {capacity: 1Mbit/s}}
links: [{between: [a, b]}, {between: [b, c]}, {between: [c, d]}]
events: [{at: 1s, switch: b, state: killed}]`), topology.Overrides{})
	if err != nil {
		t.Fatal(err)
	}
	place := []int{0, 0, 1, 0}
	for grouping, most := range map[Grouping]int{ByLink: 8, BySwitch: 6, ByCore: 6} {
		groups := divide(scenario, []topology.SwitchID{0, 3}, grouping, place, []float64{2, 0.5})
		var ports []topology.PortID
		var hosts []topology.SwitchID
		for _, g := range groups {
			ports, hosts = append(ports, g.Ports...), append(hosts, g.Hosts...)
			if slices.ContainsFunc(g.Ports, func(id topology.PortID) bool { return place[scenario.Ports[id].From] != g.machine }) {
				t.Errorf("%s: %s of machine %d has ports of another: %v", grouping, g.name, g.machine, g.Ports)
			}
			atB := func(id topology.PortID) bool { return scenario.Ports[id].From == 1 }
			others := slices.DeleteFunc(slices.Clone(g.Ports), atB)
			if len(others) > 0 && len(others) < len(g.Ports) || len(g.Ports) > 0 && len(g.Hosts) > 0 {
				t.Errorf("%s: %s mixes %v and %v", grouping, g.name, g.Ports, g.Hosts)
			}
		}
		if slices.Sort(ports); !slices.Equal(ports, []topology.PortID{0, 1, 2, 3, 4, 5}) || len(hosts) != 2 ||
			len(groups) > most || grouping != ByCore && len(groups) != most {
			t.Errorf("%s: %+v", grouping, groups)
		}
	}
}

func TestSelfClockingShortensTheTickOnlyForShortLinks(t *testing.T) {
	scenario, err := topology.Parse("x.yaml", []byte("links: [{between: [a, b], capacity: 1Mbit/s, delay: 50ms, reverse: {delay: 1ms}}]"), topology.Overrides{})
	if err != nil {
		t.Fatal(err)
	}
	state := topology.NewState(scenario)
	for slowdown, want := range map[float64]time.Duration{1: 250 * time.Microsecond, 3: time.Millisecond} {
		if got := tickForSelfClocking(state, time.Millisecond, slowdown); got != want {
			t.Errorf("at slowdown %g the tick is %v, want %v", slowdown, got, want)
		}
	}
}
