package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"fairnet/internal/run/self"
	"fairnet/internal/schemes/registry"
)

// daemonCommands start this program's own daemons by hand. The stock program has smaller ones
// beside it, so its help leaves them out.
func daemonCommands(schemes registry.Registry) (commands []*cobra.Command) {
	for _, program := range self.Daemons(schemes) {
		commands = append(commands, &cobra.Command{
			Use: program.Name + " CONFIG", Short: fmt.Sprintf("Run the %s of a daemon's config file", program.Runs),
			Hidden: len(schemes.Added()) == 0, DisableFlagParsing: true,
			RunE: func(_ *cobra.Command, arguments []string) error {
				return exitError{status: program.Main(arguments)}
			},
		})
	}
	return commands
}
