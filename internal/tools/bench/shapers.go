//go:build linux

package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"fairnet/internal/run/namespaces"
	"fairnet/units"
)

// shaper is the commands that put one of the kernel's shapers on the device named DEVICE.
type shaper []string

// htb has the kernel's default burst if burst is 0.
func htb(rate units.Rate, burst units.Size) shaper {
	class := fmt.Sprintf("tc class add dev DEVICE parent 1: classid 1:1 htb rate %.0fbit quantum 60000", rate)
	if burst > 0 {
		class += fmt.Sprintf(" burst %d cburst %[1]d", burst)
	}
	return shaper{"tc qdisc add dev DEVICE root handle 1: htb default 1", class}
}

func tbf(rate units.Rate) shaper {
	return shaper{fmt.Sprintf("tc qdisc add dev DEVICE root tbf rate %.0fbit burst %d latency 20ms", rate, rate.SizeIn(10*time.Millisecond))}
}

// shapedPaths is separate chains of namespaces, whose veth pairs the kernel shapes and does not delay.
type shapedPaths struct {
	paths, links int
	shaper       shaper
}

// slowest measures all paths at once, and returns the least rate.
func (s shapedPaths) slowest(measure meter) (_ units.Rate, err error) {
	var layout namespaces.Layout
	for i := range s.paths * (s.links + 1) {
		if layout.Switches = append(layout.Switches, fmt.Sprint(i)); i%(s.links+1) > 0 {
			layout.Links = append(layout.Links, [2]int{i - 1, i})
		}
	}
	network, err := namespaces.Build(layout)
	if err != nil {
		return 0, err
	}
	defer func() { err = errors.Join(err, network.Close()) }()
	all := make([]ends, s.paths)
	for path := range all {
		first, last := namespaces.Node{Switch: path * (s.links + 1)}, namespaces.Node{Switch: path*(s.links+1) + s.links}
		all[path] = ends{network, first, last, network.Address(last)}
		for near := first.Switch; near < last.Switch; near++ {
			if err := errors.Join(lead(network, near, near+1, last, s.shaper), lead(network, near+1, near, first, nil)); err != nil {
				return 0, err
			}
		}
	}
	rates := make([]units.Rate, s.paths)
	var group errgroup.Group
	for path, e := range all {
		group.Go(func() (err error) {
			rates[path], err = measure(e)
			return err
		})
	}
	err = group.Wait()
	return slices.Min(rates), err
}

// lead routes a switch's packets for one end of its path to a neighbour, through a shaper.
func lead(network namespaces.Network, from, neighbour int, end namespaces.Node, through shaper) error {
	route := fmt.Sprintf("ip route add %v via %v dev DEVICE onlink src %v",
		network.Address(end), network.Address(namespaces.Node{Switch: neighbour}), network.Address(namespaces.Node{Switch: from}))
	return network.Enter(namespaces.Node{Switch: from}, func() error {
		for _, line := range append([]string{"ip link set DEVICE mtu 1500 txqueuelen 1000", route}, through...) {
			words := strings.Fields(strings.ReplaceAll(line, "DEVICE", fmt.Sprint("to-", neighbour)))
			if _, err := output(child(words[0], words[1:]...)); err != nil {
				return err
			}
		}
		return nil
	})
}
