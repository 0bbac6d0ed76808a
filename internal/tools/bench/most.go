//go:build linux

package main

import (
	"fmt"
	"slices"
	"strings"

	"fairnet/result"
	"fairnet/units"
)

// leastShare is how much of its due a connection must get.
const leastShare = 0.95

// attempt is how a network of one size did: the least share of its due that a connection got, and the machine's verdict.
type attempt struct {
	share    float64
	fidelity result.Fidelity
}

// most tries ever larger networks, and returns the last size at which most runs were accurate and had fidelity.ok.
func most(sizes []int, unit string, try func(size int) (attempt, error)) (reached int, err error) {
	for _, size := range sizes {
		attempts, err := repeat(func() (attempt, error) { return try(size) })
		if err != nil {
			return 0, err
		}
		var shares []float64
		var said []string
		passed := 0
		for _, a := range attempts {
			shares, said = append(shares, a.share), slices.Concat(a.fidelity.Reasons, said, a.fidelity.Warnings)
			if a.share >= leastShare && a.fidelity.OK {
				passed++
			}
		}
		note("%d %s: %d of %d runs pass; the slowest connection gets %.1f%% of its due (least: %.1f%%)",
			size, unit, passed, len(attempts), 100*middle(shares), 100*slices.Min(shares))
		if len(said) > 0 {
			note("  %s", said[0])
		}
		if 2*passed <= len(attempts) {
			break
		}
		reached = size
	}
	return reached, nil
}

// besideTBF prints how the kernel's shaper does on a network of the same shape. It charges for Ethernet's header too.
func besideTBF(paths, links int, capacity units.Rate) error {
	rate, err := shapedPaths{paths, links, tbf(capacity)}.slowest(cubic(quick))
	if err == nil {
		note("through the kernel's tbf, with no delay, the slowest gets %.1f%% at that size", 100*rate/(cubicDue(capacity)*1500/1514))
	}
	return err
}

func longestChain() error {
	if !isRoot("It") || !canRun("It", "iperf3", "ip", "tc") {
		return nil
	}
	const capacity units.Rate = 1e9
	links, err := most([]int{5, 8, 10, 12, 16, 24, 32}, "links", func(links int) (attempt, error) {
		rate, fidelity, err := labChain{links: links, keys: fmt.Sprintf("capacity: %v, delay: 1ms", capacity)}.measure(cubic(timing{4, 4}))
		return attempt{float64(rate / cubicDue(capacity)), fidelity}, err
	})
	if err != nil {
		return err
	}
	target(links >= 5, "%d links of 1 ms carry 1 Gbit/s with fidelity.ok (target: 5)", links)
	return besideTBF(1, max(links, 5), capacity)
}

const pathCapacity units.Rate = 16e6

func mostPaths() error {
	if !isRoot("It") || !canRun("It", "iperf3", "ip", "tc") {
		return nil
	}
	usual, err := most([]int{24, 32, 40, 48, 64}, "paths", separatePaths())
	if err != nil {
		return err
	}
	long, err := most([]int{64, 80, 96, 128}, "paths with --tick 4ms", separatePaths("--tick", "4ms"))
	if err != nil {
		return err
	}
	target(max(usual, long) >= 64, "%d paths are each within 5%% with fidelity.ok, and %d with --tick 4ms (target: 64)", usual, long)
	return besideTBF(max(usual, long, 64), 1, pathCapacity)
}

// separatePaths tries paths with a round trip of 20 ms, and a flow of the kernel's CUBIC on each.
func separatePaths(flags ...string) func(paths int) (attempt, error) {
	return func(paths int) (attempt, error) {
		var links, flows strings.Builder
		for i := range paths {
			fmt.Fprintf(&links, "  - {between: [a%d, b%[1]d], capacity: %v, delay: 10ms}\n", i, pathCapacity)
			fmt.Fprintf(&flows, "  - {name: f%d, path: [a%[1]d, b%[1]d]}\n", i)
		}
		summary, err := run("duration: 6s\npacket_size: 1500\nlinks:\n"+links.String()+"flows:\n"+flows.String(),
			append([]string{"--algorithm", "tcp:control=cubic", "--net", "netns", "--processes", "core"}, flags...)...)
		if err != nil {
			return attempt{}, err
		}
		return attempt{1 - worstDelivery(summary), summary.Fidelity}, nil
	}
}
