//go:build linux

package main

import (
	_ "embed"
	"errors"
	"syscall"
	"time"
)

//go:embed mininet_chain.py
var mininetChain string

func setUp() error {
	// The run is as short as can be: its one probe crosses the chain, and is answered, while it drains.
	scenario := "duration: 1ms\n" + chain(100, "capacity: 100Mbit/s, delay: 0") + "flows: [{name: f, from: s1, to: s100}]\n"
	took := map[string]time.Duration{}
	for _, grouping := range []string{"switch", "link"} {
		var err error
		took[grouping], err = median(func() (time.Duration, error) {
			started := time.Now()
			summary, err := run(scenario, "--net", "netns", "--processes", grouping)
			if err == nil && summary.Packets.Delivered < 2 {
				err = errors.New("no packet crossed the chain and came back")
			}
			// The kernel frees the namespaces in the background; that must not slow the next try.
			defer time.Sleep(time.Second)
			return time.Since(started), err
		})
		if err != nil {
			return err
		}
		note("fairnet, --processes %s: %v", grouping, took[grouping].Round(time.Millisecond))
	}
	if !isRoot("Mininet") || !canRun("Mininet", "mn", "brctl", "ping") {
		return nil
	}
	theirs, err := median(func() (time.Duration, error) {
		// Debian's own Python is the one that has Mininet.
		command, started := child("/usr/bin/python3", "-c", mininetChain), time.Now()
		command.SysProcAttr.Cloneflags = syscall.CLONE_NEWNET
		_, err := output(command)
		return time.Since(started), err
	})
	if err != nil {
		return err
	}
	ratio := func(grouping string) float64 { return float64(theirs) / float64(took[grouping]) }
	target(ratio("switch") >= 5, "%.1f times faster than Mininet's %v (target: 5); %.1f times with --processes link",
		ratio("switch"), theirs.Round(time.Millisecond), ratio("link"))
	return nil
}
