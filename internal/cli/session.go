package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"

	"fairnet/internal/run"
	"fairnet/internal/run/lab"
	"fairnet/internal/run/namespaces/userns"
	"fairnet/internal/scenario/plan"
	"fairnet/internal/store"
	"fairnet/internal/view/phrase"
	"fairnet/internal/view/report"
	"fairnet/result"
)

// request is a plan to run, and how.
type request struct {
	plan  *plan.Plan
	flags runFlags
	// endless ignores the scenario's duration.
	endless bool
	// notes takes warnings and progress.
	notes io.Writer
	// page shows the run. It starts to listen, if the flags ask for that and it does not yet.
	page *page
	// measuring, if there is one, is set once the flows have started.
	measuring *atomic.Bool
	// member is set for a run of a comparison.
	member *report.Member
	// enough, if it is set, is asked from time to time whether the run may end early.
	enough func(run.Driver) bool
	// printed, if it is set, gets what the scheme has printed when the run ends, and nothing is shown before.
	printed *[]string
}

// withRequest loads a scenario for a command that runs it once, and gives use a context that Ctrl-C ends.
func (f *runFlags) withRequest(ctx context.Context, scenario string, use func(context.Context, request) error) error {
	if err := enterUserNamespace(f); err != nil {
		return err
	}
	p, err := f.load(scenario)
	if err != nil {
		return err
	}
	var measuring atomic.Bool
	ctx, release := interruptible(ctx, &measuring)
	defer release()
	var live page
	defer live.close()
	return use(ctx, request{plan: p, flags: *f, notes: os.Stderr, page: &live, measuring: &measuring})
}

func (f *runFlags) needsUserNamespace() bool {
	return f.net == string(lab.Namespaces) && userns.Needed()
}

// enterUserNamespace runs the whole command again in a user namespace, if the flags need
// that. It then returns an error, which only carries the exit status.
func enterUserNamespace(flags *runFlags) error {
	if !flags.needsUserNamespace() {
		return nil
	}
	status, err := userns.Reexec()
	if err != nil {
		return err
	}
	return exitError{status: status}
}

// warned has the warnings that labs have given, so that a comparison or a search for a slowdown shows each once.
var warned sync.Map

// prepare refuses what it can before anything runs. Close the run.
func (r request) prepare() (*run.Run, error) {
	options, err := r.flags.options()
	if err != nil {
		return nil, err
	}
	options.Endless, options.Watch = r.endless, r.watch
	if r.printed != nil {
		options.Watch = func(context.Context, run.Driver) { r.measuring.Store(true) }
	}
	options.Tell = func(line string) { fmt.Fprintln(r.notes, phrase.Harmless(line)) }
	options.Warn = func(warning string) {
		if _, again := warned.LoadOrStore(warning, true); !again {
			warn(os.Stderr, []string{warning})
		}
	}
	options.Slowing = func(from, to float64) {
		fmt.Fprintf(r.notes, "The machine did not keep up at --slowdown %g; trying %g.\n", from, to)
	}
	prepared, err := run.New(r.plan, options)
	if errors.Is(err, run.ErrTooManyMachines) {
		return nil, badInput(err)
	} else if err != nil {
		return nil, err
	}
	warn(r.notes, prepared.Forecast.Warnings)
	if err := r.page.listen(r.flags.listen, r.notes); err != nil {
		return nil, err
	}
	r.page.shown.Store(prepared)
	if r.flags.out == "" {
		return prepared, nil
	}
	folder, err := store.Prepare(r.flags.out, r.flags.force)
	if err != nil {
		return nil, badInput(err)
	}
	folder.Member = r.member
	if err := prepared.SaveIn(folder, r.flags.pcap); err != nil {
		prepared.Close()
		return nil, err
	}
	return prepared, nil
}

// execute runs a request to its end, or until ctx ends. What was measured is there even with an
// error, unless the run never started.
func (r request) execute(ctx context.Context) (*result.Recording, error) {
	prepared, err := r.prepare()
	if err != nil {
		return nil, err
	}
	defer prepared.Close()
	recording, err := prepared.ToEnd(ctx)
	if recording != nil && r.printed != nil {
		*r.printed = prepared.Current().Printed()
	}
	if recording != nil && prepared.Folder != nil && !errors.Is(err, run.ErrNotSaved) {
		tellSaved(r.notes, filepath.Join(prepared.Folder.Dir(), store.ReportPage))
	}
	return recording, err
}

func tellSaved(w io.Writer, page string) { fmt.Fprintln(w, "Saved. Open", page) }

func warn(w io.Writer, warnings []string) {
	for _, warning := range warnings {
		fmt.Fprintln(w, "warning:", phrase.Harmless(warning))
	}
}
