//go:build linux

package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"fairnet/internal/run/lab"
	"fairnet/topology"
	"fairnet/units"
)

func scripts() error {
	runs, err := repeat(func() (string, error) { return goBenchmark("./internal/core/guard", "Packet") })
	if err != nil {
		return err
	}
	costs := map[string][]float64{}
	for line := range strings.Lines(strings.Join(runs, "")) {
		var path string
		var count int
		var nanos float64
		if _, err := fmt.Sscan(line, &path, &count, &nanos); err != nil {
			return fmt.Errorf("read %q: %w", line, err)
		}
		// Go adds the number of cores, unless that is 1.
		name, _, _ := strings.Cut(strings.TrimPrefix(path, "BenchmarkPacket/"), "-")
		costs[name] = append(costs[name], nanos)
	}
	for _, c := range [][2]string{
		{"charny", "a control packet under the built-in charny"}, {"equal.star", "a control packet under a script of three lines"},
		{"charny.star", "a control packet under charny.star"}, {"data.star", "a data packet under a script with no data hook"},
	} {
		note("%-47s %6.0f ns at a port with 4 flows, and %6.0f with 100", c[1]+":", middle(costs[c[0]+"/4"]), middle(costs[c[0]+"/100"]))
	}

	folder, err := os.MkdirTemp("", "bench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	script := filepath.Join(folder, "charny.star")
	text, _ := topology.ExampleScript("charny.star")
	if err := os.WriteFile(script, text, 0o666); err != nil {
		return err
	}
	for _, algorithm := range []string{"charny", script} {
		peak, err := median(func() (units.Size, error) { return portMemory(algorithm) })
		if err != nil {
			return err
		}
		target(peak <= 20e6, "under %s, with 4 flows and 95 Mbit/s, a port's process peaked at %.1f MB resident (target: 20)", filepath.Base(algorithm), float64(peak)/1e6)
	}
	return nil
}

func portMemory(algorithm string) (largest units.Size, err error) {
	running, err := startLab(fmt.Sprintf("algorithm: {name: %q}\nflows: [{name: f, path: [s1, s2], count: 4}]\n", algorithm)+
		chain(2, "capacity: 100Mbit/s, delay: 5ms"), lab.Options{Net: lab.Loopback, Processes: lab.ByLink, Endless: true})
	if err != nil {
		return 0, err
	}
	time.Sleep(8 * time.Second)
	for _, process := range running.Processes() {
		if process.Kind == "switchd" {
			largest = max(largest, peakResident(process.PID))
		}
	}
	_, err = running.Stop()
	return largest, err
}
