//go:build linux

package main

import (
	"fmt"
	"os"
	"strings"
	"time"

	"fairnet/internal/run/lab"
	"fairnet/topology"
	"fairnet/units"
)

func mesh() error {
	text, _ := topology.ExampleText("hou-mesh-150")
	return passes(0.03, string(text))
}

func marking() error {
	for _, name := range []string{"charny", "gmm"} {
		printed, err := goBenchmark("./internal/schemes/"+name, "Marking")
		if err != nil {
			return err
		}
		costs := map[string][]float64{}
		for line := range strings.Lines(printed) {
			var path string
			var count int
			var nanos float64
			if _, err := fmt.Sscan(line, &path, &count, &nanos); err != nil {
				return fmt.Errorf("read %q: %w", line, err)
			}
			kind := strings.Split(path, "/")[1]
			costs[kind] = append(costs[kind], nanos)
		}
		for _, kind := range []string{"lookup", "steady", "change", "plain-change"} {
			note("%-7s %-13s ns a packet at 10, 1,000 and 100,000 flows: %.0f", name, kind, costs[kind])
		}
		lookups := func(size int) float64 { return costs["steady"][size] / costs["lookup"][size] }
		target(lookups(2) <= 2*lookups(0), "a steady packet costs %s %.1f table lookups at 10 flows, and %.1f at 100,000 (target: no more than double)",
			name, lookups(0), lookups(2))
		change, plain := costs["change"][2], costs["plain-change"][2]
		target(change < plain/100, "at 100,000 flows a change costs %s 1/%.0f of the papers' linear rule", name, plain/change)
	}
	return nil
}

const tenThousandFlows = "duration: 12s\ncontrol_interval: 250ms\nlinks: [{between: [a, b], capacity: 1Gbit/s, delay: 5ms}]\n" +
	"flows: [{name: f, path: [a, b], count: 10000}]\n"

func manyFlows() error { return passes(0.03, tenThousandFlows) }

func manySwitches() error {
	scenario, err := randomNetwork(750, 1000)
	if err != nil {
		return err
	}
	return passes(0.03, scenario, "--processes", "core")
}

func solve() error {
	var costs [2]cost
	for i, flows := range []int{100_000, 1_000_000} {
		scenario, err := randomNetwork(1000, flows)
		if err != nil {
			return err
		}
		if costs[i], err = costOf(scenario, "solve", "-", "--json"); err != nil {
			return err
		}
	}
	target(costs[0].wall <= 2*time.Second, "100,000 flows take %v, from the file to JSON (target: 2s)", costs[0])
	longer, larger := float64(costs[1].wall)/float64(costs[0].wall), float64(costs[1].memory)/float64(costs[0].memory)
	target(max(longer, larger) <= 12, "ten times the flows take %.1f times the time and %.1f times the memory (target: 12)", longer, larger)
	return nil
}

func idle() error {
	running, err := startLab(chain(51, "capacity: 100Mbit/s, delay: 5ms"), lab.Options{Net: lab.Loopback, Processes: lab.ByLink, Endless: true})
	if err != nil {
		return err
	}
	processes := running.Processes()
	total := func() time.Duration {
		sum := cpuTime(os.Getpid())
		for _, process := range processes {
			sum += cpuTime(process.PID)
		}
		return sum
	}
	time.Sleep(time.Second)
	before, started := total(), time.Now()
	time.Sleep(5 * time.Second)
	share := 100 * float64(total()-before) / float64(time.Since(started))
	target(share < 5, "%d idle ports and their lab take %.2f%% of a core (target: 5%%)", len(processes), share)

	err = running.Add("load", []string{"from=s1", "to=s6"})
	time.Sleep(3 * time.Second)
	var largest units.Size
	for _, process := range processes {
		largest = max(largest, peakResident(process.PID))
	}
	target(largest <= 20e6, "with 95 Mbit/s through some, the largest port's process peaked at %.1f MB resident (target: 20)", float64(largest)/1e6)
	if _, stopErr := running.Stop(); stopErr != nil {
		return stopErr
	}
	return err
}
