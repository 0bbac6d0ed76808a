package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"strconv"

	"fairnet/internal/compare"
	"fairnet/internal/run"
	"fairnet/internal/view/phrase"
	"fairnet/result"
)

// comparedRun is one run of a comparison, from its start until its turn in the table.
type comparedRun struct {
	// number counts from 0, by variant and then by seed.
	number       int
	variant      compare.Variant
	name, folder string
	cancel       context.CancelFunc

	// These are the run's own until ended is set.
	summary *result.Summary
	printed []string
	err     error

	announced, ended bool
}

// aheadPerCore bounds the summaries that wait in memory for an earlier, slower run.
const aheadPerCore = 8

// atOnce is how many runs may be under way. Those on sockets would disturb each other, and the page shows one.
func (c *comparer) atOnce() int {
	if c.flags.net != virtualNet || c.flags.listen != "" {
		return 1
	}
	return min(runtime.GOMAXPROCS(0), c.total())
}

func (c *comparer) total() int { return len(c.trials.Variants) * c.repeat }

// runAll starts runs as cores come free, but takes their results in order. So all that it shows and
// saves is the same with any number of cores.
func (c *comparer) runAll(ctx context.Context) (err error) {
	var line []*comparedRun
	atOnce, ends := c.atOnce(), make(chan *comparedRun)
	// Runs below wanted are of no more use, since one before them has failed.
	next, wanted, running, missed := 0, 0, 0, false
	for {
		switch {
		case len(line) > 0 && !line[0].announced && line[0].number >= wanted:
			line[0].announced = true
			fmt.Fprintf(os.Stderr, "Run %d of %d: %s\n", line[0].number+1, c.total(), line[0].name)
		case len(line) > 0 && line[0].ended && line[0].number < wanted:
			c.discard(line[0])
			line = line[1:]
		case len(line) > 0 && line[0].ended:
			first := line[0]
			line[0], line = nil, line[1:]
			switch c.take(first) {
			case schemeFailed:
				wanted = (first.number/c.repeat + 1) * c.repeat
			case cutShort:
				if missed = true; first.err != nil && ctx.Err() == nil {
					err, wanted = first.err, c.total()
				}
			case finished:
			}
			for _, later := range line {
				if later.number < wanted {
					later.cancel()
				}
			}
			next = max(next, wanted)
		case next < c.total() && running < atOnce && len(line) < aheadPerCore*atOnce && ctx.Err() == nil:
			line = append(line, c.start(ctx, next, ends))
			next, running = next+1, running+1
		case running > 0:
			(<-ends).ended = true
			running--
		default:
			c.result.Complete = next == c.total() && !missed
			return err
		}
	}
}

// start begins a run, which is sent to ends when it is over, even if it could not begin.
func (c *comparer) start(ctx context.Context, number int, ends chan<- *comparedRun) *comparedRun {
	r := &comparedRun{number: number, variant: c.trials.Variants[number/c.repeat]}
	ctx, r.cancel = context.WithCancel(ctx)
	asked, err := c.request(r)
	go func() {
		if r.err = err; err == nil {
			r.execute(ctx, asked)
		}
		r.cancel()
		ends <- r
	}()
	return r
}

// request names a run and its folder.
func (c *comparer) request(r *comparedRun) (request, error) {
	p, err := c.trials.Plan(r.number/c.repeat, r.number%c.repeat)
	if err != nil {
		r.announced = true // It has no name.
		return request{}, badInput(err)
	}
	r.variant.Algorithm = cmp.Or(r.variant.Algorithm, p.Scheme.Name)
	member := r.variant.Member(r.number+1, p.Scenario.Network.Seed)
	r.name = phrase.Harmless(member.Label)
	asked := request{plan: p, flags: c.flags, notes: io.Discard, page: &c.page, measuring: &c.started, member: member}
	if c.atOnce() > 1 {
		asked.printed = &r.printed
	}
	if c.folder != nil {
		r.folder = fmt.Sprintf("runs/%0*d", len(strconv.Itoa(c.total())), r.number+1)
		asked.flags.out, err = c.folder.Nested(r.folder)
	}
	return asked, err
}

func (r *comparedRun) execute(ctx context.Context, asked request) {
	recording, err := asked.execute(ctx)
	if recording != nil {
		r.summary = new(recording.Summary) // A copy lets go of the series.
	}
	if err != nil {
		r.err = fmt.Errorf("%s: %w", r.name, err)
	}
}

type runEnding int

const (
	finished runEnding = iota
	// schemeFailed ends only the run's own row.
	schemeFailed
	cutShort
)

// take puts a run that has ended into the comparison, if it can go there.
func (c *comparer) take(r *comparedRun) runEnding {
	writePrinted(r.printed)
	switch {
	case r.err == nil && r.summary.Complete:
		c.result.Add(r.variant, r.summary, r.folder)
		return finished
	case r.summary != nil && r.summary.Failure != "" && !errors.Is(r.err, run.ErrNotSaved):
		c.result.Fail(r.variant, r.summary, r.folder)
		c.failures = errors.Join(c.failures, r.err)
		return schemeFailed
	default:
		return cutShort
	}
}

// discard removes what a run saved, which with one core would never have begun.
func (c *comparer) discard(r *comparedRun) {
	if r.folder != "" && r.summary != nil {
		_ = c.folder.DiscardNested(r.folder) // What stays goes when the comparison is replaced.
	}
}
