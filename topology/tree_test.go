package topology

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func TestSinksAreAListOrWordsWithCommas(t *testing.T) {
	for _, to := range []string{"[c, b]", `"c,b"`, "'c, b'"} {
		flow := mustParse(t, chain+"flows: [{name: f, from: a, to: "+to+"}]").Flows[0]
		equal(t, to, flow.Branches, []Branch{{2, []PortID{0, 2}}, {1, []PortID{0}}})
		equal(t, "the ports", flow.Path, []PortID{0, 2})
	}
	s := mustParse(t, chain+`  - {between: [c, "x,y"], capacity: 1Mbit/s}
defaults: {flow: {from: a, to: [b, c]}}
flows: [{name: one, to: [c]}, {name: comma, to: "x,y"}, {name: pinned, path: [a, b]}, {name: inherits}]`)
	for i, flow := range s.Flows {
		equal(t, flow.Name+" being a tree", flow.IsTree(), i == 3)
	}
}

func TestWhatCannotBeATreeIsRefusedByName(t *testing.T) {
	const tree = "flows: [{name: f, from: a, to: [b, c]}]\n"
	star, ends := "", "b, c"
	for i := range MaxHops / 2 {
		star += fmt.Sprintf("  - {between: [c, m%d], capacity: 1Mbit/s}\n  - {between: [m%[1]d, n%[1]d], capacity: 1Mbit/s}\n", i)
		ends += fmt.Sprint(", n", i)
	}
	for text, want := range map[string]string{
		"flows: [{name: f, from: a, to: []}]":                                               "at least one switch",
		"flows: [{name: f, from: a, to: [b, b]}]":                                           `"b" twice`,
		"flows: [{name: f, from: a, to: [b, a]}]":                                           `includes "a"`,
		"flows: [{name: f, from: a, to: [b, cc]}]":                                          `did you mean "c"`,
		"flows: [{name: f, from: a, to: [b, [c]]}]":                                         "to",
		"flows: [{name: f, from: a, to: [b, c], size: 1MB}]":                                "a size",
		"flows: [{name: f, from: a, to: [b, c], tunnel: true}]":                             "a tunnel",
		"flows: [{name: f, from: a, to: [b, c], traffic: {kind: voice, talk: 1s}}]":         "voice",
		"workloads: [{name: w, from: a, to: [b, c], size: 1MB, load: 10%}]":                 "a workload cannot",
		tree + "events: [{at: 1s, flow: f, path: [a, b]}]":                                  "takes no path",
		tree + "events: [{at: 1s, flow: f, to: b}]":                                         "cannot change",
		tree + "events: [{at: 1s, flow: f, from: b}]":                                       "must still start",
		"flows: [{name: f, from: a, to: b}]\nevents: [{at: 1s, flow: f, to: [b, c]}]":       "cannot change",
		"  - {between: [x, y], capacity: 1Mbit/s}\nflows: [{name: f, from: a, to: [b, x]}]": "no links lead",
		star + "flows: [{name: f, from: a, to: [" + ends + "]}]":                            "limit of 255 links",
	} {
		_, err := Parse("net.yaml", []byte(chain+text), Overrides{})
		var problems Problems
		if !errors.As(err, &problems) || len(problems) != 1 || !strings.Contains(err.Error(), want) {
			t.Errorf("%.100s: %v, want one problem with %q", text, err, want)
		}
	}
	mustParse(t, chain+tree+"events: [{at: 1s, flow: f, to: [c, b], peak: 1Mbit/s}]")
}

// Delays are drawn from few values, so that paths tie. The branches must still never meet again.
func TestATreeFollowsThePathsOfSingleFlowsThroughFailures(t *testing.T) {
	for seed := range uint64(100) {
		random, text, linked := rand.New(rand.NewPCG(seed, 0)), "links:\n", [][2]int{}
		const switches = 9
		for i := 1; i < 2*switches; i++ {
			b := 1 + (i-1)%(switches-1)
			if link := [2]int{random.IntN(b), b}; !slices.Contains(linked, link) {
				linked = append(linked, link)
				text += fmt.Sprintf("  - {between: [s%d, s%d], capacity: 1Mbit/s, delay: %dms}\n", link[0], link[1], random.IntN(3))
			}
		}
		ends := random.Perm(switches)[:5]
		text += fmt.Sprintf("flows:\n  - {name: t, count: 2, from: s%d, to: [s%d, s%d, s%d, s%d]}\n", ends[0], ends[1], ends[2], ends[3], ends[4])
		for _, sink := range ends[1:] {
			text += fmt.Sprintf("  - {name: f%d, from: s%d, to: s%[1]d}\n", sink, ends[0])
		}
		state := NewState(mustParse(t, text))
		for range 20 {
			link, before := linked[random.IntN(len(linked))], state.Flows[0]
			event, err := state.ParseSet(strings.Fields(fmt.Sprintf("link s%d s%d down=%t", link[0], link[1], random.IntN(3) > 0)))
			if err != nil {
				t.Fatal(err)
			}
			moved, tree, needed := slices.Contains(state.Apply(event).Flows, 0), state.Flows[0], false
			for i, branch := range tree.Branches {
				single := FlowID(2 + i)
				if state.Carries(branch.Path) == state.Broken(single) || !state.Broken(single) && !slices.Equal(branch.Path, state.Flows[single].Path) {
					t.Fatalf("the tree takes %v, and a single flow %v, in\n%s", branch, state.Flows[single].Path, text)
				}
				needed = needed || !state.Broken(single) && !slices.Equal(before.Branches[i].Path, branch.Path)
			}
			reached := map[SwitchID]bool{tree.From: true}
			for _, id := range tree.Path {
				if port := state.Ports[id]; !reached[port.From] || reached[port.To] {
					t.Fatalf("%v is no tree in\n%s", tree.Path, text)
				}
				reached[state.Ports[id].To] = true
			}
			equal(t, "having moved", moved, needed)
			equal(t, "the copy", state.Flows[1].Branches, tree.Branches)
		}
	}
}
