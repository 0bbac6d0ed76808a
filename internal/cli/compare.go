package cli

import (
	"errors"
	"os"
	"slices"
	"sync/atomic"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"fairnet/internal/compare"
	"fairnet/internal/schemes/registry"
	"fairnet/internal/store"
)

// comparer is one use of `fairnet compare`.
type comparer struct {
	flags              runFlags
	algorithms, sweeps []string
	repeat             int

	trials *compare.Trials
	result *compare.Comparison
	folder *store.Folder
	// page serves --listen for all the runs, under one token.
	page page
	// started says that a run has begun.
	started atomic.Bool
	// failures holds those of schemes, which end only their own rows.
	failures error
}

func compareCommand(schemes registry.Registry) *cobra.Command {
	c := &comparer{}
	command := &cobra.Command{
		Use:   "compare SCENARIO",
		Short: "Run a scenario under several algorithms or settings, side by side",
		Long: "Run a scenario under each algorithm, for each value of each --vary, with each of --repeat seeds.\n\n" +
			"A scheme that cannot take the scenario is left out, with the reason. --net virtual is much the\nquickest, and uses every core. Ctrl-C keeps the runs that have finished.",
		Example: "  fairnet compare charny-4 --algorithms charny,gmm,decbit --net virtual --out comparison\n" +
			"  fairnet compare charny-4 --vary defaults.link.loss=0,1%,5% --repeat 5 --net virtual",
		Args: takes(1, 1),
		RunE: func(command *cobra.Command, arguments []string) error {
			if err := enterUserNamespace(&c.flags); err != nil {
				return err
			}
			defer c.page.close()
			if err := c.prepare(arguments[0]); err != nil {
				return err
			}
			ctx, release := interruptible(command.Context(), &c.started)
			defer release()
			return c.finish(c.runAll(ctx))
		},
	}
	flags := command.Flags()
	flags.StringArrayVar(&c.algorithms, "algorithms", nil, "the algorithms `A,B,…`, each as --algorithm takes it")
	flags.StringArrayVar(&c.sweeps, "vary", nil, "sweep a key of --set: `KEY=V1,V2,…`")
	flags.IntVar(&c.repeat, "repeat", 1, "run each with `N` seeds, counting up from the scenario's")
	c.flags.register(command, schemes)
	flags.Lookup("json").Usage = "print the comparison as JSON"
	flags.Lookup("out").Usage = "save report.html, runs.csv and every run in `DIR`"
	return command
}

// prepare refuses what it can before anything runs.
func (c *comparer) prepare(scenario string) (err error) {
	options, err := c.flags.options()
	if err != nil {
		return err
	}
	if c.flags.Algorithm != "" && len(c.algorithms) > 0 {
		return badInput(errors.New("give --algorithm or --algorithms, not both"))
	} else if c.flags.Algorithm != "" {
		c.algorithms = []string{c.flags.Algorithm}
	}
	variants, err := compare.Variants(c.algorithms, c.sweeps, c.repeat)
	if err != nil {
		return badInput(err)
	}
	if c.trials, err = compare.NewTrials(c.flags.schemes, scenario, c.flags.Set, c.flags.seed, variants, options.Check); err != nil {
		return badInput(err)
	}
	c.result = compare.New(c.repeat)
	c.result.LeftOut = append(c.result.LeftOut, c.trials.LeftOut...)
	c.result.Warnings = c.trials.Idle
	warn(os.Stderr, slices.Concat(c.trials.Idle, c.trials.Warnings))
	if err = c.page.listen(c.flags.listen, os.Stderr); err == nil && c.flags.out != "" {
		c.folder, err = store.Prepare(c.flags.out, c.flags.force)
	}
	return badInput(err)
}

// finish shows and saves the runs that finished, even after one has failed.
func (c *comparer) finish(err error) error {
	err = errors.Join(c.failures, err)
	if len(c.result.Rows) == 0 {
		if c.folder != nil && !c.started.Load() {
			_ = c.folder.Discard() // The error that stopped the run is the one to tell.
		}
		if err == nil {
			err = errors.New("interrupted before any run had finished")
		}
		return err
	}
	if c.folder != nil {
		path, failed := c.result.Save(c.folder)
		if err = errors.Join(err, failed); failed == nil {
			tellSaved(os.Stderr, path)
		}
	}
	if c.flags.json {
		err = errors.Join(err, writeJSON(os.Stdout, c.result))
	} else {
		err = errors.Join(err, c.result.WriteTable(os.Stdout, screenWidth()))
	}
	if err == nil && c.flags.check && !c.result.Passed() {
		return exitError{exitNotMet, errors.New("--check: a run was not fair or did not converge, or the machine did not keep up")}
	}
	return err
}

// screenWidth is the terminal's, or a usual one for output that goes elsewhere.
func screenWidth() int {
	if width, _, err := term.GetSize(int(os.Stdout.Fd())); err == nil && width > 0 {
		return width
	}
	return 100
}
