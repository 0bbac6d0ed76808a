package cli

import (
	"os"
	"runtime"
	"slices"

	"github.com/spf13/cobra"

	"fairnet/internal/judge"
	"fairnet/internal/schemes/registry"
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
			summary, doubts := judge.Solve(p)
			warn(os.Stderr, append(warnings, doubts...))
			// The plan is most of the heap. Collecting it now lets the output take its place.
			runtime.GC()
			return printSummary(os.Stdout, summary, asJSON)
		},
	}
	flags.register(command, schemes)
	command.Flags().BoolVar(&asJSON, "json", false, "print them as JSON")
	return command
}
