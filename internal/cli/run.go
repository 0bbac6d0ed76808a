package cli

import (
	"context"
	"errors"
	"io"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"fairnet/internal/schemes/registry"
	"fairnet/internal/view/table"
	"fairnet/result"
)

func runCommand(schemes registry.Registry) *cobra.Command {
	var flags runFlags
	command := &cobra.Command{
		Use:   "run SCENARIO",
		Short: "Run a scenario, and judge each flow's rate against its optimum",
		Long: "Run a scenario, and judge each flow's rate against its optimum.\n\n" +
			"SCENARIO is a file, or a name from `fairnet examples`. Ctrl-C stops the run and still prints\nwhat was measured.",
		Example: "  fairnet run charny-4\n  fairnet run net.yaml --net netns --set defaults.link.loss=5% --out result",
		Args:    takes(1, 1),
		RunE: func(command *cobra.Command, arguments []string) error {
			return flags.withRequest(command.Context(), arguments[0], runAndSumUp)
		},
	}
	flags.register(command, schemes)
	return command
}

func runAndSumUp(ctx context.Context, r request) error {
	recording, err := r.execute(ctx)
	if recording == nil {
		return err
	}
	if err := errors.Join(printSummary(os.Stdout, &recording.Summary, r.flags.json), err); err != nil {
		return err
	}
	return checkSummary(&recording.Summary, r.flags.check)
}

func printSummary(w io.Writer, summary *result.Summary, asJSON bool) error {
	// Nobody reads more rows than this by eye, and indenting them takes longer than solving them.
	const mostIndented = 20_000
	rows := 0
	for _, epoch := range summary.Epochs {
		rows += len(epoch.Flows)
	}
	switch {
	case !asJSON:
		return table.Summary(w, summary)
	case rows > mostIndented:
		return newJSONEncoder(w).Encode(summary)
	default:
		return writeJSON(w, summary)
	}
}

// checkSummary gives the exit status of --check.
func checkSummary(summary *result.Summary, check bool) error {
	switch {
	case !check || summary.Passed():
		return nil
	case summary.Fidelity.Unjudged != "":
		return exitError{exitNotMet, errors.New("--check: nothing was measured")}
	case !summary.Fidelity.OK:
		return exitError{exitNotMet, errors.New("--check: the machine did not keep up")}
	case slices.ContainsFunc(summary.Epochs, func(e result.Epoch) bool { return e.Unsettled() }):
		return exitError{exitNotMet, errors.New("--check: an epoch did not converge")}
	default:
		return exitError{exitNotMet, errors.New("--check: a flow did not receive its share")}
	}
}
