//go:build linux

package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"fairnet/internal/schemes/registry"
	"fairnet/topology"
)

// requireBadInput wants exit status 2, no results, and each of some words among the errors.
func requireBadInput(t *testing.T, got outcome, wants ...string) {
	t.Helper()
	for _, want := range wants {
		if got.status != 2 || got.stdout != "" || !strings.Contains(got.stderr, want) {
			t.Errorf("want exit status 2 and %q; got %d\n%s%.1000s", want, got.status, got.stdout, got.stderr)
		}
	}
}

func chainOf(links int) string {
	var text strings.Builder
	text.WriteString("defaults: {link: {capacity: 1Mbit/s}}\nlinks:\n")
	for i := range links {
		fmt.Fprintf(&text, "- between: [s%d, s%d]\n", i, i+1)
	}
	return text.String()
}

func TestBadScenariosAreRefusedAtTheirPlace(t *testing.T) {
	const links = "links: [{between: [a, b], capacity: 10Mbit/s}, {between: [b, c], capacity: 10Mbit/s}]\n"
	bomb := links + "x-0: &a0 [{name: f, path: [a, b]}]\n"
	for i := range 12 {
		bomb += fmt.Sprintf("x-%d: &a%[1]d [%s]\n", i+1, strings.Repeat(fmt.Sprintf("*a%d, ", i), 10))
	}
	for name, c := range map[string]struct {
		text, place string
		wants       []string
	}{
		"empty":             {"", ":1:1: ", []string{"empty", "fairnet examples"}},
		"unknown key":       {links + "durration: 1s", ":2:1: ", []string{`"durration"`, `did you mean "duration"`}},
		"unknown algorithm": {links + "algorithm: charney", ":2:12: ", []string{`did you mean "charny"`}},
		"no unit":           {"links: [{between: [a, b], capacity: 10}]", ":1:37: ", []string{"capacity", "no unit", "10Mbit/s"}},
		"no such link":      {links + "flows: [{name: f, path: [a, c]}]", ":2:29: ", []string{"path", "no link"}},
		"repeated name":     {links + "flows: [{name: f, path: [a, b]}, {name: f, path: [a, b]}]", ":2:41: ", []string{"repeated", ":2:9"}},
		"ignored min":       {links + "flows: [{name: f, path: [a, b], min: 1Mbit/s}]", ":2:", []string{"min", "charny ignores", "gmm"}},
		"minimums do not fit": {
			links + "algorithm: gmm\nflows: [{name: f, path: [a, b, c], min: 6Mbit/s}]\nevents: [{at: 3s, link: [b, c], capacity: 5Mbit/s}]",
			":4:", []string{"min", "port b>c", "at 3s"},
		},
		"all at once": {
			"algorithm: charny\nsead: 1\nlinks: [{between: [a, b], capacity: 1Mbit/s, delay: 5}]\nflows: [{name: f, path: [a, b], min: 1kbit/s}]",
			":2:1: ", []string{":3:53: delay", ":4:"},
		},
		"nesting":  {links + "x-deep: " + strings.Repeat("[", 40) + strings.Repeat("]", 40), ":2:", []string{"nested", "limit"}},
		"aliases":  {bomb + "flows: *a12", ":", []string{"alias"}},
		"flows":    {links + "flows: [{name: f, path: [a, b], count: 3000000}]", ":2:40: ", []string{"count", "limit"}},
		"hops":     {chainOf(256) + "flows: [{name: f, from: s0, to: s256}]", ":259:", []string{"255"}},
		"switches": {chainOf(topology.MaxSwitches), ":100002:", []string{"switches", "limit"}},
	} {
		t.Run(name, func(t *testing.T) {
			path := writeScenario(t, c.text)
			commands := []string{"validate", "solve", "run"}
			if len(c.text) > 1e5 {
				commands = commands[:1]
			}
			for _, command := range commands {
				requireBadInput(t, fairnet(t, command, path), append(c.wants, path+c.place)...)
			}
		})
	}
	huge := writeScenario(t, links)
	if err := os.Truncate(huge, 1<<30); err != nil {
		t.Fatal(err)
	}
	requireBadInput(t, fairnet(t, "validate", huge), huge+": ", "limit")
}

