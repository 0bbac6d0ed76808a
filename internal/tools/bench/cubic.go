//go:build linux

package main

import (
	"errors"
	"fmt"
	"math"
	"net/netip"
	"time"

	"fairnet/internal/run/namespaces"
	"fairnet/result"
	"fairnet/units"
)

// cubicThroughPort sets one CUBIC connection through a port, on a link that is faster than the machine, beside the
// same through socat.
func cubicThroughPort() error {
	if !isRoot("It") || !canRun("It", "iperf3", "socat") {
		return nil
	}
	// Each ratio is of two measurements in a row, so that a change in the machine's load affects both.
	var ours, tunnelled, theirs []units.Rate
	var fidelity result.Fidelity
	const fast = "capacity: 40Gbit/s, delay: 0"
	ratio, err := median(func() (float64, error) {
		socat, socatErr := throughSocat()
		direct, verdict, directErr := labChain{links: 1, keys: fast}.measure(cubic(quick))
		tunnel, _, tunnelErr := labChain{links: 1, keys: fast, tunnel: true}.measure(cubic(quick))
		ours, tunnelled, theirs, fidelity = append(ours, direct), append(tunnelled, tunnel), append(theirs, socat), verdict
		return float64(direct / socat), errors.Join(socatErr, directErr, tunnelErr)
	})
	if err != nil {
		return err
	}
	note("between hosts: %.2f Gbit/s; in a tunnel: %.2f Gbit/s; socat: %.2f Gbit/s", middle(ours)/1e9, middle(tunnelled)/1e9, middle(theirs)/1e9)
	target(ratio >= 6, "%.1f times socat's TUN relay (target: 6)", ratio)
	target(fidelity.Failed(), "fidelity says that the machine, not the link, set the rate: %q", fidelity.Reasons)
	return nil
}

// goodput sets what iperf3 gets over three links of 5 ms beside its due.
func goodput() error {
	if !isRoot("It") || !canRun("It", "iperf3") {
		return nil
	}
	for _, capacity := range []units.Rate{1e9, 100e6, 10e6} {
		rate, err := median(func() (units.Rate, error) {
			rate, _, err := labChain{links: 3, keys: fmt.Sprintf("capacity: %v, delay: 5ms", capacity)}.measure(cubic(steady))
			return rate, err
		})
		if err != nil {
			return err
		}
		off := float64(rate/cubicDue(capacity)) - 1
		target(math.Abs(off) <= 0.01, "at %v, %+.2f%% from its due (target: 1%%)", capacity, 100*off)
	}
	return nil
}

// throughSocat has a socat in each of two namespaces, which moves packets between a TUN device and UDP.
func throughSocat() (units.Rate, error) {
	network, err := namespaces.Build(namespaces.Layout{Switches: []string{"a", "b"}, Links: [][2]int{{0, 1}}})
	if err != nil {
		return 0, err
	}
	defer network.Close()
	nodes := [2]namespaces.Node{{Switch: 0}, {Switch: 1}}
	for i, node := range nodes {
		relay := child("socat", fmt.Sprintf("TUN:192.0.2.%d/24,iff-up,iff-no-pi", i+1),
			fmt.Sprintf("UDP4-DATAGRAM:%v:7000,bind=%v:7000,rcvbuf=4194304", network.Address(nodes[1-i]), network.Address(node)))
		if err := network.Enter(node, relay.Start); err != nil {
			return 0, err
		}
		defer stop(relay)
	}
	time.Sleep(300 * time.Millisecond) // The server binds to an address that socat has yet to make.
	return cubic(quick)(ends{network, nodes[0], nodes[1], netip.MustParseAddr("192.0.2.2")})
}
