package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"fairnet/internal/cli/starter"
	"fairnet/internal/schemes/registry"
	"fairnet/internal/view/phrase"
)

func newCommand(schemes registry.Registry) *cobra.Command {
	var options starter.Options
	command := &cobra.Command{
		Use:   "new DIR --language go|starlark",
		Short: "Start a scheme of your own, as a script or a Go module",
		Long: "Write a small scheme into DIR that runs, conforms and compares as it is. It is named after the folder.\n\n" +
			"A script needs only this program. A Go module needs Go and fairnet's source. No file is ever overwritten.",
		Example: "  fairnet new spare --language starlark\n  fairnet new spare --language go --source ~/src/fairnet",
		Args:    takes(1, 1),
		RunE: func(_ *cobra.Command, arguments []string) error {
			made, err := starter.New(arguments[0], options)
			if err != nil {
				return badInput(err)
			}
			if err := made.Write(); err != nil {
				return err
			}
			_, err = fmt.Printf("Wrote %s. Try it:\n\n  %s\n",
				phrase.Harmless(strings.Join(made.Paths(), ", ")), strings.Join(made.NextSteps(programName(schemes)), "\n  "))
			return err
		},
		ValidArgsFunction: cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs),
	}
	flags := command.Flags()
	flags.SortFlags = false
	flags.StringVar(&options.Language, "language", "", "the scheme's `language`: go or starlark")
	flags.StringVar(&options.Source, "source", "", "the `PATH` of fairnet's source, for Go (default: a clone around here, or the one that built this program)")
	flags.StringVar(&options.Name, "name", "", "the scheme's `name` (default: the folder's)")
	complete(command, "language", starter.Languages)
	return command
}
