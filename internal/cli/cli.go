// Package cli owns the fairnet command line: its commands, flags, messages and exit statuses.
package cli

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"syscall"

	"github.com/spf13/cobra"

	"fairnet/internal/run/doctor"
	"fairnet/internal/schemes/registry"
	"fairnet/internal/version"
	"fairnet/topology"
)

// commands lists every command, in the order of the help.
func commands(schemes registry.Registry) []*cobra.Command {
	return slices.Concat([]*cobra.Command{
		runCommand(schemes),
		explainCommand(schemes),
		solveCommand(schemes),
		validateCommand(schemes),
		examplesCommand(),
		algorithmsCommand(schemes),
		importCommand(),
		generateCommand(),
		compareCommand(schemes),
		newCommand(schemes),
		conformCommand(schemes),
		reportCommand(),
		doctorCommand(schemes),
		versionCommand(),
		agentCommand(schemes),
	}, labCommands(schemes), daemonCommands(schemes))
}

// The exit statuses, besides 0.
const (
	exitFailed   = 1
	exitBadInput = 2
	exitNotMet   = 3
)

// exitError carries an exit status. With a nil cause, all has been said already.
type exitError struct {
	status int
	cause  error
}

func (e exitError) Error() string { return fmt.Sprint(e.cause) }
func (e exitError) Unwrap() error { return e.cause }

// badInput marks an error, if there is one, as the user's to mend.
func badInput(err error) error {
	if err == nil {
		return nil
	}
	return exitError{exitBadInput, err}
}

// Main runs fairnet with the given schemes and arguments, and returns its exit status.
func Main(schemes registry.Registry, arguments []string) int {
	cobra.EnableCommandSorting = false
	root := &cobra.Command{
		Use:   "fairnet",
		Short: "Run fair rate-allocation algorithms on real packets",
		Long: "fairnet runs fair rate-allocation algorithms on real UDP packets, and tells you whether each\n" +
			"flow got its fair rate, how fast, and whether the machine kept up.\n\nTo begin: fairnet run tour",
		Version: version.String(), SilenceErrors: true, SilenceUsage: true,
	}
	if len(schemes.Added()) > 0 {
		root.Use = filepath.Base(os.Args[0]) // Usage lines and shell completion need the program's own name.
	}
	root.SetVersionTemplate("fairnet {{.Version}}\n")
	root.AddCommand(commands(schemes)...)
	root.SetArgs(arguments)
	// Whatever goes wrong before a command starts is a mistake in the command line.
	started := false
	root.PersistentPreRun = func(*cobra.Command, []string) { started = true }
	command, err := root.ExecuteC()
	if err != nil && !started {
		err = badInput(fmt.Errorf("%w\nRun `%s --help` for usage", err, command.CommandPath()))
	}
	return complain(err)
}

// complain prints an error, and returns the exit status for it.
func complain(err error) int {
	var problems topology.Problems
	exit := exitError{exitFailed, err}
	switch {
	case err == nil:
		return 0
	case onlyLostItsReader(err):
		return exitBySignal + int(syscall.SIGPIPE)
	case errors.As(err, &problems):
		// Each line starts with its place, as editors expect.
		fmt.Fprintln(os.Stderr, err)
		return exitBadInput
	case !errors.As(err, &exit) || exit.cause != nil:
		fmt.Fprintln(os.Stderr, "fairnet:", doctor.Diagnose(err))
	}
	return exit.status
}

func newJSONEncoder(w io.Writer) *json.Encoder {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return encoder
}

func writeJSON[Value any](w io.Writer, value Value) error {
	encoder := newJSONEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}

// takes checks the number of a command's arguments, and says what they are when it is wrong.
func takes(least, most int) cobra.PositionalArgs {
	return func(command *cobra.Command, arguments []string) error {
		if len(arguments) < least || len(arguments) > most {
			return fmt.Errorf("usage: %s", command.UseLine())
		}
		return nil
	}
}
