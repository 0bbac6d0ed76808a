package compare

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"

	"fairnet/internal/scenario/plan"
	"fairnet/internal/schemes/registry"
	"fairnet/internal/text/textfile"
	"fairnet/topology"
)

// Trials is one scenario, and the variants that can take it.
type Trials struct {
	Variants []Variant
	LeftOut  []LeftOut
	// Warnings are those of every variant, each once.
	Warnings []string
	// Idle warns of each --set and --vary that changes nothing.
	Idle []string

	schemes  registry.Registry
	scenario string
	// piped is the scenario's text, if it can be read only once.
	piped []byte
	set   []string
	seeds []uint64
}

// NewTrials tries every variant on the scenario, so that a mistake shows before anything has run.
// Set is as --set takes it, for all variants, and seed as --seed does. A variant is left out if runnable refuses its plan
// with topology.Problems.
func NewTrials(schemes registry.Registry, scenario string, set []string, seed string, variants []Variant, runnable func(*plan.Plan) error) (*Trials, error) {
	const longestPiped = 128e6
	t := &Trials{schemes: schemes, scenario: scenario, set: set}
	if seed != "" {
		t.set = append(slices.Clone(set), "seed="+seed)
	}
	idle := newIdleness(set)
	var err error
	if info, _ := os.Stat(scenario); scenario == "-" || info != nil && info.Mode()&fs.ModeNamedPipe != 0 {
		if t.piped, err = textfile.Read(scenario, longestPiped); err != nil {
			return nil, fmt.Errorf("%s: %w", scenario, err)
		}
	}
	var unfit topology.Problems
	for _, v := range variants {
		p, err := t.plan(t.overrides(v))
		if err == nil {
			err = runnable(p)
		}
		if problems, is := errors.AsType[topology.Problems](err); is && !t.mistaken(v) {
			unfit, t.LeftOut = append(unfit, problems...), append(t.LeftOut, LeftOut{Variant: v, Reason: firstOf(problems)})
			continue
		} else if err != nil {
			return nil, err
		}
		t.Variants, t.seeds = append(t.Variants, v), append(t.seeds, p.Scenario.Network.Seed)
		idle.note(v, p, t.overrides(v))
		for _, warning := range p.Forecast().Warnings {
			if !slices.Contains(t.Warnings, warning) {
				t.Warnings = append(t.Warnings, warning)
			}
		}
	}
	if len(t.Variants) == 0 {
		return nil, unfit
	}
	t.Idle = idle.warnings()
	return t, nil
}

// Plan is the plan for one repeat, from 0, of one of Variants.
func (t *Trials) Plan(variant, repeat int) (*plan.Plan, error) {
	o := t.overrides(t.Variants[variant])
	o.Set = append(o.Set, fmt.Sprint("seed=", t.seeds[variant]+uint64(repeat)))
	return t.plan(o)
}

func (t *Trials) overrides(v Variant) topology.Overrides {
	return topology.Overrides{Algorithm: v.Algorithm, Set: slices.Concat(t.set, v.Settings)}
}

const pipedName = "stdin"

func (t *Trials) plan(o topology.Overrides) (*plan.Plan, error) {
	if t.piped != nil {
		return plan.Parse(t.schemes, pipedName, t.piped, o)
	}
	return plan.Load(t.schemes, t.scenario, o)
}

func (t *Trials) read(o topology.Overrides) (*topology.Scenario, error) {
	if t.piped != nil {
		return topology.Parse(pipedName, t.piped, o)
	}
	return topology.Load(t.scenario, o)
}

// mistaken tells a slip, which no scheme could take, from a scheme that does not suit the scenario.
// A parameter that --set gives to every scheme is a slip only in those that have it.
func (t *Trials) mistaken(v Variant) bool {
	scenario, err := t.read(t.overrides(v))
	if err != nil {
		return true
	}
	descriptor, _, err := t.schemes.Resolve(scenario.Algorithm.Name, scenario.AlgorithmScript())
	if err != nil {
		return true
	}
	values := descriptor.Defaults()
	for _, given := range scenario.Algorithm.Parameters {
		_, has := values[given.Key]
		if descriptor.Set(values, given.Key, given.Value) != nil && (has || strings.Contains(v.Algorithm, ":"+given.Key+"=")) {
			return true
		}
	}
	return false
}

func firstOf(problems topology.Problems) string {
	first, _, _ := strings.Cut(problems.Error(), "\n")
	if len(problems) > 1 {
		return fmt.Sprintf("%s (and %d more)", first, len(problems)-1)
	}
	return first
}
