package cli

import (
	"cmp"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"fairnet/internal/scenario/plan"
	"fairnet/internal/schemes/registry"
	"fairnet/internal/text/suggest"
	"fairnet/internal/view/phrase"
	"fairnet/internal/view/table"
	"fairnet/scheme"
	"fairnet/topology"
)

func examplesCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "examples [NAME]",
		Short:   "List the built-in scenarios, or print one to start from",
		Example: "  fairnet examples tour > net.yaml\n  fairnet examples charny.star > charny.star",
		Args:    takes(0, 1),
		RunE: func(_ *cobra.Command, arguments []string) error {
			grid, names := table.NewGrid("example", "what it shows").Whole(), []string{}
			for _, example := range topology.Examples() {
				grid.Add(example.Name, example.Summary)
				names = append(names, example.Name)
			}
			if len(arguments) == 0 {
				_, err := fmt.Print(grid)
				return err
			}
			text, found := topology.ExampleText(arguments[0])
			if !found {
				text, found = topology.ExampleScript(arguments[0])
			}
			if !found {
				return badInput(fmt.Errorf("unknown example %q; %s", arguments[0], suggest.Hint(arguments[0], names)))
			}
			_, err := os.Stdout.Write(text)
			return err
		},
	}
}

func algorithmsCommand(schemes registry.Registry) *cobra.Command {
	return &cobra.Command{
		Use:   "algorithms [NAME | FILE.star]",
		Short: "List the algorithms, or show one's parameters",
		Args:  takes(0, 1),
		RunE: func(_ *cobra.Command, arguments []string) error {
			if len(arguments) == 1 {
				descriptor, warnings, err := plan.FindScheme(schemes, arguments[0])
				if err != nil {
					return badInput(err)
				}
				warn(os.Stderr, warnings)
				_, err = fmt.Print(describeScheme(descriptor))
				return err
			}
			grid := table.NewGrid("algorithm", "what it does").Whole()
			for _, descriptor := range schemes.All() {
				grid.Add(descriptor.Name, descriptor.Summary)
			}
			_, err := fmt.Print(grid)
			return err
		},
	}
}

func describeScheme(d *scheme.Descriptor) string {
	var text strings.Builder
	fmt.Fprintf(&text, "%s: %s\n", phrase.Harmless(d.Name), phrase.Harmless(d.Summary))
	if d.Paper != "" {
		fmt.Fprintln(&text, d.Paper)
	}
	keys := "peak"
	if d.HonoursMin {
		keys += ", min"
	}
	if d.HonoursWeight {
		keys += ", weight"
	}
	fmt.Fprintf(&text, "\nFlow keys that it honours: %s.\n", keys)
	if len(d.Parameters) == 0 {
		return text.String() + "It takes no parameters.\n"
	}
	grid := table.NewGrid("parameter", "type", "default", "meaning").Whole()
	var perPort []string
	for _, parameter := range d.Parameters {
		if parameter.PerPort {
			perPort = append(perPort, parameter.Name)
		}
		kind := cmp.Or(strings.Join(parameter.Choices, " | "), string(parameter.Kind))
		grid.Add(parameter.Name, kind, cmp.Or(parameter.Default, "unset"), parameter.Help)
	}
	fmt.Fprintf(&text, "\n%s\nSet one with --algorithm %s:%s=VALUE\n", grid, d.Name, d.Parameters[0].Name)
	if len(perPort) > 0 {
		fmt.Fprintf(&text, "A link may have its own, under its key parameters: %s.\n", strings.Join(perPort, ", "))
	}
	return text.String()
}
