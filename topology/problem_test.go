package topology

import (
	"fmt"
	"strings"
	"testing"
)

func TestEachMistakeIsReportedOnce(t *testing.T) {
	link := func(keys string) string {
		return "links:\n  - {between: [a, b], " + keys + "}\nflows: [{name: f, path: [a, b]}]"
	}
	flow := func(keys string) string { return chain + "flows:\n  - {name: f, " + keys + "}\n" }
	event := func(keys string) string { return flow("path: [a, b], peak: 2Mbit/s") + "events:\n  - {" + keys + "}\n" }
	for text, want := range map[string]string{
		"# nothing\n":                        "1:1: the file is empty",
		"- a":                                "1:1: a scenario is a mapping",
		"name: x":                            "1:1: the scenario has no links",
		"lnks: []":                           `1:1: unknown key "lnks" in the scenario; did you mean "links"?`,
		"links:\n\t- {between: [a, b]}":      "2:1: this line is indented with a tab",
		"name: x\nlinks:\n  - {a: b\nflows:": "3:5: not valid YAML: did not find expected ',' or '}'",
		chain + "flows: *all":                "4:1: not valid YAML: unknown anchor",
		chain + "---\n" + chain:              "4:1: a second YAML document",
		chain + "seed: 1\nseed: 2":           `5:1: the key "seed" is repeated`,
		"name:\u00a0x\n" + chain:             "1:6: this is a no-break or wide space",
		chain + "format: 2":                  `4:9: format "2" is unknown`,
		chain + "duration: 3":                `4:11: duration "3" has no unit; write 3s or 3ms`,
		chain + "switches: [{name: d}]":      `4:19: name: no link has a switch "d"`,
		chain + "  - {between: [b, a], capacity: 1Mbps}": `4:15: the link between "b" and "a" is repeated; it was first given at net.yaml:2:5`,
		chain + "  - {between: [d, d], capacity: 1Mbps}": `4:15: between joins "d" to itself`,

		link("capacity: 10"):                                 `2:33: capacity "10" has no unit; write 10Mbit/s`,
		link("capacity: 8mbps"):                              `2:33: capacity "8mbps" is ambiguous: it means bits to most people and bytes to tc; write 8Mbit/s or 8MB/s`,
		link("capacity: 1,5Mbit/s"):                          `2:33: capacity "1,5Mbit/s" has a comma`,
		link("capacity: 0"):                                  "2:33: capacity must be above 0",
		link("capcity: 1Mbps"):                               `2:23: unknown key "capcity" in a link; did you mean "capacity"?`,
		link("bw: 1Mbps"):                                    `2:23: unknown key "bw" in a link; did you mean "capacity"?`,
		link("capacity:1Mbps"):                               "2:23: unknown key \"capacity:1Mbps\" in a link; write a colon and a space after capacity",
		link("delay: 1ms"):                                   "2:5: the link needs a capacity",
		link("capacity: 1Mbps, loss: 0.01"):                  `2:46: loss "0.01" has no unit; write 0.01% or 1%`,
		link("capacity: 1Mbps, utilization: 95"):             `2:53: utilization "95" is more than 1; write 95%`,
		link("capacity: 1Mbps, queue: 50"):                   `2:47: queue "50" has no unit; write 50packets`,
		link("capacity: 1Mbps, queue: 50B"):                  `2:47: queue "50B" cannot hold one packet`,
		link("capacity: 1Mbps, loss: {chance: 90%, run: 2}"): "2:46: loss in runs of 2 cannot exceed 66.67%",
		link("trace: nowhere.csv"):                           `2:30: trace "nowhere.csv" cannot be read`,

		flow("path: [a, c]"):                                                                 `5:25: path: there is no link between "a" and "c"`,
		flow("path: [a, b, a]"):                                                              `5:28: path visits the switch "a" twice`,
		flow("path: [a, B]"):                                                                 `5:25: path: no link has a switch "B"; did you mean "b"?`,
		flow("from: a"):                                                                      "5:5: the flow has from but no to",
		flow("from: a, to: a"):                                                               `5:5: from and to are both "a"`,
		flow("from: a, to: b, path: [a, b]"):                                                 "5:5: a flow has both a path and from or to",
		flow("path: [a, b], min: 2Mbps, peak: 1Mbps"):                                        "5:34: min is above the flow's peak of 1Mbit/s",
		flow("path: [a, b], start: 2s, stop: 1s"):                                            "5:46: stop 1s is not after start 2s",
		flow("path: [a, b], count: 1.5"):                                                     `5:36: count "1.5" is not a whole number`,
		flow("path: [a, b], sizes: {kind: uniform}"):                                         "5:36: uniform sizes take min and max",
		flow("path: [a, b], traffic: {kind: voice, partner: g}"):                             `5:38: partner: there is no flow "g"`,
		flow("path: [a, b], count: 2") + "  - {name: f-2, path: [a, b]}":                     `6:12: the flow name "f-2" is repeated; it was first used at net.yaml:5:5`,
		flow("path: [a, b], tunnel: true") + "  - {name: f.back, path: [a, b]}":              `6:12: the flow name "f.back" is repeated`,
		chain + "  - {between: [x, y], capacity: 1Mbps}\nflows: [{name: f, from: a, to: x}]": `5:9: no links lead from "a" to "x"`,

		event("flow: f, peak: 1Mbps"):             "7:5: the event needs a time",
		event("at: 1s, peak: 1Mbps"):              "7:5: an event needs exactly one subject",
		event("at: 1s, flow: f"):                  "7:5: the event changes nothing",
		event("at: 1s, flow: g, active: no"):      `7:20: there is no flow "g"`,
		event("at: 1s, flow: f, count: 2"):        "7:23: count cannot change",
		event("at: 1s, flow: f, min: 3Mbps"):      `7:5: at 1s, the min of "f" would be above its peak`,
		event("at: 1s, flow: f, path: [b, c]"):    `7:5: the new way of "f" must still lead from "a" to "b"`,
		event("at: 1s, port: [a, c], down: true"): `7:24: port: there is no link between "a" and "c"`,
		event("at: 1s, switch: a, state: dead"):   `7:32: state "dead" is unknown; use one of killed, paused, running`,
	} {
		_, err := Parse("net.yaml", []byte(text), Overrides{})
		if err == nil || !strings.HasPrefix(err.Error(), "net.yaml:"+want) || strings.Contains(err.Error(), "\n") {
			t.Errorf("%s\ngot  %v\nwant net.yaml:%s…", text, err, want)
		}
	}
}

