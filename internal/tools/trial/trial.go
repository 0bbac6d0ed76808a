// Package trial runs the fairnet program for the scripts that measure schemes, and prints their
// tables as Markdown. It serves scripts only, so a run that fails ends the program.
package trial

import (
	"bytes"
	"encoding/json"
	"flag"
	"log"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"fairnet/internal/store"
	"fairnet/result"
)

// Runner says where and how scenarios run.
type Runner struct {
	Program, Net, Out string
	// Seeds is how often a run that depends on chance is repeated.
	Seeds int
}

// FromFlags parses the command line. Without --seeds, real sockets get one run of each.
func FromFlags(out string, virtualSeeds int) Runner {
	var r Runner
	flag.StringVar(&r.Program, "fairnet", "fairnet", "the `program` to run")
	flag.StringVar(&r.Net, "net", "virtual", "virtual, loopback or netns")
	flag.StringVar(&r.Out, "out", out, "the `folder` for reports and plots")
	flag.IntVar(&r.Seeds, "seeds", 0, "runs of whatever depends on chance (default "+strconv.Itoa(virtualSeeds)+", or 1 on real sockets)")
	flag.Parse()
	switch {
	case r.Seeds < 0:
		log.Fatal("--seeds must be 1 or more")
	case r.Seeds == 0 && r.Net == "virtual":
		r.Seeds = virtualSeeds
	case r.Seeds == 0:
		r.Seeds = 1
	}
	return r
}

// Record runs a scenario, and keeps its report and plots in a folder of the given name.
func (r Runner) Record(name string, arguments ...string) *result.Recording {
	folder := filepath.Join(r.Out, name)
	r.Summarize(slices.Concat(arguments, []string{"--out", folder, "--force"})...)
	recording, err := store.Load(folder)
	if err != nil {
		log.Fatal(err)
	}
	return recording
}

// Repeat runs a scenario with each seed, and records the first run.
func (r Runner) Repeat(name string, arguments ...string) []result.Summary {
	summaries := []result.Summary{r.Record(name, arguments...).Summary}
	for seed := 2; seed <= r.Seeds; seed++ {
		summaries = append(summaries, r.Summarize(slices.Concat(arguments, []string{"--seed", strconv.Itoa(seed)})...))
	}
	return summaries
}

// Summarize runs a scenario and keeps nothing. It repeats a run that the machine spoiled, but not for ever.
func (r Runner) Summarize(arguments ...string) result.Summary {
	const tries = 3
	for try := 1; ; try++ {
		summary := r.runOnce(arguments)
		if summary.Fidelity.OK {
			return summary
		}
		if try == tries {
			log.Printf("Do not trust the figures of %s: %s", strings.Join(arguments, " "), strings.Join(summary.Fidelity.Reasons, "; "))
			return summary
		}
	}
}

func (r Runner) runOnce(arguments []string) (summary result.Summary) {
	command := exec.Command(r.Program, slices.Concat([]string{"run"}, arguments, []string{"--net", r.Net, "--json"})...)
	var complaints bytes.Buffer
	command.Stderr = &complaints
	output, err := command.Output()
	if err == nil {
		err = json.Unmarshal(output, &summary)
	}
	typed := "fairnet " + strings.Join(command.Args[1:], " ")
	switch {
	case err != nil:
		log.Fatalf("%s: %v\n%s", typed, err, &complaints)
	case !summary.Complete:
		log.Fatalf("%s was cut short", typed)
	}
	return summary
}
