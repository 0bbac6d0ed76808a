//go:build linux

package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"syscall"
	"time"

	"fairnet/internal/schemes/registry"
	"fairnet/units"
)

// cost is what one command took.
type cost struct {
	wall, cpu time.Duration
	memory    units.Size
}

// reading is a command that has a scenario on its standard input.
func reading(scenario, program string, arguments ...string) *exec.Cmd {
	command := child(program, arguments...)
	command.Stdin = strings.NewReader(scenario)
	return command
}

// spend runs a command to its end, and returns what it took.
func spend(command *exec.Cmd) (cost, error) {
	var complaints strings.Builder
	command.Stderr = &complaints
	started := time.Now()
	if err := command.Run(); err != nil {
		return cost{}, fmt.Errorf("%s: %w: %s", strings.Join(command.Args, " "), err, complaints.String())
	}
	state := command.ProcessState
	return cost{time.Since(started), state.UserTime() + state.SystemTime(), units.Size(state.SysUsage().(*syscall.Rusage).Maxrss << 10)}, nil
}

// spendOnJSON is spend for a command that prints JSON.
func spendOnJSON[Printed any](command *exec.Cmd) (took cost, printed Printed, err error) {
	var text bytes.Buffer
	command.Stdout = &text
	if took, err = spend(command); err == nil {
		err = json.Unmarshal(text.Bytes(), &printed)
	}
	return took, printed, err
}

// costOf repeats a fairnet command that reads a scenario, and gives the median of each figure.
func costOf(scenario string, arguments ...string) (cost, error) {
	var walls, cpus []time.Duration
	memories, err := repeat(func() (units.Size, error) {
		took, err := spend(reading(scenario, beside("fairnet"), arguments...))
		walls, cpus = append(walls, took.wall), append(cpus, took.cpu)
		return took.memory, err
	})
	if err != nil {
		return cost{}, err
	}
	return cost{middle(walls), middle(cpus), middle(memories)}, nil
}

// growth is how many times the CPU time and the memory of a smaller job this one took.
func (c cost) growth(smaller cost) (cpu, memory float64) {
	return float64(c.cpu) / float64(smaller.cpu), float64(c.memory) / float64(smaller.memory)
}

func (c cost) String() string {
	return fmt.Sprintf("%.2f s, %.2f s of CPU and %d MB", c.wall.Seconds(), c.cpu.Seconds(), c.memory/1e6)
}

// comingAndGoing has flows on one link that each start 50 ms after the last, and last 220 ms.
func comingAndGoing(flows int) string {
	var text strings.Builder
	fmt.Fprintf(&text, "duration: %dms\nlinks: [{between: [a, b], capacity: 10Mbit/s, delay: 5ms}]\nflows:\n", 50*flows+200)
	for i := range flows {
		fmt.Fprintf(&text, "  - {name: f%d, path: [a, b], start: %dms, stop: %dms}\n", i, 50*i, 50*i+220)
	}
	return text.String()
}

func churn() error {
	folder, err := os.MkdirTemp("", "fairnet-bench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	for _, descriptor := range (registry.Registry{}).Emulated() {
		for _, saving := range [][]string{nil, {"--out", folder, "--force"}} {
			arguments := append([]string{"run", "-", "--net", "virtual", "--algorithm", descriptor.Name}, saving...)
			var costs [2]cost
			for i, flows := range []int{1000, 10_000} {
				if costs[i], err = costOf(comingAndGoing(flows), arguments...); err != nil {
					return err
				}
			}
			longer, larger := costs[1].growth(costs[0])
			target(max(longer, larger) <= 12 && costs[1].memory < 1e9,
				"%-13s %-5s 10,000 flows take %v: %.1f times the CPU and %.1f times the memory of 1,000 (target: 12, and 1 GB)",
				descriptor.Name, strings.Join(saving[:min(len(saving), 1)], ""), costs[1], longer, larger)
		}
	}
	return nil
}

func failures() error {
	scenario, err := randomNetwork(1000, 1000)
	if err != nil {
		return err
	}
	scenario = regexp.MustCompile(`(?m)^duration: .*`).ReplaceAllString(scenario, "duration: 130s")
	links := regexp.MustCompile(`between: (\[.*?\])`).FindAllStringSubmatch(scenario, -1)
	events := []byte("events:\n")
	for i, link := range rand.New(rand.NewPCG(1, 1)).Perm(len(links))[:100] {
		events = fmt.Appendf(events, "  - {at: %ds, link: %s, down: true}\n  - {at: %d.5s, link: %[2]s, down: false}\n", i+1, links[link][1], i+20)
	}
	calm, err := costOf(scenario, "validate", "-")
	if err != nil {
		return err
	}
	eventful, err := costOf(scenario+string(events), "validate", "-")
	if err != nil {
		return err
	}
	target(eventful.wall <= time.Second, "with 100 failures and their repairs, validate takes %v; with none, %v (target: 1s)", eventful, calm)
	return nil
}

func generating() error {
	var smaller cost
	for _, size := range []string{"3000", "10000", "30000", "100000"} {
		took, err := costOf("", "generate", "random", "--size", size, "--flows", size)
		if err != nil {
			return err
		}
		note("%6s switches and flows take %v", size, took)
		if size == "3000" {
			smaller = took
		} else if longer, larger := took.growth(smaller); size == "30000" {
			note("       which is %.1f times the CPU and %.1f times the memory of 3000", longer, larger)
		}
	}
	return nil
}
