package cli

import (
	"errors"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"fairnet/internal/run/supervisor"
	"fairnet/internal/store"
)

func downCommand() *cobra.Command {
	var asJSON, check, force bool
	var out string
	command := &cobra.Command{
		Use:   "down LAB",
		Short: "End a lab, and print its summary",
		Long: "End a lab and every command in it, and print its summary.\n\n" +
			"For a lab that has died, print what it measured, clear it away, and exit 1.",
		Args: takes(1, 1),
		RunE: func(_ *cobra.Command, arguments []string) error {
			ending, err := supervisor.Client(arguments[0]).Down(out, force)
			if err != nil {
				return err
			}
			for _, folder := range ending.Saved {
				tellSaved(os.Stderr, filepath.Join(folder, store.ReportPage))
			}
			if ending.Summary != nil {
				writePrinted(ending.Summary.Printed)
				err = printSummary(os.Stdout, ending.Summary, asJSON)
			}
			if ending.Error != "" {
				err = errors.Join(err, errors.New(ending.Error))
			}
			if err != nil {
				return err
			}
			return checkSummary(ending.Summary, check || ending.Check)
		},
	}
	flags := command.Flags()
	flags.BoolVar(&asJSON, "json", false, "print the summary as JSON")
	flags.BoolVar(&check, "check", false, "exit 3 if an epoch was not fair or did not converge, or the machine did not keep up")
	flags.StringVar(&out, "out", "", "save the run, its plots and report.html in `DIR`")
	flags.BoolVar(&force, "force", false, "let --out replace an earlier run")
	return command
}