func TestBadCommandLinesAreExplained(t *testing.T) {
	for line, wants := range map[string][]string{
		"rn":                        {"unknown command", "run"},
		"run":                       {"usage: fairnet run SCENARIO"},
		"run tour --nett virtual":   {"--nett", "--help"},
		"run charny-44":             {`did you mean "charny-4"`},
		"run tour --set duration=3": {"--set duration=3: ", "no unit"},
		"run tour --algorithm gmn":  {`did you mean "gmm"`},
		"run tour --seed many":      {"seed"},
		"run tour --pcap":           {"--out"},
		"run tour --net lopback --processes all --tick 1 --slowdown 0": {`did you mean "loopback"`, "--processes", "--tick", "--slowdown"},
		"solve tour --algorithm charny:marking=best":                   {"marking", "consistent"},
		"examples tuor":      {`did you mean "tour"`},
		"algorithms charnie": {`did you mean "charny"`},
	} {
		requireBadInput(t, fairnet(t, strings.Fields(line)...), wants...)
	}
}

func TestAPrintedExampleRunsAsTheBuiltInOneDoes(t *testing.T) {
	path := writeScenario(t, fairnet(t, "examples", "lossy").ok(t))
	fromFile := fairnet(t, "run", "--net", "virtual", "--json", path).ok(t)
	if builtIn := fairnet(t, "run", "--net", "virtual", "--json", "lossy").ok(t); fromFile != builtIn {
		t.Errorf("one seed gave two summaries:\n%s\n%s", fromFile, builtIn)
	}
	if got := fairnet(t, "validate", path).ok(t); !strings.Contains(got, "is valid") {
		t.Error(got)
	}
}

func TestSolveNeedsNoRunAndHonoursOverrides(t *testing.T) {
	result := fairnet(t, "solve", "--json", "charny-4", "--algorithm", "gmm", "--set", "flows.s1.peak=2Mbit/s", "--set", "flows.s2.min=4Mbit/s")
	summary := result.summary(t)
	var got []string
	for _, name := range []string{"s1", "s2", "s3", "s4"} {
		flow := summary.Epochs[0].Flows[name]
		got = append(got, fmt.Sprint(flow.Optimal, " ", flow.LimitedBy))
	}
	if fmt.Sprint(got) != "[2Mbit/s peak 4Mbit/s min 1Mbit/s port 1Mbit/s port]" || summary.Algorithm != "gmm" || strings.Contains(result.stdout, "allowed_bps") {
		t.Errorf("%v\n%s", got, result.stdout)
	}
}

func TestOnlyCheckFailsARunThatDoesNotConverge(t *testing.T) {
	for flags, status := range map[string]int{"--check": 0, "--algorithm charny:as_published=true": 0, "--algorithm charny:as_published=true --check": 3} {
		got := fairnet(t, strings.Fields("run feedback-stall --net virtual "+flags)...)
		if got.status != status || strings.Contains(got.stdout, "did not settle") != strings.Contains(flags, "as_published") {
			t.Errorf("%s: %+v", flags, got)
		}
	}
}

func TestARunWritesNothingWithoutOut(t *testing.T) {
	folder := t.TempDir()
	command := program("fairnet", "run", "charny-4", "--set", "duration=100ms")
	command.Dir, command.Env = folder, append(os.Environ(), "HOME="+folder, "TMPDIR="+folder)
	table := start(t, command).wait(t).ok(t)
	if left, _ := filepath.Glob(filepath.Join(folder, "*")); len(left) != 0 || !strings.Contains(table, "Fidelity") {
		t.Errorf("left %v\n%s", left, table)
	}
}

func TestTheCataloguesListEverythingInFull(t *testing.T) {
	requireText := func(text string, wants ...string) {
		for _, want := range wants {
			if !strings.Contains(text, want) {
				t.Errorf("%q is missing from:\n%s", want, text)
				t.FailNow()
			}
		}
	}
	examples, algorithms := fairnet(t, "examples").ok(t), fairnet(t, "algorithms").ok(t)
	for _, example := range topology.Examples() {
		requireText(examples, example.Name, example.Summary)
	}
	for _, descriptor := range (registry.Registry{}).All() {
		requireText(algorithms, descriptor.Name, descriptor.Summary)
		page := fairnet(t, "algorithms", descriptor.Name).ok(t)
		for _, parameter := range descriptor.Parameters {
			requireText(page, parameter.Name, parameter.Help)
		}
	}
}
