//go:build linux

package main

import (
	_ "embed"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"time"

	"fairnet/result"
	"fairnet/units"
)

//go:embed ns3/dumbbell.cc
var dumbbellSource string

// dumbbell is four flows, of round trips from 20 to 80 ms, that meet at one link of 100 Mbit/s.
type dumbbell struct {
	name string
	// control is ns-3's word for the senders, and scenario and flow our keys for the same.
	control, scenario, flow string
	discipline              string
	timesFaster             float64
}

const dumbbellTime = time.Minute

var dumbbells = []dumbbell{
	// Nothing answers ns-3's datagrams, so ours get only the answers to their probes.
	{name: "UDP", control: "udp", scenario: "algorithm: none\nfeedback_every: 1000", flow: "peak: 20Mbit/s", discipline: "fifo", timesFaster: 25},
	{name: "Reno over CoDel", control: "reno", scenario: "algorithm: reno", discipline: "codel", timesFaster: 40},
}

// work is what a simulator did: the data packets of the whole run, and the sum of the rates in its second half.
type work struct {
	packets float64
	rate    units.Rate
	cpu     time.Duration
}

func (d dumbbell) inFairnet() (work, error) {
	links := fmt.Sprintf("  - {between: [a, b], capacity: 100Mbit/s, delay: 4ms, queue: 100ms, discipline: %s}\n", d.discipline)
	flows := ""
	for roundTrip := 20; roundTrip <= 80; roundTrip += 20 {
		links += fmt.Sprintf("  - {between: [s%d, a], capacity: 1Gbit/s, delay: %dms}\n", roundTrip, roundTrip/2-4)
		flows += fmt.Sprintf("  - {name: f%d, path: [s%[1]d, a, b], %s}\n", roundTrip, d.flow)
	}
	scenario := fmt.Sprintf("%s\nduration: %v\nlinks:\n%sflows:\n%s", d.scenario, dumbbellTime, links, flows)
	took, summary, err := spendOnJSON[result.Summary](reading(scenario, beside("fairnet"), "run", "-", "--net", "virtual", "--json"))
	if err != nil {
		return work{}, err
	}
	done := work{packets: float64(summary.Packets.DataBytes / packetSize), cpu: took.cpu}
	for _, flow := range summary.Epochs[0].Flows {
		done.rate += flow.Delivered
	}
	return done, nil
}

func (d dumbbell) inNS3(program string) (work, error) {
	took, printed, err := spendOnJSON[struct {
		Mbps    []float64
		Packets float64
	}](child(program, "--rtts=20,40,60,80", "--mbps=100", "--control="+d.control, "--discipline="+d.discipline, fmt.Sprint("--seconds=", dumbbellTime.Seconds())))
	done := work{packets: printed.Packets, cpu: took.cpu}
	for _, mbps := range printed.Mbps {
		done.rate += units.Rate(mbps * 1e6)
	}
	return done, err
}

// race runs the two in turn, and refuses to compare them unless they did the same work.
func (d dumbbell) race(ns3 string) error {
	const tolerance = 0.03
	var ours, theirs work
	var ourTimes, theirTimes []time.Duration
	ratios, err := repeat(func() (ratio float64, err error) {
		if ours, err = d.inFairnet(); err != nil {
			return 0, err
		}
		theirs, err = d.inNS3(ns3)
		ourTimes, theirTimes = append(ourTimes, ours.cpu), append(theirTimes, theirs.cpu)
		return float64(theirs.cpu) / float64(ours.cpu), err
	})
	if err != nil {
		return err
	}
	note("%s: fairnet moves %.0f data packets at %v in %.2f s of CPU, and ns-3 %.0f at %v in %.2f s",
		d.name, ours.packets, ours.rate, middle(ourTimes).Seconds(), theirs.packets, theirs.rate, middle(theirTimes).Seconds())
	if same := math.Abs(ours.packets/theirs.packets-1) <= tolerance && math.Abs(float64(ours.rate/theirs.rate)-1) <= tolerance; !same {
		return fmt.Errorf("the two did not do the same work, within %g%%", 100*tolerance)
	}
	target(middle(ratios) >= d.timesFaster, "%.1f times faster than ns-3 (target: %g)", middle(ratios), d.timesFaster)
	return nil
}

func hasNS3() bool {
	if !canRun("ns-3", "g++") {
		return false
	}
	if _, err := output(reading("#include <ns3/core-module.h>", "g++", "-std=c++17", "-x", "c++", "-E", "-o", os.DevNull, "-")); err != nil {
		note("ns-3 is left out: it is not installed; Debian has it as libns3-dev, with libgsl-dev and libsqlite3-dev")
		return false
	}
	return true
}

func besideNS3() error {
	if !hasNS3() {
		return nil
	}
	folder, err := os.MkdirTemp("", "fairnet-bench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	program := filepath.Join(folder, "dumbbell")
	arguments := []string{"-O2", "-std=c++17", "-o", program, "-x", "c++", "-"}
	for module := range strings.FieldsSeq("applications core internet network point-to-point traffic-control") {
		arguments = append(arguments, "-lns3-"+module)
	}
	if _, err := output(reading(dumbbellSource, "g++", arguments...)); err != nil {
		return err
	}
	for _, d := range dumbbells {
		if err := d.race(program); err != nil {
			return err
		}
	}
	return nil
}
