package topology

import (
	"reflect"
	"strings"
	"testing"
)

const (
	reference = "../docs/reference.yaml"
	// chain is lines 1 to 3 of many tests' files.
	chain = "links:\n  - {between: [a, b], capacity: 10Mbit/s}\n  - {between: [b, c], capacity: 20Mbit/s}\n"
)

func mustParse(t *testing.T, text string, set ...string) *Scenario {
	t.Helper()
	s, err := Parse("net.yaml", []byte(text), Overrides{Set: set})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func equal[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s is %+v, want %+v", what, got, want)
	}
}

// way writes a flow's path as "a b c".
func way(s *State, id FlowID) string {
	names := []string{s.scenario.Switches[s.Flows[id].From].Name}
	for _, port := range s.Flows[id].Path {
		names = append(names, s.scenario.Switches[s.Ports[port].To].Name)
	}
	return strings.Join(names, " ")
}

// meaning is all that a scenario says, at the start and after each event, without places.
func meaning(s *Scenario) []any {
	all := []any{s.Name, s.Algorithm.Name, s.Duration, s.Tolerance, s.Network, s.Switches}
	for _, p := range s.Algorithm.Parameters {
		all = append(all, p.Key, p.Value)
	}
	state := NewState(s)
	for _, event := range append([]Event{{}}, s.Events...) {
		all = append(all, event.At, state.Apply(event))
		for _, port := range state.Ports {
			all = append(all, port.Name, port.Link)
		}
		for _, flow := range state.Flows {
			all = append(all, flow.Name, flow.Path, flow.Active, flow.Settings)
		}
	}
	return all
}
