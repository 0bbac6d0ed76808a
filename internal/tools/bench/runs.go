//go:build linux

package main

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"time"

	"fairnet/internal/run/lab"
	"fairnet/internal/scenario/plan"
	"fairnet/internal/schemes/registry"
	"fairnet/result"
	"fairnet/topology"
	"fairnet/units"
)

const packetSize units.Size = 1200

// beside is the path of a program in this one's folder.
func beside(name string) string {
	self, _ := os.Executable()
	return filepath.Join(filepath.Dir(self), name)
}

// child is a command that does not outlive the benchmark.
func child(name string, arguments ...string) *exec.Cmd {
	command := exec.Command(name, arguments...)
	command.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	return command
}

// role is this program again, in one of its roles.
func role(arguments ...string) *exec.Cmd { return child(beside("bench"), arguments...) }

func stop(command *exec.Cmd) {
	_ = command.Process.Kill()
	_ = command.Wait() // It was killed.
}

// output runs a command, and keeps its complaints for the error.
func output(command *exec.Cmd) (string, error) {
	var complaints strings.Builder
	command.Stderr = &complaints
	printed, err := command.Output()
	if err != nil {
		return "", fmt.Errorf("%s: %w: %s", command.Args[0], err, complaints.String())
	}
	return string(printed), nil
}

// run is `fairnet run` on a scenario's text.
func run(scenario string, flags ...string) (*result.Summary, error) {
	command := child(beside("fairnet"), append([]string{"run", "-", "--json"}, flags...)...)
	command.Stdin = strings.NewReader(scenario)
	printed, err := output(command)
	if err != nil {
		return nil, err
	}
	summary := new(result.Summary)
	return summary, json.Unmarshal([]byte(printed), summary)
}

// startLab starts a lab in this process, for rows that look at its daemons.
func startLab(scenario string, options lab.Options) (*lab.Lab, error) {
	p, err := plan.Parse(registry.Registry{}, "bench.yaml", []byte(scenario), topology.Overrides{})
	if err != nil {
		return nil, err
	}
	options.Slowdown = 1
	return lab.Start(context.Background(), p, options)
}

// worstDelivery is the furthest that a flow's delivered rate lies from its optimum.
func worstDelivery(summary *result.Summary) (worst float64) {
	for _, epoch := range summary.Epochs {
		for _, flow := range epoch.Flows {
			worst = max(worst, math.Abs(float64(flow.Delivered/flow.Optimal)-1))
		}
	}
	return worst
}

// passes repeats a run, and prints how many converged with fidelity.ok and delivered near enough.
func passes(tolerance float64, scenario string, flags ...string) error {
	summaries, err := repeat(func() (*result.Summary, error) { return run(scenario, flags...) })
	if err != nil {
		return err
	}
	judge(tolerance, summaries)
	return nil
}

func judge(tolerance float64, summaries []*result.Summary) {
	passed, errors, slowdowns, lates := 0, []float64{}, []float64{}, []units.Seconds{}
	for _, s := range summaries {
		if s.Passed() && worstDelivery(s) <= tolerance {
			passed++
		}
		errors, slowdowns, lates = append(errors, worstDelivery(s)), append(slowdowns, s.Slowdown), append(lates, s.Fidelity.LateP99)
		for _, reason := range s.Fidelity.Reasons {
			note("%s", reason)
		}
	}
	target(2*passed > len(summaries), "%d of %d runs converged with fidelity.ok, at slowdown %g; worst delivered rate off by %.2f%%; 99%% of packets left within %v",
		passed, len(summaries), middle(slowdowns), 100*middle(errors), middle(lates).Duration().Round(10*time.Microsecond))
}

// cpuTime sums the time that a process's threads have run.
func cpuTime(pid int) (total time.Duration) {
	paths, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/schedstat", pid))
	for _, path := range paths {
		text, _ := os.ReadFile(path)
		nanos, _, _ := strings.Cut(string(text), " ")
		ran, _ := strconv.ParseInt(nanos, 10, 64)
		total += time.Duration(ran)
	}
	return total
}

// peakResident is the most memory that a process has had.
func peakResident(pid int) units.Size {
	text, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	_, rest, _ := strings.Cut(string(text), "VmHWM:")
	var kibibytes units.Size
	_, _ = fmt.Sscan(rest, (*int64)(&kibibytes)) // A process that has ended counts as 0.
	return kibibytes << 10
}

// canRun says so, and returns false, when a peer is not installed.
func canRun(what string, programs ...string) bool {
	for _, program := range programs {
		if _, err := exec.LookPath(program); err != nil {
			note("%s is left out: %s is not installed", what, program)
			return false
		}
	}
	return true
}

func isRoot(what string) bool {
	if os.Geteuid() != 0 {
		note("%s is left out: it needs root", what)
	}
	return os.Geteuid() == 0
}
