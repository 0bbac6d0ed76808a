package conformance

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"fairnet/internal/scenario/plan"
	"fairnet/internal/schemes/registry"
	"fairnet/internal/text/suggest"
	"fairnet/result"
	"fairnet/scheme"
	"fairnet/topology"
	"fairnet/units"
)

// The limits of Options.
const (
	MostNetworks = 10_000
	MostSeed     = 1_000_000_000
)

// Options says how much of the suite runs. The zero value runs all of it, at its usual size.
type Options struct {
	// Only names the checks to run. Soundness is checked on whichever networks they have.
	Only []string
	// Require names those of Requirable that the scheme is held to in full, whatever it promises itself.
	Require []string
	// Networks, if set, is how many each check tries. They are numbered from Seed up.
	Networks, Seed int
	// Progress, if set, is told of each network that has been tried, one at a time.
	Progress func(done, total int)
}

// Requirable lists the promises that Options.Require may name.
var Requirable = []string{"converges", "recovers", "endures"}

// Suite is the checks, ready for one algorithm.
type Suite struct {
	// Warnings are those of a script.
	Warnings []string

	options Options
	schemes registry.Registry
	// name is the scheme's or its script's path, and parameters is ":key=value" for each that is set.
	name, parameters string
	// scheme has the promises that it is held to.
	scheme    *scheme.Descriptor
	tolerance units.Fraction

	// networks is how many a check tries. The package's tests change it, and may inspect each sound run.
	networks func(*check) int
	inspect  func(*network, *result.Recording)
}

// plainest is a scenario that any scheme can take.
const plainest = "links: [{between: [a, b], capacity: 5Mbit/s, utilization: 0.8}]\nflows: [{name: f, path: [a, b]}]\n"

// New prepares the suite for an algorithm, written as --algorithm takes it. Every error is one of input.
func New(schemes registry.Registry, algorithm string, options Options) (*Suite, error) {
	if err := options.check(); err != nil {
		return nil, err
	}
	if algorithm == "" {
		return nil, errors.New("the algorithm's name is empty")
	}
	scenario, err := topology.Parse("scenario.yaml", []byte(plainest), topology.Overrides{Algorithm: algorithm})
	if err != nil {
		return nil, err
	}
	s := &Suite{options: options, schemes: schemes, name: scenario.Algorithm.Name}
	s.networks = func(c *check) int { return cmp.Or(options.Networks, c.usualFor(s.scheme)) }
	descriptor, warnings, err := plan.FindScheme(schemes, s.name)
	if err != nil {
		return nil, err
	}
	s.scheme, s.Warnings = options.holdTo(*descriptor), warnings

	values := descriptor.Promises.Given.Clone()
	for _, parameter := range scenario.Algorithm.Parameters {
		values[parameter.Key] = parameter.Value
	}
	s.parameters = Spell(values)
	p, err := plan.Parse(schemes, "scenario.yaml", []byte(plainest), topology.Overrides{Algorithm: s.algorithm()})
	if err != nil {
		return nil, err
	}
	if p.UsesKernel() {
		return nil, fmt.Errorf("%s runs in the kernel, and the suite runs on the virtual clock; try a model, such as cubic", s.name)
	}
	s.tolerance = p.Tolerance
	return s, nil
}

// Spell writes parameters as they follow an algorithm's name: ":gain=0.5".
func Spell(values scheme.Values) (parameters string) {
	for _, key := range slices.Sorted(maps.Keys(values)) {
		parameters += ":" + key + "=" + values[key]
	}
	return parameters
}

func (s *Suite) algorithm() string { return s.name + s.parameters }

func (o Options) check() (err error) {
	known := func(what string, names, all []string) {
		for _, name := range names {
			if !slices.Contains(all, name) {
				err = errors.Join(err, fmt.Errorf("unknown %s %s; %s", what, units.Quote(name), suggest.Hint(name, all)))
			}
		}
	}
	known("check", o.Only, Names())
	known("promise", o.Require, Requirable)
	if o.Networks < 0 || o.Networks > MostNetworks {
		err = errors.Join(err, fmt.Errorf("the number of networks must be from 1 to %d, not %d", MostNetworks, o.Networks))
	}
	if o.Seed < 0 || o.Seed > MostSeed {
		err = errors.Join(err, fmt.Errorf("the seed must be from 0 to %d, not %d", MostSeed, o.Seed))
	}
	return err
}

func (o Options) holdTo(d scheme.Descriptor) *scheme.Descriptor {
	if len(o.Require) > 0 {
		d.Promises.Converges = 1
		d.Promises.Recovers = d.Promises.Recovers || slices.Contains(o.Require, "recovers")
		d.Promises.Endures = d.Promises.Endures || slices.Contains(o.Require, "endures")
	}
	return &d
}

// trial is one network of one check.
type trial struct {
	check   *check
	network *network
	outcome
}

// Run tries every network on all cores. The report does not depend on how many there are. The only error is ctx's.
func (s *Suite) Run(ctx context.Context) (*Report, error) {
	var trials []*trial
	for _, c := range checks {
		if s.whyNot(c) == "" {
			for i := range s.networks(c) {
				trials = append(trials, &trial{check: c, network: newNetwork(s.scheme, s.options.Seed+i)})
			}
		}
	}
	var mutex sync.Mutex
	done := 0
	onAllCores(ctx, trials, func(t *trial) {
		t.check.build(t.network)
		t.outcome = t.check.try(s, ctx, t.network)
		mutex.Lock()
		defer mutex.Unlock()
		if done++; s.options.Progress != nil && ctx.Err() == nil {
			s.options.Progress(done, len(trials))
		}
	})
	report, cases := s.sumUp(trials)
	onAllCores(ctx, cases, func(c failedCase) { *c.failure = s.describe(s.shrink(ctx, c.trial.check, c.trial.network, c.finding)) })
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return report, nil
}

// whyNot says why a check's networks do not run, or is empty.
func (s *Suite) whyNot(c *check) string {
	switch {
	case len(s.options.Only) > 0 && !slices.Contains(s.options.Only, c.name):
		return notAskedFor
	case c.ruledOut != nil:
		return c.ruledOut(s.scheme)
	}
	return ""
}

const notAskedFor = "it was not asked for"

func onAllCores[Job any](ctx context.Context, jobs []Job, do func(Job)) {
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for _, job := range jobs {
		group.Go(func() error {
			if ctx.Err() == nil {
				do(job)
			}
			return nil
		})
	}
	_ = group.Wait() // No job fails.
}
