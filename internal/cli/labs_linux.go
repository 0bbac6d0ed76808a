package cli

import (
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"fairnet/internal/run/exec"
	"fairnet/internal/run/supervisor"
	"fairnet/internal/schemes/registry"
)

// labCommands are those for labs that stay up.
func labCommands(schemes registry.Registry) []*cobra.Command {
	commands := []*cobra.Command{
		statusCommand(), setCommand(), addCommand(), removeCommand(), waitCommand(), execCommand(), downCommand(),
	}
	for _, command := range commands {
		command.ValidArgsFunction = completeLab
	}
	commands = append([]*cobra.Command{upCommand(schemes)}, commands...)
	for _, command := range commands {
		run := command.RunE
		command.RunE = func(command *cobra.Command, arguments []string) error {
			err := run(command, arguments)
			if known, ok := errors.AsType[*supervisor.Error](err); ok {
				return exitError{known.Status, err}
			}
			return err
		}
	}
	return append(commands, &cobra.Command{
		Use: exec.Command, Hidden: true, Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error { return badInput(exec.Main()) },
	})
}

func completeLab(command *cobra.Command, arguments []string, _ string) ([]string, cobra.ShellCompDirective) {
	var choices []string
	switch {
	case len(arguments) == 0:
		choices, _ = supervisor.Names()
	case len(arguments) == 1 && command.Name() == "set":
		choices = strings.Fields("link port flow switch")
	}
	return choices, cobra.ShellCompDirectiveNoFileComp
}
