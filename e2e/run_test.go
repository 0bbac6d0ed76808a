//go:build linux

package e2e

import (
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"fairnet/internal/tools/testenv"
	"fairnet/result"
)

// runWithinBound is runFaithfully for a run that must also settle within its bound. A stall in an
// epoch's first half delays that, and leaves fidelity.ok alone.
func runWithinBound(t *testing.T, arguments ...string) (summary *result.Summary) {
	t.Helper()
	forgivingOneStall(t, func() error {
		summary = runOnce(t, arguments...)
		faults := []error{fidelityError(summary)}
		for i, epoch := range summary.Epochs {
			if epoch.SettleLoops == nil || epoch.BoundLoops == nil {
				faults = append(faults, fmt.Errorf("epoch %d did not settle, or has no bound: %+v", i, epoch.Outcome))
			} else if *epoch.SettleLoops > *epoch.BoundLoops {
				faults = append(faults, fmt.Errorf("epoch %d settled in %.1f loops, and the bound is %.1f", i, *epoch.SettleLoops, *epoch.BoundLoops))
			}
		}
		return errors.Join(faults...)
	})
	return summary
}

func TestMainCasesOnLoopback(t *testing.T) {
	for _, example := range mainCases {
		t.Run(example, func(t *testing.T) {
			if !slices.Contains([]string{"charny-4", "hou-mesh", "feedback-stall"}, example) {
				testenv.NeedAll(t)
			}
			// This is the receive buffer of a stock kernel.
			summary := runWithinBound(t, example, "--receive-buffer", "212992B")
			requireExpected(t, example, summary, 0.001, 0.03)
			if summary.Net != "loopback" || summary.Processes != "link" || !summary.Complete {
				t.Errorf("%+v", summary.Conditions)
			}
		})
	}
}

// brief is enough of charny-4 for its slowest flow's delivered rate to be within 3%.
var brief = []string{"charny-4", "--set", "duration=1.5s"}

func TestOnlyTheProcessesDifferBetweenGroupings(t *testing.T) {
	testenv.NeedAll(t)
	// charny-4 has 8 ports at 5 switches. By core it depends on the machine.
	for grouping, most := range map[string]int{"link": 8, "switch": 5, "core": 5} {
		var out string
		summary := faithful(t, func() *result.Summary {
			out = filepath.Join(t.TempDir(), "out")
			return fairnet(t, slices.Concat([]string{"run", "--json", "--processes", grouping, "--out", out}, brief)...).summary(t)
		})
		requireExpected(t, "charny-4", summary, 0.001, 0.03)
		daemons, _ := filepath.Glob(filepath.Join(out, "daemons", "switchd-*"))
		if count := len(daemons); summary.Processes != grouping || count == 0 || count > most || grouping != "core" && count != most {
			t.Errorf("by %s: %v", grouping, daemons)
		}
	}
}

func TestRatesAreTheSameWithoutOffload(t *testing.T) {
	requireExpected(t, "charny-4", runFaithfully(t, append([]string{"--no-offload"}, brief...)...), 0.001, 0.03)
}

func TestSlowdownKeepsTheScenariosOwnTime(t *testing.T) {
	testenv.NeedAll(t)
	began := time.Now()
	summary := runFaithfully(t, append([]string{"--slowdown", "2"}, brief...)...)
	requireExpected(t, "charny-4", summary, 0.001, 0.03)
	// The link of s1 takes 5 ms each way, and 0.8 ms for a packet.
	epoch := summary.Epochs[0]
	if trip := epoch.Flows["s1"].RoundTrip; summary.Slowdown != 2 || epoch.End != 1.5 || trip < 0.010 || trip > 0.016 || time.Since(began) < 3*time.Second {
		t.Errorf("slowdown %v, end %v, round trip %v, after %v", summary.Slowdown, epoch.End, trip, time.Since(began))
	}
}

func TestAnImpossibleLoadIsBlamedOnTheMachine(t *testing.T) {
	result := fairnet(t, "run", "--check", "--json", writeScenario(t, `
duration: 1s
links: [{between: [a, b], capacity: 10Tbit/s, queue: 1MB}]
flows: [{name: flood, path: [a, b]}]`))
	summary := result.summary(t)
	if reasons := strings.Join(summary.Fidelity.Reasons, "\n"); result.status != 3 || summary.Fidelity.OK ||
		!strings.Contains(reasons, "--slowdown") || !strings.Contains(result.stderr, "did not keep up") || summary.Packets.Unaccounted != 0 {
		t.Errorf("exit status %d\n%s%s", result.status, result.stdout, result.stderr)
	}
}

