package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"fairnet/internal/run/conformance"
	"fairnet/internal/schemes/registry"
	"fairnet/internal/store"
	"fairnet/internal/view/phrase"
)

type conformFlags struct {
	conformance.Options
	schemes     registry.Registry
	out         string
	json, force bool
}

func conformCommand(schemes registry.Registry) *cobra.Command {
	flags := conformFlags{schemes: schemes}
	command := &cobra.Command{
		Use:   "conform ALGORITHM",
		Short: "Hold a scheme to its promises on random networks",
		Long: "Hold a scheme to its promises on random networks and the virtual clock.\n\n" +
			"ALGORITHM is a name or a script's file, with parameters as --algorithm takes them. A failure comes\n" +
			"with a small scenario that shows it, and the exit status is then 3.",
		Example: "  fairnet conform charny\n  fairnet conform spare.star:gain=0.5 --only converges --networks 100 --out failures",
		Args:    takes(1, 1),
		RunE: func(command *cobra.Command, arguments []string) error {
			if command.Flags().Changed("networks") && flags.Networks == 0 {
				return badInput(errors.New("--networks 0 would check nothing"))
			}
			ctx, release := interruptible(command.Context(), new(atomic.Bool))
			defer release()
			return flags.conform(ctx, arguments[0])
		},
		ValidArgsFunction: cobra.FixedCompletions(schemes.Names(nil), cobra.ShellCompDirectiveDefault),
	}
	own := command.Flags()
	own.SortFlags = false
	own.StringSliceVar(&flags.Only, "only", nil, "run just these `checks`: "+strings.Join(conformance.Names(), ", "))
	own.StringSliceVar(&flags.Require, "require", nil, "hold the scheme to these `promises`, whatever it claims: "+strings.Join(conformance.Requirable, ", "))
	own.IntVar(&flags.Networks, "networks", 0, "try `N` networks in each check (default: from 4 to 48)")
	own.IntVar(&flags.Seed, "seed", 0, "number the networks from `N` up")
	own.BoolVar(&flags.json, "json", false, "print the report as JSON")
	own.StringVar(&flags.out, "out", "", "save conform.json and each failure's scenario in `DIR`")
	own.BoolVar(&flags.force, "force", false, "replace an earlier run in --out")
	complete(command, "only", conformance.Names())
	complete(command, "require", conformance.Requirable)
	return command
}

func (f *conformFlags) conform(ctx context.Context, algorithm string) (err error) {
	var wipe func()
	f.Progress, wipe = conformProgress(os.Stderr)
	suite, err := conformance.New(f.schemes, algorithm, f.Options)
	if err != nil {
		return badInput(err)
	}
	warn(os.Stderr, suite.Warnings)
	var folder *store.Folder
	if f.out != "" {
		if folder, err = store.Prepare(f.out, f.force); err != nil {
			return badInput(err)
		}
	}
	report, err := suite.Run(ctx)
	if wipe(); err != nil {
		if folder != nil {
			_ = folder.Discard() // The interruption is the one to tell.
		}
		return errors.New("interrupted, so there is no verdict")
	}
	if folder != nil {
		err = report.Save(folder)
	}
	if f.json {
		err = errors.Join(err, writeJSON(os.Stdout, report))
	} else if _, failed := fmt.Print(report.Text(programName(f.schemes))); failed != nil {
		err = errors.Join(err, failed)
	}
	if err == nil && report.Status == conformance.Failed {
		return exitError{status: exitNotMet}
	}
	return err
}

// conformProgress counts on one line of a terminal, and elsewhere writes a line for each quarter.
func conformProgress(screen *os.File) (progress func(done, total int), wipe func()) {
	if !isTerminal(screen) {
		return func(done, total int) {
			if 4*done/total > 4*(done-1)/total {
				fmt.Fprintf(screen, "Tried %d of %d networks\n", done, total)
			}
		}, func() {}
	}
	return func(done, total int) {
		if fmt.Fprintf(screen, "\rTried %d of %d networks", done, total); done == total {
			fmt.Fprint(screen, "; shrinking any that failed")
		}
	}, func() { fmt.Fprint(screen, "\r\x1b[K") }
}

func isTerminal(screen *os.File) bool {
	return term.IsTerminal(int(screen.Fd())) && os.Getenv("TERM") != "dumb"
}

// programName is how the user starts a program that has these schemes.
func programName(schemes registry.Registry) string {
	switch path := os.Args[0]; {
	case len(schemes.Added()) == 0 && filepath.Base(path) == path:
		return "fairnet"
	case strings.Contains(path, "go-build"):
		return "go run ."
	default:
		return phrase.ShellWord(path)
	}
}
