package topology

import (
	"strings"
	"testing"
)

func TestExamplesLoad(t *testing.T) {
	for _, example := range Examples() {
		s, err := Load(example.Name, Overrides{})
		if err != nil {
			t.Errorf("%s: %v", example.Name, err)
			continue
		}
		if s.Name != example.Name || !strings.HasSuffix(example.Summary, ".") {
			t.Errorf("%s is named %q, with the summary %q", example.Name, s.Name, example.Summary)
		}
		state := NewState(s)
		state.Apply(s.Events...)
		for _, flow := range state.Flows {
			branches := flow.Branches
			if !flow.IsTree() {
				branches = []Branch{{flow.To, flow.Path}}
			}
			for _, branch := range branches {
				if from, to := ends(state.Ports, branch.Path); from != flow.From || to != branch.Sink {
					t.Errorf("%s: the path of %s does not join its ends", example.Name, flow.Name)
				}
			}
		}
	}
}
