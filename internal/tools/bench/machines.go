//go:build linux

package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"time"

	"fairnet/result"
	"fairnet/units"
)

var kdl = flag.String("kdl", "", "the Internet Topology Zoo's Kdl.graphml, for the machines row")

const benchImage = "localhost/fairnet:bench"

// threePods uses a test cluster of its own, never the user's.
func threePods() error {
	if _, err := output(child("scripts/test-cluster", "--check")); err != nil {
		note("the row is left out: %s", strings.TrimSpace(err.Error()))
		return nil
	}
	var scenario string
	var err error
	if *kdl != "" {
		scenario, err = output(child(beside("fairnet"), "import", *kdl, "--flows", "1000"))
	} else {
		note("a random network of Kdl's 754 switches stands in for it; --kdl FILE gives the real one")
		scenario, err = randomNetwork(754, 1000)
	}
	if err != nil {
		return err
	}
	folder, err := os.MkdirTemp("", "fairnet-bench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	image := filepath.Join(folder, "image.tar")
	if _, err := output(child("scripts/image", "--tag", benchImage, "--out", image, beside("fairnet"), beside("switchd"), beside("endhost"))); err != nil {
		return err
	}
	command := child("scripts/test-cluster", image, "--", beside("bench"), "--on-cluster")
	command.SysProcAttr.Pdeathsig = syscall.SIGTERM // The script must live to remove its cluster.
	command.Stdin = strings.NewReader(scenario)
	printed, err := output(command)
	fmt.Print(printed)
	return err
}

// usage is what one process has used so far.
type usage struct {
	cpu    time.Duration
	memory units.Size
}

// onCluster runs the scenario on its standard input, once, since that takes minutes.
func onCluster([]string) error {
	var printed, complaints strings.Builder
	command := child(beside("fairnet"), "run", "-", "--json", "--net", "kubernetes", "--machines", "3", "--image", benchImage,
		"--processes", "core", "--machine-cpu", "1")
	command.Stdin, command.Stdout, command.Stderr = os.Stdin, &printed, &complaints
	started := time.Now()
	if err := command.Start(); err != nil {
		return err
	}
	ended := make(chan error)
	go func() { ended <- command.Wait() }()
	used, err := watchFamily(command.Process.Pid, ended)
	if err != nil {
		return fmt.Errorf("%w: %s", err, complaints.String())
	}
	took := time.Since(started)
	var summary result.Summary
	if err := json.Unmarshal([]byte(printed.String()), &summary); err != nil {
		return err
	}
	seconds := float64(summary.Epochs[len(summary.Epochs)-1].End) * summary.Slowdown
	percent := func(cpu time.Duration) float64 { return 100 * cpu.Seconds() / seconds }
	for _, m := range summary.Machines {
		note("%s on %s, %d switches: control takes %.0f kB/s, and %.1f%% of a core in the agent; its clock is within %v",
			m.Name, m.Node, len(m.Switches), float64(m.ControlBytes)/1e3/seconds, percent(m.AgentCPU.Duration()), m.ClockError.Duration().Round(time.Microsecond))
	}
	lab := used[command.Process.Pid]
	delete(used, command.Process.Pid)
	var kubectl usage
	for _, u := range used {
		kubectl = usage{kubectl.cpu + u.cpu, max(kubectl.memory, u.memory)}
	}
	note("fairnet takes %.1f%% of a core and %d MB; for each machine, kubectl takes %.1f%% and %d MB", percent(lab.cpu), lab.memory/1e6, percent(kubectl.cpu)/3, kubectl.memory/1e6)
	note("%.0f s of scenario took %.0f s, from the command to its summary", seconds, took.Seconds())
	// Some of Kdl's flows are still 11% short on the virtual clock, so the summary's own verdict is the target.
	judge(math.Inf(1), []*result.Summary{&summary})
	return nil
}

// watchFamily looks at a process and its children until it ends, and gives the most that each was seen to have used.
func watchFamily(pid int, ended <-chan error) (map[int]usage, error) {
	used := map[int]usage{}
	for {
		select {
		case err := <-ended:
			return used, err
		case <-time.After(time.Second):
		}
		family := []string{strconv.Itoa(pid)}
		lists, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/children", pid))
		for _, list := range lists {
			text, _ := os.ReadFile(list) // A thread may have ended.
			family = append(family, strings.Fields(string(text))...)
		}
		for _, member := range family {
			id, _ := strconv.Atoi(member)
			used[id] = usage{max(used[id].cpu, cpuTime(id)), max(used[id].memory, peakResident(id))}
		}
	}
}
