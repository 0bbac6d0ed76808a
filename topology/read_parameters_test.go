package topology

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"fairnet/internal/spec"
)

func TestALinksParametersOverrideOneByOne(t *testing.T) {
	const text = `
defaults: {link: {capacity: 1Mbit/s, parameters: {x: 1, y: 2}}}
links:
  - {between: [a, b], parameters: {y: 3}, reverse: {parameters: {x: scenario, z: 4}}}
  - {between: [b, c], parameters: none}
events: [{at: 1s, port: [a, b], parameters: {x: 5}}, {at: 2s, link: [a, b], parameters: none}]`
	show := func(ports []Port) (shown []string) {
		for _, port := range ports {
			shown = append(shown, fmt.Sprint(port.Link.Parameters.Map()))
		}
		return shown
	}
	s := mustParse(t, text, "links.c>b.parameters.y=6", "links.b>c.parameters.z=7")
	equal(t, "at the start", show(s.Ports), []string{"map[x:1 y:3]", "map[y:3 z:4]", "map[z:7]", "map[y:6 z:7]"})
	state := NewState(mustParse(t, text))
	state.Apply(s.Events[0])
	equal(t, "after one event", show(state.Ports), []string{"map[x:5 y:3]", "map[y:3 z:4]", "map[]", "map[]"})
	state.Apply(s.Events[1])
	live, err := state.ParseSet(strings.Fields("port b a parameters.x=8 faults_on=feedback"))
	if err != nil || len(live.LinkParameters) != 1 {
		t.Fatal(live, err)
	}
	state.Apply(live)
	equal(t, "after a live change", show(state.Ports)[:2], []string{"map[]", "map[x:8]"})
	equal(t, "faults_on", state.Ports[1].Link.FaultsOn, spec.FeedbackPackets)
}

func TestAControlIntervalReachesWayBacksAndWorkloads(t *testing.T) {
	s := mustParse(t, `
defaults: {flow: {control_interval: 50ms}}
links: [{between: [a, b], capacity: 1Mbit/s}]
flows: [{name: t, path: [a, b], tunnel: true}, {name: f, path: [a, b], control_interval: scenario}]
workloads: [{name: w, path: [a, b], load: 10%, size: 10kB}]`)
	var got []time.Duration
	for _, flow := range s.Flows {
		got = append(got, flow.Settings.ControlInterval/time.Millisecond)
	}
	equal(t, "the intervals", got, []time.Duration{50, 50, 0, 50})
}
