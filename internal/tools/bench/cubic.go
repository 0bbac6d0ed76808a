//go:build linux

package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"net/netip"
	"os/exec"
	"strconv"
	"time"

	"fairnet/internal/run/lab"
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
	onePort := chain(2, "capacity: 40Gbit/s, delay: 0")
	ratio, err := median(func() (float64, error) {
		socat, socatErr := throughSocat()
		direct, verdict, directErr := throughLab(onePort, 1, "s2.host", quick)
		tunnel, _, tunnelErr := throughLab(onePort+"flows: [{name: t, from: s1, to: s2, tunnel: true}]\n", 1, "t.sink", quick)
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

// goodput sets what iperf3 gets over three links of 5 ms beside its due: 1448 bytes in each 1500.
func goodput() error {
	if !isRoot("It") || !canRun("It", "iperf3") {
		return nil
	}
	for _, capacity := range []units.Rate{1e9, 100e6, 10e6} {
		rate, err := median(func() (units.Rate, error) {
			rate, _, err := throughLab(chain(4, fmt.Sprintf("capacity: %v, delay: 5ms", capacity)), 3, "s4.host", steady)
			return rate, err
		})
		if err != nil {
			return err
		}
		off := float64(rate/(capacity*1448/1500)) - 1
		target(math.Abs(off) <= 0.01, "at %v, %+.2f%% from its due (target: 1%%)", capacity, 100*off)
	}
	return nil
}

// timing is the seconds of a connection that are left out, and those that are then measured.
type timing struct{ omitted, measured int }

// CUBIC takes several seconds to fill a long, fast path.
var quick, steady = timing{1, 3}, timing{8, 6}

// throughLab sends from the first switch's host to a server in the last one's.
func throughLab(scenario string, last int, server string, seconds timing) (rate units.Rate, fidelity result.Fidelity, err error) {
	running, err := startLab(scenario, lab.Options{Net: lab.Namespaces, Processes: lab.ByLink, Endless: true})
	if err != nil {
		return 0, fidelity, err
	}
	network := running.Network()
	rate, err = iperf(network, namespaces.Node{Switch: 0, Host: true}, namespaces.Node{Switch: last, Host: true}, addressOf(network, server), seconds)
	recording, stopErr := running.Stop()
	return rate, recording.Summary.Fidelity, errors.Join(err, stopErr)
}

func addressOf(network namespaces.Network, name string) netip.Addr {
	for _, known := range network.Names() {
		if known.Name == name {
			return known.Address
		}
	}
	return netip.Addr{}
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
	return iperf(network, nodes[0], nodes[1], netip.MustParseAddr("192.0.2.2"), quick)
}

// iperf is what the receiver of one CUBIC connection gets.
func iperf(network namespaces.Network, from, to namespaces.Node, address netip.Addr, seconds timing) (units.Rate, error) {
	server := child("iperf3", "--server")
	if err := network.Enter(to, server.Start); err != nil {
		return 0, err
	}
	defer stop(server)
	time.Sleep(300 * time.Millisecond)
	var printed string
	err := network.Enter(from, func() (err error) {
		printed, err = output(iperfClient(address, seconds))
		return err
	})
	if err != nil {
		return 0, err
	}
	var report struct {
		End struct {
			Received struct {
				Rate float64 `json:"bits_per_second"`
			} `json:"sum_received"`
		}
	}
	err = json.Unmarshal([]byte(printed), &report)
	return units.Rate(report.End.Received.Rate), err
}

func iperfClient(server netip.Addr, seconds timing) *exec.Cmd {
	return child("iperf3", "--client", server.String(), "--congestion", "cubic",
		"--time", strconv.Itoa(seconds.measured), "--omit", strconv.Itoa(seconds.omitted), "--connect-timeout", "3000", "--json")
}
