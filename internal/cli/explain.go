package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"fairnet/internal/core/config"
	"fairnet/internal/judge/trips"
	"fairnet/internal/run"
	"fairnet/internal/scenario/plan"
	"fairnet/internal/schemes/registry"
	"fairnet/internal/store"
	"fairnet/internal/view/explain"
	"fairnet/internal/view/phrase"
	"fairnet/result"
	"fairnet/units"
)

// mostTrips keeps the page small enough for a browser.
const mostTrips = 1000

type explainFlags struct {
	runFlags
	at, every string
	trips     int
}

func explainCommand(schemes registry.Registry) *cobra.Command {
	var flags explainFlags
	command := &cobra.Command{
		Use:   "explain SCENARIO FLOW",
		Short: "Follow a flow's packets out and back, and say what each port did and why",
		Long: "Follow a flow's packets out and back, and say what each port did and why.\n\n" +
			"A trip is a packet that asks for an answer, and that answer. With --out, the run is saved with\n" +
			"explain.html, a page on which to step through the trips.",
		Example: "  fairnet explain charny-4 s1\n  fairnet explain net.yaml video --at 2s --trips 5 --every 50ms --out result",
		Args:    takes(2, 2),
		RunE: func(command *cobra.Command, arguments []string) error {
			return flags.withRequest(command.Context(), arguments[0], func(ctx context.Context, r request) error {
				return flags.explain(ctx, r, arguments[1])
			})
		},
	}
	own := command.Flags()
	own.StringVar(&flags.at, "at", "0s", "follow the packets that are sent from this `time` on")
	own.IntVar(&flags.trips, "trips", 3, "how many trips to follow, a `number` up to 1000")
	own.StringVar(&flags.every, "every", "", "follow only the first trip in each span of this `length` (default: every trip)")
	flags.register(command, schemes)
	flags.net, own.Lookup("net").DefValue = virtualNet, virtualNet
	own.Lookup("json").Usage = "print the trips as JSON"
	own.Lookup("out").Usage = "save the run, explain.html and explain.json in `DIR`"
	return command
}

// follow checks the command's own flags, all at once.
func (f *explainFlags) follow(p *plan.Plan, flow string) (config.Follow, error) {
	var faults flagFaults
	at, cause := units.ParseDuration(f.at)
	if cause == nil && at >= p.Scenario.Duration {
		cause = fmt.Errorf("the run ends at %v, so nothing is sent at %v; name an earlier time, or add --set duration=…", p.Scenario.Duration, at)
	}
	faults.add("at", cause)
	every, cause := units.ParseDuration(cmp.Or(f.every, "0s"))
	faults.add("every", cause)
	if f.trips < 1 || f.trips > mostTrips {
		faults.add("trips", fmt.Errorf("%d must be from 1 to %d", f.trips, mostTrips))
	}
	// A header tells the time in microseconds.
	return config.Follow{Name: flow, From: units.Time(at.Truncate(time.Microsecond)), Trips: f.trips, Every: every}, faults.err()
}

func (f *explainFlags) explain(ctx context.Context, r request, flow string) error {
	p := r.plan
	follow, err := f.follow(p, flow)
	if err != nil {
		return err
	}
	algorithm, err := run.Follow(ctx, p, follow)
	if err != nil {
		return badInput(err)
	}
	if wantsWholeRun := f.out != "" || f.check || f.listen != "" || f.autoSlowdown(); !wantsWholeRun {
		r.enough = func(running run.Driver) bool { return trips.Complete(p, running.Steps()) }
	}
	prepared, err := r.prepare()
	if err != nil {
		return err
	}
	defer prepared.Close()
	recording, err := prepared.ToEnd(ctx)
	if recording == nil {
		return err
	}
	e := &trips.Explanation{Scenario: p.Scenario.Name, Flow: flow, Algorithm: algorithm, Net: f.net}
	e.Trips, e.Notices = trips.Assemble(p, prepared.Current().Steps())
	e.Notes = notesOn(e, follow, &recording.Summary)
	if prepared.Folder != nil && !errors.Is(err, run.ErrNotSaved) {
		err = errors.Join(err, saveExplanation(prepared.Folder, e))
	}
	if f.json {
		err = errors.Join(writeJSON(os.Stdout, e), err)
	} else {
		err = errors.Join(explain.Text(os.Stdout, e), err)
	}
	if err != nil {
		return err
	}
	return checkSummary(&recording.Summary, f.check)
}

func notesOn(e *trips.Explanation, follow config.Follow, summary *result.Summary) []string {
	notes := []string{}
	if len(e.Trips) < follow.Trips {
		notes = append(notes, fmt.Sprintf("From %v until the run ended, the flow sent %s to follow, not %d.",
			follow.From, phrase.Count(len(e.Trips), "packet"), follow.Trips))
	}
	if summary.Fidelity.Failed() {
		notes = append(notes, "The machine did not keep up, so the times and the order of packets are partly its own: "+
			phrase.List(summary.Fidelity.Reasons, 2)+".")
	}
	return notes
}

func saveExplanation(folder *store.Folder, e *trips.Explanation) error {
	page, err := explain.Page(e)
	if err == nil {
		err = errors.Join(store.PutJSON(folder, store.ExplanationFile, e), folder.Put(store.ExplanationPage, page))
	}
	if err == nil {
		tellSaved(os.Stderr, filepath.Join(folder.Dir(), store.ExplanationPage))
	}
	return err
}