func TestAllMistakesComeWithTheRestOfTheScenario(t *testing.T) {
	s, err := Parse("net.yaml", []byte(`
events: [{at: 1s, flow: lost, active: false}, {at: 2, flow: kept, active: false}, {at: 3s, flow: kept, active: false}]
links: [{between: [a, b], capacity: 10}]
flows: [{name: lost, path: [a, c]}, {name: kept, path: [a, b], min: 1Mbit/s, peek: 1}]`), Overrides{})
	var places []string
	for line := range strings.Lines(err.Error()) {
		places = append(places, strings.Fields(line)[0])
	}
	equal(t, "the places", places, []string{"net.yaml:2:52:", "net.yaml:3:37:", "net.yaml:4:32:", "net.yaml:4:78:"})
	equal(t, "what is left", []any{len(s.Ports), len(s.Flows), s.Flows[0].Name, len(s.Events)}, []any{2, 1, "kept", 1})
}

func TestProblemsAreCapped(t *testing.T) {
	var problems Problems
	for line := 60; line > 0; line-- {
		problems = append(problems, Problem{Place{"f", line, 1}, "wrong"}, Problem{Place{"f", line, 1}, "wrong"})
	}
	lines := strings.Split(problems.Error(), "\n")
	equal(t, "the lines", []string{lines[0], lines[49], lines[50]}, []string{"f:1:1: wrong", "f:50:1: wrong", "and 10 more"})
}

func TestLimits(t *testing.T) {
	bomb, merges, long := "x-0: &x0 [a, a]\n", "x-0: &x0 {a: b}\n", "links:\n"
	for i := 1; i < 20; i++ {
		bomb += fmt.Sprintf("x-%d: &x%[1]d [%s]\n", i, strings.Repeat(fmt.Sprintf("*x%d,", i-1), 9))
		merges += fmt.Sprintf("x-%d: &x%[1]d {<<: [%s]}\n", i, strings.Repeat(fmt.Sprintf("*x%d,", i-1), 9))
	}
	for i := range MaxHops + 1 {
		long += fmt.Sprintf("  - {between: [%d, %d], capacity: 1Mbps}\n", i, i+1)
	}
	for _, test := range []struct{ text, want string }{
		{bomb, "aliases expand to more than the limit"},
		{merges, "aliases expand to more than the limit"},
		{"x-a: &a [*a]", "inside its own anchor"},
		{"x-a: " + strings.Repeat("[", 40) + strings.Repeat("]", 40), "nested deeper than the limit"},
		{"x-a: " + strings.Repeat("[", 100_000), "nested deeper than the limit"},
		{"x-a: [" + strings.Repeat(",", maxValues), "more than the limit of 30000000 values"},
		{chain + "flows: [{name: f, path: [a, b], count: 1e9}]", "the limit is 2000000"},
		{chain + "defaults: {flow: {count: 2e6, path: [a, b]}}\nflows: [{name: f}, {name: g}]", "more than the limit of 2000000 flows"},
		{chain + "flows:\n" + strings.Repeat("- {name: f, path: [a, b], count: 1000000}\n", 10_000), "more than the limit of 2000000 flows"},
		{long + "flows: [{name: f, from: 0, to: 256, start: 1s}]", "more than the limit of 255 hops"},
		{chain + "flows: [{name: f, path: [" + strings.Repeat("a,", 300) + "]}]", "more than the limit of 255 hops"},
	} {
		if _, err := Parse("net.yaml", []byte(test.text), Overrides{}); err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%.60q gave %v, want %q", test.text, err, test.want)
		}
	}
	equal(t, "the longest path", len(mustParse(t, long+"flows: [{name: f, from: 0, to: 255}]").Flows[0].Path), MaxHops)
}

func TestARepeatedNameIsToldBesideAnotherMistake(t *testing.T) {
	good, faulty := "  - {name: f, path: [a, b]}\n", "  - {name: f, path: [a, nowhere]}\n"
	for _, flows := range []string{good + faulty, faulty + good, faulty + faulty} {
		_, err := Parse("net.yaml", []byte(chain+"flows:\n"+flows), Overrides{})
		for _, want := range []string{`6:12: the flow name "f" is repeated; it was first used at net.yaml:5:5`, `no link has a switch "nowhere"`} {
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%sgot %v, want %s", flows, err, want)
			}
		}
	}
}
