package plan

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"fairnet/internal/schemes/registry"
	"fairnet/topology"
	"fairnet/wire"
)

const twoLinks = "links: [{between: [a, b], capacity: 10Mbit/s}, {between: [b, c], capacity: 20Mbit/s}]\n"

func parse(text string) (*Plan, error) {
	return Parse(registry.Registry{}, "x.yaml", []byte(text), topology.Overrides{})
}

func mustParse(t *testing.T, text string) *Plan {
	t.Helper()
	p, err := parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func requireProblem(t *testing.T, err error, wants ...string) {
	t.Helper()
	var problems topology.Problems
	if !errors.As(err, &problems) || len(problems) != 1 {
		t.Fatalf("want one problem with %q, got: %v", wants, err)
	}
	for _, want := range wants {
		if !strings.Contains(err.Error(), want) {
			t.Errorf("%q is missing from: %v", want, err)
		}
	}
}

func TestWhatASchemeCannotTakeIsRefusedOnceAtItsPlace(t *testing.T) {
	const flow = "flows: [{name: f, path: [a, b]}]\n"
	for text, wants := range map[string][]string{
		"algorithm: charney":                                                      {"x.yaml:2:12", `did you mean "charny"`},
		"algorithm: {name: charny, marking: best}":                                {"x.yaml:2:", "marking"},
		"flows: [{name: f, path: [a, b], count: 9, min: 1kbit/s}]":                {"x.yaml:2:", "charny ignores it", "use gmm"},
		"algorithm: rcp\nflows: [{name: f, path: [a, b], weight: 2}]":             {"weight", "charny", "gmm", "link-memory", "gafni"},
		flow + "events: [{at: 1s, flow: f, min: 1kbit/s}]":                        {"x.yaml:3:", "ignores"},
		"algorithm: {name: charny, rate_step: 5}":                                 {"x.yaml:2:", "rate_step", "no unit"},
		"algorithm: {name: charny, rate_step: 1kbit/s, as_published: true}":       {"rate_step", "as_published"},
		"algorithm: {name: charny, rate_step: 1kbit/s, marking: fair-share}":      {"rate_step", "marking"},
		"algorithm: decbit\npolice: true":                                         {"police", "charny"},
		"algorithm: gafni\nevents: [{at: 1s, link: [a, b], utilization: 1}]":      {"utilization of 1"},
		flow + "algorithm: sperc\npacket_size: 90":                                {`flow "f"`, "more than packet_size"},
		"flows: [{name: f, path: [a, b], sizes: {kind: exponential, mean: 72B}}]": {"packet_sizes"},

		"algorithm: gmm\nflows: [{name: f, path: [a, b, c], count: 2, min: 4.75Mbit/s}]": {"x.yaml:3:", "at 0s", "port a>b", "9.5Mbit/s"},
		"algorithm: gmm\nflows: [{name: f, path: [b, c], min: 9Mbit/s}]\n" +
			"events: [{at: 3s, link: [b, c], capacity: 5Mbit/s}, {at: 4s, link: [b, c], capacity: 4Mbit/s}]": {"x.yaml:4:", "at 3s", "port b>c"},
		"algorithm: {name: charny, shared_capacity: true}\nevents: [{at: 1s, port: [a, b], capacity: 1Mbit/s}]": {"a>b", "alike"},
	} {
		_, err := parse(twoLinks + text)
		requireProblem(t, err, wants...)
	}
}

func TestMinimumsNeedOnlyFitAfterAllOfAnInstantsEvents(t *testing.T) {
	mustParse(t, twoLinks+`algorithm: gmm
flows: [{name: late, path: [a, b], min: 9Mbit/s, start: 2s}, {name: early, path: [a, b], min: 9Mbit/s, stop: 2s}]`)
}

func TestTheFilesAndTheSchemesMistakesComeTogether(t *testing.T) {
	_, err := parse(twoLinks + "durration: 1s\nflows: [{name: f, path: [a, b], min: 1Mbit/s}]")
	if problems := (topology.Problems{}); !errors.As(err, &problems) || len(problems) != 2 {
		t.Errorf("%v", err)
	}
}

func TestDefaultsSuitTheLongestRoundTripOfTheWholeRun(t *testing.T) {
	p := mustParse(t, twoLinks+"algorithm: sperc\nflows: [{name: f, path: [a, b]}]\nevents: [{at: 2s, link: [a, b], delay: 50ms}]")
	if got := p.Values.Duration("round"); got != 2*2*(50*time.Millisecond+960*time.Microsecond) {
		t.Errorf("round is %v", got)
	}
}

func star(leaves int) string {
	var text strings.Builder
	text.WriteString("defaults: {link: {capacity: 1Mbit/s}}\nlinks:\n")
	for leaf := range leaves {
		fmt.Fprintf(&text, "- between: [hub, s%d]\n", leaf)
	}
	return text.String()
}

func TestLabelsDifferAtEverySwitchAndWidenAtAHub(t *testing.T) {
	p := mustParse(t, star(300)+"- between: [s0, s1]\n- between: [s1, s2]\n- between: [s2, s0]\n"+
		"flows: [{name: narrow, path: [s0, hub, s255]}, {name: wide, path: [s0, hub, s256]}]")
	taken := map[[2]int]bool{}
	for id, port := range p.Scenario.Ports {
		taken[[2]int{int(port.From), int(p.labels[id/2])}] = true
	}
	flows := p.Scenario.Flows
	if len(taken) != len(p.Scenario.Ports) || p.HeaderSize(p.AlgorithmOf(&flows[0].Settings), flows[0].Path, 1, false) != wire.FixedSize+2 || p.HeaderSize(p.AlgorithmOf(&flows[1].Settings), flows[1].Path, 1, false) != wire.FixedSize+4 {
		t.Errorf("%d labels for %d ports", len(taken), len(p.Scenario.Ports))
	}
}

func TestAHubWithMoreLinksThanLabelsIsRefused(t *testing.T) {
	_, err := parse(star(1<<16 + 1))
	requireProblem(t, err, "x.yaml:65539:", "hub>s65536")
}

func TestASummaryTooLongToHoldIsRefused(t *testing.T) {
	var text strings.Builder
	text.WriteString(twoLinks + "flows: [{name: many, path: [a, b], count: 20000}]\nevents:\n")
	for i := range 1600 {
		fmt.Fprintf(&text, "- {at: %dms, link: [b, c], delay: %dms}\n", i+1, i+2)
	}
	_, err := parse(text.String())
	requireProblem(t, err, "by 1.5s", "limit")
}

func TestForecastWarnsOfWhatWillDisappoint(t *testing.T) {
	for flows, want := range map[string]string{
		"[{name: f, path: [a, b]}]":                                              "",
		"[{name: f, path: [a, b], peak: 10kbit/s}]\ncontrol_interval: 2s":        "falling silent",
		"[{name: f, path: [a, b], peak: 10kbit/s}]":                              "more than its fair rate of 10kbit/s; raise control_interval",
		"[{name: f, path: [a, b], peak: 10kbit/s}]\nalgorithm: sperc":            "more than its fair rate of 10kbit/s; lengthen the algorithm's round",
		"[{name: f, path: [a, b], count: 50}]\nalgorithm: sperc":                 "",
		"[{name: f, path: [a, b], count: 400}]":                                  "port a>b",
		"[{name: f, path: [a, b]}]\nevents: [{at: 1s, link: [a, b], delay: 1s}]": "flow_timeout",
	} {
		got := strings.Join(mustParse(t, twoLinks+"flows: "+flows).Forecast().Warnings, "\n")
		if !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%s: %q", flows, got)
		}
	}
}
