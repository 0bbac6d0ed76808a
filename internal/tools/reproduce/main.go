// Command reproduce runs the experiments of the five papers, keeps each run's report and plots, and
// prints the tables of docs/experiments.md. scripts/reproduce builds and starts it.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"strings"

	"fairnet/internal/text/suggest"
	"fairnet/internal/tools/trial"
)

var (
	everyPaper = []string{"charny", "open-questions", "hou", "decbit", "mosely", "gafni", "transfers"}
	papers     = map[string]func(trial.Runner){"charny": charny, "open-questions": openQuestions, "hou": hou, "decbit": decbit, "mosely": mosely, "gafni": gafni, "transfers": transfers}
)

func main() {
	log.SetFlags(0)
	flag.Usage = func() {
		fmt.Fprintf(os.Stderr, "usage: scripts/reproduce [flags] [%s]...\n", strings.Join(everyPaper, " | "))
		flag.PrintDefaults()
	}
	runner := trial.FromFlags("out/experiments", 10)
	chosen := flag.Args()
	if len(chosen) == 0 {
		chosen = everyPaper
	}
	for _, name := range chosen {
		if papers[name] == nil {
			log.Printf("unknown paper %q; %s. Flags go before the papers.", name, suggest.Hint(name, everyPaper))
			os.Exit(2)
		}
	}
	for _, name := range chosen {
		papers[name](runner)
	}
	log.Printf("\nEach run's report and plots are in %s.", runner.Out)
}