func TestTwoRunsAtOnceDoNotCollide(t *testing.T) {
	var summaries []*result.Summary
	faithful(t, func() *result.Summary {
		arguments := append([]string{"run", "--json"}, brief...)
		one, other := start(t, program("fairnet", arguments...)), start(t, program("fairnet", arguments...))
		if summaries = []*result.Summary{one.wait(t).summary(t), other.wait(t).summary(t)}; summaries[0].Fidelity.OK {
			return summaries[1]
		}
		return summaries[0]
	})
	for _, summary := range summaries {
		if requireExpected(t, "charny-4", summary, 0.001, 0.03); summary.Packets.Rejected != 0 {
			t.Errorf("%d datagrams were rejected", summary.Packets.Rejected)
		}
	}
}

// seriesValue is the value of one series in a scrape, or NaN.
func seriesValue(scrape, series string) float64 {
	if match := regexp.MustCompile(`(?m)^fairnet_` + regexp.QuoteMeta(series) + ` (\S+)$`).FindStringSubmatch(scrape); match != nil {
		if value, err := strconv.ParseFloat(match[1], 64); err == nil {
			return value
		}
	}
	return math.NaN()
}

func TestEachDaemonServesItsOwnMetrics(t *testing.T) {
	u := currentUser(t)
	u.must("up --name own", writeScenario(t, `
links: [{between: [a, b], capacity: 8Mbit/s, utilization: 0.5, loss: 5%}]
flows: [{name: f, path: [a, b]}]`))
	urls := map[string]string{}
	for _, process := range u.status("own").Processes {
		urls[process.Name] = process.Metrics
	}
	for _, c := range []struct {
		process, series string
		least, most     float64
	}{
		{"port a>b", `port_capacity_bytes_per_second{port="a>b"}`, 1e6, 1e6},
		{"port a>b", `port_advertised_bytes_per_second{port="a>b"}`, 5e5, 5e5},
		{"port a>b", `port_queue_peak_bytes{port="a>b"}`, 1200, 1e5},
		{"port a>b", `port_dropped_packets_total{port="a>b",reason="loss"}`, 1, 1e6},
		{"host a", `flow_allowed_bytes_per_second{flow="f"}`, 5e5, 5e5},
		{"host b", `flow_delivered_bytes_total{flow="f"}`, 1e4, 1e9},
	} {
		eventually(t, c.series+" at "+c.process, func() bool {
			value := seriesValue(fetch(urls[c.process]), c.series)
			return value >= c.least && value <= c.most
		})
	}
	if scrape := fetch(urls["port b>a"]); !strings.Contains(scrape, `port="b>a"`) || strings.Contains(scrape, `port="a>b"`) {
		t.Errorf("port b>a must show itself alone:\n%s", scrape)
	}
	u.must("down own")
}

func TestDaemonsAreFoundBesideFairnetThenOnPathAndMustMatchIt(t *testing.T) {
	folder := t.TempDir()
	put := func(name string, data []byte) {
		if err := os.WriteFile(filepath.Join(folder, name), data, 0o700); err != nil {
			t.Fatal(err)
		}
	}
	put("fairnet", []byte(textOf(t, binDir, "fairnet")))
	run := func(path string) outcome {
		command := exec.Command(filepath.Join(folder, "fairnet"), "run", "--json", "charny-4", "--set", "duration=100ms")
		command.Dir, command.Env = folder, append(os.Environ(), "PATH="+path)
		return start(t, command).wait(t)
	}
	if got := run(folder); got.status != 1 || !strings.Contains(got.stderr, "switchd is neither beside") {
		t.Errorf("with no daemons: %+v", got)
	}
	if got := run(binDir); got.status != 0 || got.summary(t).Packets.Delivered == 0 {
		t.Errorf("with daemons on PATH: %+v", got)
	}
	put("endhost", []byte("#!/bin/sh\necho endhost 0.0.0-other\n"))
	if got := run(binDir); got.status != 1 || !strings.Contains(got.stderr, `endhost is version "0.0.0-other"`) {
		t.Errorf("with another version beside it: %+v", got)
	}
}

func TestSlowdownAutoMakesAnImpossibleLoadFaithful(t *testing.T) {
	testenv.NeedAll(t)
	scenario := writeScenario(t, "duration: 100ms\nlinks: [{between: [a, b], capacity: 100Gbit/s, delay: 1ms}]\nflows: [{name: f, path: [a, b]}]\n")
	summary := runFaithfully(t, scenario, "--slowdown", "auto")
	if flow := summary.Epochs[0].Flows["f"]; summary.Slowdown <= 1 || !summary.Complete || !within(flow.Delivered, 95e9, 0.03) {
		t.Errorf("delivered %v at slowdown %g, want 95Gbit/s at more than 1", flow.Delivered, summary.Slowdown)
	}
}
