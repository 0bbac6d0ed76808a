//go:build linux

package main

import (
	"fmt"
	"math"
	"time"

	"fairnet/units"
)

// overload is how much more than its capacity a link is offered.
const overload = 1.2

// Our links charge for a datagram's IP and UDP headers, and the kernel's shapers for its Ethernet header too.
const ipHeaders, ethernetHeaders units.Size = 28, 42

func accuracy() error {
	byIperf := isRoot("Timing by iperf3") && canRun("Timing by iperf3", "tc", "ip", "iperf3")
	note("%-12s %12s %12s %12s %12s", "rate", "our count", "fairnet", "HTB, default", "HTB, tuned")
	var worstCounted, worstTimed float64
	for _, rate := range []units.Rate{1e5, 1e6, 1e7, 1e8, 5e8, 1e9} {
		// One packet more or less must stay well inside the target, so slow links get small packets and time.
		size := min(max(rate.SizeIn(2*time.Millisecond), 125), packetSize)
		duration := max(2*rate.TimeFor(500*size), 2*time.Second)
		seconds := timing{omitted: 1, measured: int(max(duration, 3*time.Second) / time.Second)}
		columns := []func() (units.Rate, error){func() (units.Rate, error) { return counted(rate, size, duration) }}
		flagged := 0
		if byIperf {
			columns = append(columns, func() (units.Rate, error) {
				got, fidelity, err := labChain{links: 1, keys: fmt.Sprintf("capacity: %v, delay: 5ms", rate)}.measure(datagrams(overload*rate, size, ipHeaders, seconds))
				if fidelity.Failed() {
					flagged++
				}
				return got, err
			})
			for _, burst := range []units.Size{0, max(rate.SizeIn(20*time.Millisecond), 3000)} {
				columns = append(columns, func() (units.Rate, error) {
					return shapedPaths{paths: 1, links: 1, shaper: htb(rate, burst)}.slowest(datagrams(overload*rate, size, ethernetHeaders, seconds))
				})
			}
		}
		line := fmt.Sprintf("%-12v", rate)
		for i, column := range columns {
			got, err := median(column)
			if err != nil {
				return err
			}
			off := float64(got/rate) - 1
			switch line += fmt.Sprintf(" %+11.3f%%", 100*off); i {
			case 0:
				worstCounted = max(worstCounted, math.Abs(off))
			case 1:
				worstTimed = max(worstTimed, math.Abs(off))
			}
		}
		if flagged > 0 {
			line += fmt.Sprintf("  (%d of fairnet's %d runs failed fidelity)", flagged, *repeats)
		}
		note("%s", line)
	}
	target(worstCounted <= 0.005, "by its own count, fairnet is off by at most %.3f%% (target: 0.5%%)", 100*worstCounted)
	if byIperf {
		target(worstTimed <= 0.005, "timed by iperf3, by at most %.3f%% (target: 0.5%%)", 100*worstTimed)
	}
	return nil
}

// counted is what an overloaded link delivers, by the sink's count on the scenario's timeline.
func counted(rate units.Rate, size units.Size, duration time.Duration) (units.Rate, error) {
	summary, err := run(fmt.Sprintf("algorithm: none\nduration: %v\npacket_size: %d\ncontrol_interval: 1s\n"+
		"links: [{between: [a, b], capacity: %.0fbit/s, delay: 5ms}]\nflows: [{name: f, path: [a, b], peak: %.0fbit/s}]\n",
		duration, size, rate, overload*rate))
	if err != nil {
		return 0, err
	}
	return summary.Epochs[0].Flows["f"].Delivered, nil
}
