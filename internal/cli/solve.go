package cli

import (
	"fmt"
	"os"
	"runtime/debug"
	"slices"

	"github.com/spf13/cobra"

	"fairnet/internal/judge"
	"fairnet/internal/schemes/registry"
	"fairnet/internal/view/phrase"
	"fairnet/topology"
)

func solveCommand(schemes registry.Registry) *cobra.Command {
	var flags scenarioFlags
	var asJSON bool
	command := &cobra.Command{
		Use:   "solve SCENARIO",
		Short: "Print the optimal rates and bottlenecks, without running anything",
		Args:  takes(1, 1),
		RunE: func(_ *cobra.Command, arguments []string) error {
			p, err := flags.load(arguments[0])
			if err != nil {
				return err
			}
			_, warnings := p.Scenario.Traces()
			if slices.ContainsFunc(p.Scenario.Flows, func(f topology.Flow) bool { return f.Settings.Transfers != nil }) {
				warnings = append(warnings, "transfers have no steady rate, so these rates leave them out; `fairnet run --net virtual` gives their ideal times")
			}
			warn(os.Stderr, warnings)
			return printSummary(os.Stdout, judge.Solve(p), asJSON)
		},
	}
	flags.register(command, schemes)
	command.Flags().BoolVar(&asJSON, "json", false, "print them as JSON")
	return command
}

func validateCommand(schemes registry.Registry) *cobra.Command {
	var flags scenarioFlags
	command := &cobra.Command{
		Use:   "validate SCENARIO",
		Short: "Check a scenario, and report all of its mistakes",
		Args:  takes(1, 1),
		RunE: func(_ *cobra.Command, arguments []string) error {
			p, err := flags.load(arguments[0])
			if err != nil {
				return err
			}
			spareTheCollector(len(p.Scenario.Ports) + len(p.Scenario.Flows))
			forecast, scenario := p.Forecast(), p.Scenario
			warn(os.Stderr, forecast.Warnings)
			traces, _ := scenario.Traces()
			for _, line := range traces {
				fmt.Println(phrase.Harmless(line))
			}
			_, err = fmt.Printf("%s is valid: %s, %s, %s, %s, under %s\n", phrase.Harmless(arguments[0]),
				counted(len(scenario.Switches), "switch", "switches"), counted(len(scenario.Ports)/2, "link", "links"),
				countedFlows(scenario), counted(forecast.Epochs, "epoch", "epochs"), p.Scheme.Name)
			return err
		},
	}
	flags.register(command, schemes)
	return command
}

// spareTheCollector lets a small heap grow further between collections. Epochs are made and dropped at once,
// so the collector would otherwise run after every few, and take a fifth of the time.
func spareTheCollector(portsAndFlows int) {
	if portsAndFlows <= 20_000 && os.Getenv("GOGC") == "" {
		debug.SetGCPercent(500)
	}
}

// countedFlows counts a workload once, however many pairs of ends it has.
func countedFlows(scenario *topology.Scenario) string {
	flows, workloads := 0, map[string]bool{}
	for i := range scenario.Flows {
		if transfers := scenario.Flows[i].Settings.Transfers; transfers != nil && transfers.Arrivals > 0 {
			workloads[transfers.Name] = true
		} else {
			flows++
		}
	}
	if len(workloads) == 0 {
		return counted(flows, "flow", "flows")
	}
	return counted(flows, "flow", "flows") + ", " + counted(len(workloads), "workload", "workloads")
}

func counted(count int, one, many string) string {
	if count == 1 {
		return "1 " + one
	}
	return fmt.Sprint(count, " ", many)
}
