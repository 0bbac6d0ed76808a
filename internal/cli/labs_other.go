//go:build !linux

package cli

import (
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"fairnet/internal/schemes/registry"
)

// labCommands only say that they need Linux.
func labCommands(registry.Registry) (commands []*cobra.Command) {
	for name := range strings.FieldsSeq("up status set add remove wait exec down") {
		commands = append(commands, &cobra.Command{
			Use: name, Hidden: true, DisableFlagParsing: true,
			RunE: func(*cobra.Command, []string) error {
				return errors.New("labs that stay up need Linux; use `fairnet run --net virtual` here")
			},
		})
	}
	return commands
}
