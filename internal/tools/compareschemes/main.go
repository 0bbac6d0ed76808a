// Command compareschemes runs every registered scheme on three workloads, and prints the tables of
// docs/comparison.md. scripts/compare-schemes builds and starts it.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"fairnet/internal/judge/measure"
	"fairnet/internal/schemes/registry"
	"fairnet/internal/tools/trial"
	"fairnet/result"
	"fairnet/scheme"
)

var workloads = []struct {
	name      string
	arguments []string
}{
	{"parking-lot", []string{"parking-lot"}},
	{"come-and-go", []string{"come-and-go"}},
	{"loss", []string{"parking-lot", "--set", "defaults.link.loss=5%"}},
}

func main() {
	log.SetFlags(0)
	flag.Usage = func() {
		fmt.Fprintln(os.Stderr, "usage: scripts/compare-schemes [flags] [ALGORITHM]...")
		flag.PrintDefaults()
	}
	runner := trial.FromFlags("out/comparison", 5)
	schemes, err := chosen(flag.Args())
	if err != nil {
		log.Print(err)
		os.Exit(2)
	}
	for _, workload := range workloads {
		trial.Table(workload.name, "Algorithm", "Reaches in (ms)", "Worst share", "Fairness", "Settles in (ms)", "Within",
			"Delivered (Mbit/s)", "Mean queue (ms)", "Peak queue (ms)", "Control share")
		for _, descriptor := range schemes {
			printRow(descriptor.Name,
				runner.Repeat(filepath.Join(workload.name, descriptor.Name), append([]string{"--algorithm", descriptor.Name}, workload.arguments...)...))
		}
	}
	printState(schemes)
	log.Printf("\nEach run's report and plots are in %s.", runner.Out)
}

func printRow(name string, runs []result.Summary) {
	trial.Row(name,
		trial.Milliseconds(trial.Median(runs, measure.Reach)),
		fmt.Sprintf("%.0f%%", 100*trial.Median(runs, measure.WorstShare)),
		fmt.Sprintf("%.3f", trial.Median(runs, measure.Fairness)),
		trial.Milliseconds(trial.Median(runs, measure.Settle)),
		runs[0].Tolerance.String(),
		trial.Megabits(trial.Median(runs, measure.Delivered)),
		trial.Milliseconds(trial.Median(runs, measure.MeanQueueTime)),
		trial.Milliseconds(trial.Median(runs, measure.PeakQueueTime)),
		fmt.Sprintf("%.1f%%", 100*trial.Median(runs, measure.ControlShare)))
}

func chosen(names []string) (schemes []*scheme.Descriptor, err error) {
	if len(names) == 0 {
		return (registry.Registry{}).Emulated(), nil
	}
	for _, name := range names {
		descriptor, err := (registry.Registry{}).Find(name)
		if err != nil {
			return nil, err
		}
		schemes = append(schemes, descriptor)
	}
	return schemes, nil
}
