//go:build linux

package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

// figure is something of which less is better.
type figure struct {
	name  string
	value float64
}

// job measures the fairnet at a path. It uses only the command line, which every build has.
type job func(fairnet string) ([]figure, error)

// costs sets the CPU time and memory of commands beside another commit's. It needs no quiet machine.
func costs() error {
	large, err := randomNetwork(1000, 100_000)
	if err != nil {
		return err
	}
	return pairEach(
		startUpCost,
		commandCost("solve, 100,000 flows", large, "solve", "-", "--json"),
		commandCost("virtual, 10,000 flows at once", tenThousandFlows, "run", "-", "--net", "virtual"),
		commandCost("virtual, 1,000 flows in turn", comingAndGoing(1000), "run", "-", "--net", "virtual"),
		examplesCost,
	)
}

// daemonCosts does the same for ports and hosts on loopback.
func daemonCosts() error { return pairEach(busyDaemons, idleDaemons) }

func pairEach(jobs ...job) error {
	if err := other.build(); err != nil {
		return err
	}
	for _, measure := range jobs {
		if err := pair(measure); err != nil {
			return err
		}
	}
	return nil
}

// pair runs a job on the two builds in turn, so that the machine's drift touches both alike.
func pair(measure job) error {
	pairs, err := repeat(func() (both [2][]figure, err error) {
		if both[0], err = measure(beside("fairnet")); err == nil {
			both[1], err = measure(other.program("fairnet"))
		}
		return both, err
	})
	if err != nil {
		return err
	}
	for i, f := range pairs[0][0] {
		var ours, theirs, ratios []float64
		for _, both := range pairs {
			ours, theirs = append(ours, both[0][i].value), append(theirs, both[1][i].value)
			ratios = append(ratios, both[0][i].value/both[1][i].value)
		}
		target(middle(ratios) <= 1.1, "%s: %.3g, against %.3g at %s; %.2f times (target: 1.1)", f.name, middle(ours), middle(theirs), other.commit(), middle(ratios))
	}
	return nil
}

// total is the CPU time of several commands, and the memory of the largest.
func total(name string, count int, spendOne func(int) (cost, error)) ([]figure, error) {
	var sum cost
	for i := range count {
		took, err := spendOne(i)
		if err != nil {
			return nil, err
		}
		sum.cpu, sum.memory = sum.cpu+took.cpu, max(sum.memory, took.memory)
	}
	return []figure{{name + ", s of CPU", sum.cpu.Seconds()}, {name + ", MB", float64(sum.memory) / 1e6}}, nil
}

func commandCost(name, scenario string, arguments ...string) job {
	return func(fairnet string) ([]figure, error) {
		return total(name, 1, func(int) (cost, error) { return spend(reading(scenario, fairnet, arguments...)) })
	}
}

// startUpCost leaves out the memory, since Linux counts this program's towards the peak of so small a child.
func startUpCost(fairnet string) ([]figure, error) {
	figures, err := total("50 starts", 50, func(int) (cost, error) { return spend(child(fairnet, "version")) })
	return figures[:min(len(figures), 1)], err
}

// examplesCost runs the other commit's examples from their files, so that both builds run the same.
func examplesCost(fairnet string) ([]figure, error) {
	files, _ := filepath.Glob(filepath.Join(other.tree, "topology", "examples", "*.yaml"))
	return total(fmt.Sprintf("virtual, %d examples", len(files)), len(files), func(i int) (cost, error) {
		return spend(child(fairnet, "run", files[i], "--net", "virtual"))
	})
}

func busyDaemons(fairnet string) ([]figure, error) {
	const rate = 1e9
	used, err := watchLab(fairnet, oneLink(rate, time.Minute))
	perPacket := 1e6 * packetSize.Bits() / rate
	return []figure{
		{"ports at 1 Gbit/s, µs of CPU a packet", used["switchd"].cores * perPacket},
		{"hosts at 1 Gbit/s, µs of CPU a packet", used["endhost"].cores * perPacket},
		{"a port at 1 Gbit/s, MB", used["switchd"].megabytes},
		{"a host at 1 Gbit/s, MB", used["endhost"].megabytes},
	}, err
}

func idleDaemons(fairnet string) ([]figure, error) {
	used, err := watchLab(fairnet, "duration: 60s\nflows: [{name: late, path: [s1, s2], start: 50s}]\n"+chain(51, "capacity: 100Mbit/s, delay: 5ms"))
	const noticeable = 0.1 // A lab may take nothing at all, of which there is no ratio.
	share := 100 * (used["switchd"].cores + used["endhost"].cores + used["fairnet"].cores)
	return []figure{
		{"100 idle ports and their lab, % of a core, from 0.1 up", max(share, noticeable)},
		{"an idle port, MB", used["switchd"].megabytes},
	}, err
}

// use is the cores that all processes of one program keep busy, and the peak memory of the largest.
type use struct{ cores, megabytes float64 }

// watchLab measures a run on loopback once it is under way, by program.
func watchLab(fairnet, scenario string) (map[string]use, error) {
	const warming, watching = 2500 * time.Millisecond, 3 * time.Second
	command := reading(scenario, fairnet, "run", "-")
	if err := command.Start(); err != nil {
		return nil, err
	}
	defer stop(command)
	time.Sleep(warming)
	before := map[int]time.Duration{}
	for _, pid := range append(childrenOf(command.Process.Pid), command.Process.Pid) {
		before[pid] = cpuTime(pid)
	}
	started := time.Now()
	time.Sleep(watching)
	used := map[string]use{}
	for pid, earlier := range before {
		path, _ := os.Readlink(fmt.Sprintf("/proc/%d/exe", pid))
		u := used[filepath.Base(path)]
		used[filepath.Base(path)] = use{u.cores + float64(cpuTime(pid)-earlier)/float64(time.Since(started)), max(u.megabytes, float64(peakResident(pid))/1e6)}
	}
	if used["switchd"].megabytes == 0 {
		return nil, errors.New("the lab's ports were not running")
	}
	return used, nil
}

func childrenOf(parent int) (pids []int) {
	paths, _ := filepath.Glob("/proc/[0-9]*/status")
	for _, path := range paths {
		if text, _ := os.ReadFile(path); strings.Contains(string(text), fmt.Sprintf("\nPPid:\t%d\n", parent)) {
			pid, _ := strconv.Atoi(filepath.Base(filepath.Dir(path)))
			pids = append(pids, pid)
		}
	}
	return pids
}
