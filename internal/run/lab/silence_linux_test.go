package lab

import (
	"slices"
	"testing"

	"fairnet/internal/scenario/plan"
	"fairnet/internal/schemes/registry"
	"fairnet/topology"
)

func TestAnIdleDaemonIsAskedOnlyIfPacketsMayReachIt(t *testing.T) {
	p, err := plan.Parse(registry.Registry{}, "x.yaml", []byte(`
duration: 4s
defaults: {link: {capacity: 10Mbit/s, delay: 1ms}}
links: [{between: [a, b]}, {between: [a, detour]}, {between: [detour, b]}, {between: [b, aside]}]
flows: [{name: f, from: a, to: b}]
events: [{at: 2s, link: [a, b], down: true}]`), topology.Overrides{})
	if err != nil {
		t.Fatal(err)
	}
	l := &Lab{plan: p, timeline: p.Timeline(false)}
	// A daemon with a switch's host, and one with any of its ports, are needed together.
	require := func(when string, want ...string) {
		t.Helper()
		for id, port := range p.Scenario.Ports {
			var host, sender daemon
			host.Hosts, sender.Ports = []topology.SwitchID{port.From}, []topology.PortID{topology.PortID(id)}
			name := p.Scenario.Switches[port.From].Name
			if needed := slices.Contains(want, name); l.needs(&host) != needed || l.needs(&sender) != needed {
				t.Errorf("%s, the host of %s is needed: %t, and its port: %t", when, name, l.needs(&host), l.needs(&sender))
			}
		}
	}
	l.timeline.Next()
	require("at first", "a", "b")
	l.timeline.Next()
	require("after the failure", "a", "b", "detour")
	l.joined = map[topology.SwitchID]bool{0: true}
	require("with IP between hosts", "a", "b", "detour", "aside")
}
