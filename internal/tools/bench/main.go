//go:build linux

// Command bench measures fairnet beside its peers, in one run, and prints the ratios. scripts/bench
// builds it beside the daemons and starts it.
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"
)

// row is one part of the benchmark.
type row struct {
	name, about string
	measure     func() error
	// paired rows measure the other commit's build themselves.
	paired bool
}

var rows = []row{
	{name: "gigabit", about: "One charny link at 1 Gbit/s", measure: gigabit},
	{name: "rate", about: "The highest rate through one charny port with 5 ms of delay, and its CPU", measure: highestRate},
	{name: "cubic", about: "One kernel CUBIC connection through a port, beside socat's TUN relay", measure: cubicThroughPort},
	{name: "chain", about: "The most links that carry that connection at 1 Gbit/s, beside the kernel's tbf", measure: longestChain},
	{name: "paths", about: "The most separate paths of 16 Mbit/s with a CUBIC flow on each, beside the kernel's tbf", measure: mostPaths},
	{name: "accuracy", about: "Delivered against configured rate, beside kernel HTB", measure: accuracy},
	{name: "goodput", about: "iperf3 between hosts over three links, against its due", measure: goodput},
	{name: "delay", about: "Delay over a chain of 10 links of 5 ms, under load", measure: chainDelay},
	{name: "mesh", about: "hou-mesh-150, with a process for each port", measure: mesh},
	{name: "setup", about: "Start, first packet and teardown of a chain of 100 switches in namespaces", measure: setUp},
	{name: "marking", about: "Marking, at 10 to 100,000 flows on a port", measure: marking},
	{name: "script", about: "A script's cost for a packet and its memory, beside a built-in scheme's", measure: scripts},
	{name: "flows", about: "10,000 flows through one port", measure: manyFlows},
	{name: "switches", about: "750 switches and 1,000 flows, in real time, with --processes core", measure: manySwitches},
	{name: "machines", about: "Kdl with 1,000 flows over three pods, and the cost of control", measure: threePods},
	{name: "solve", about: "solve on 1,000 switches", measure: solve},
	{name: "churn", about: "1,000 and 10,000 flows that come and go, under each scheme", measure: churn},
	{name: "transfers", about: "100,000 and a million transfers on the virtual clock", measure: manyTransfers},
	{name: "ns3", about: "The virtual clock beside ns-3, in CPU time", measure: besideNS3},
	{name: "compare", about: "compare on the virtual clock, with one core and with all", measure: comparing},
	{name: "costs", about: "The CPU time and memory of commands, beside the release's or those of --against", measure: costs, paired: true},
	{name: "daemons", about: "The same for ports and hosts, busy and idle", measure: daemonCosts, paired: true},
	{name: "failures", about: "validate on 1,000 switches and flows, with 100 link failures", measure: failures},
	{name: "generate", about: "generate random, from 3,000 to 100,000 switches and flows", measure: generating},
	{name: "names", about: "A lab that adds and removes 18,000 flows with new names", measure: newNames},
	{name: "idle", about: "Memory and idle cost of a lab of 100 ports", measure: idle},
	{name: "fidelity", about: "The fidelity verdict, from easy to impossible loads", measure: fidelitySweep},
}

var repeats = flag.Int("repeat", 3, "how often to repeat each measurement; medians are printed")

func main() {
	if len(os.Args) > 1 && roles[os.Args[1]] != nil {
		if err := roles[os.Args[1]](os.Args[2:]); err != nil {
			fmt.Fprintln(os.Stderr, err)
			os.Exit(1)
		}
		return
	}
	flag.Usage = func() {
		fmt.Fprintln(os.Stderr, "usage: scripts/bench [--repeat N] [--against COMMIT] [--kdl Kdl.graphml] [ROW…]\n\nWith no row it runs them all:")
		for _, r := range rows {
			fmt.Fprintf(os.Stderr, "  %-9s %s\n", r.name, r.about)
		}
	}
	flag.Parse()
	unknown := func(name string) bool { return !slices.ContainsFunc(rows, func(r row) bool { return r.name == name }) }
	if *repeats < 1 || slices.ContainsFunc(flag.Args(), unknown) {
		flag.Usage()
		os.Exit(2)
	}
	fmt.Printf("%d cores, %s; medians of %d\n", runtime.NumCPU(), runtime.Version(), *repeats)
	status := 0
	for _, r := range rows {
		if slices.Contains(flag.Args(), r.name) || flag.NArg() == 0 {
			fmt.Printf("\n%s: %s\n", r.name, r.about)
			err := r.measure()
			if *against != "" && !r.paired {
				err = errors.Join(err, other.measure(r.name))
			}
			if err != nil {
				note("FAILED: %s", strings.TrimSpace(err.Error()))
				status = 1
			}
		}
	}
	other.remove()
	os.Exit(status)
}

func note(format string, arguments ...any) { fmt.Printf("  "+format+"\n", arguments...) }

// target prints a figure beside its target.
func target(met bool, format string, arguments ...any) {
	verdict := "MISSED"
	if met {
		verdict = "met"
	}
	note("%s: %s", verdict, fmt.Sprintf(format, arguments...))
}

// repeat takes a measurement as often as the user asked.
func repeat[Result any](measure func() (Result, error)) (results []Result, err error) {
	for range *repeats {
		result, err := measure()
		if err != nil {
			return nil, err
		}
		results = append(results, result)
	}
	return results, nil
}

// median repeats a measurement, and returns the middle one.
func median[Figure ~float64 | ~int64](measure func() (Figure, error)) (Figure, error) {
	figures, err := repeat(measure)
	if err != nil {
		return 0, err
	}
	return middle(figures), nil
}

func middle[Figure ~float64 | ~int64](figures []Figure) Figure {
	return slices.Sorted(slices.Values(figures))[len(figures)/2]
}
