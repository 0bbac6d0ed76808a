// Package compare sets runs of one scenario side by side: under several algorithms or settings, and
// over several seeds. It works on summaries, and leaves the running to its caller.
package compare

import (
	"fmt"
	"math"
	"slices"

	"fairnet/internal/judge/measure"
	"fairnet/internal/view/phrase"
	"fairnet/result"
	"fairnet/units"
)

// Format is the version of a comparison's JSON.
const Format = 1

// Comparison is what `fairnet compare --json` prints.
type Comparison struct {
	Format   int    `json:"format"`
	Version  string `json:"version"`
	Scenario string `json:"scenario"`
	Net      string `json:"net"`
	Repeat   int    `json:"repeat"`
	// Complete is false when the comparison was cut short.
	Complete bool      `json:"complete"`
	Rows     []Row     `json:"rows"`
	LeftOut  []LeftOut `json:"left_out"`
	// Warnings names each --set and --vary that changed nothing.
	Warnings []string `json:"warnings,omitempty"`
}

// Row is all the runs of one variant.
type Row struct {
	Variant
	// Tolerance and JudgedBy say how near which rates must be to count as settled.
	Tolerance units.Fraction `json:"tolerance,omitempty"`
	JudgedBy  string         `json:"judged_by,omitempty"`
	// Spreads has each measure that any run has.
	Spreads map[string]Spread `json:"spreads"`
	Runs    []Run             `json:"runs"`
}

// Run is one variant under one seed.
type Run struct {
	Seed uint64 `json:"seed"`
	// Folder is where the run is saved, inside the comparison's folder.
	Folder string `json:"folder,omitempty"`
	// Converged is nil when no epoch can be judged.
	Converged *bool `json:"converged"`
	// Fair is nil when no epoch can be judged, and in comparisons that were saved without it.
	Fair *bool `json:"fair"`
	// Unjudged is the first reason for an epoch with flows to lack a verdict.
	Unjudged   result.Optional    `json:"unjudged"`
	FidelityOK bool               `json:"fidelity_ok"`
	Reasons    []string           `json:"fidelity_reasons,omitempty"`
	Measures   map[string]float64 `json:"measures"`
	// Noise is the summary's fidelity.noise.
	Noise *result.Noise `json:"noise,omitempty"`
	// Steps says what the run's optimum loses against max-min, if its rates were held to whole steps.
	Steps string `json:"steps,omitempty"`
	// Transfers is the summary's all_transfers.
	Transfers *result.Transfers `json:"transfers,omitempty"`
}

// LeftOut is a variant that cannot take the scenario, or whose scheme failed.
type LeftOut struct {
	Variant
	Reason string `json:"reason"`
	// Failed says that a run began. What it measured is in Folder, if the comparison is saved.
	Failed bool   `json:"failed,omitempty"`
	Folder string `json:"folder,omitempty"`
}

// Spread is how a measure varies over the runs that have it. Deviation is the sample's standard
// deviation, and 0 for one run.
type Spread struct {
	Runs      int     `json:"runs"`
	Mean      float64 `json:"mean"`
	Deviation float64 `json:"sd"`
	Min       float64 `json:"min"`
	Max       float64 `json:"max"`
}

// New starts a comparison with no runs.
func New(repeat int) *Comparison {
	return &Comparison{Format: Format, Repeat: repeat, Rows: []Row{}, LeftOut: []LeftOut{}}
}

// Add records a finished run. The runs of one variant must come one after another.
func (c *Comparison) Add(v Variant, s *result.Summary, folder string) {
	c.Version, c.Scenario, c.Net = s.Version, s.Scenario, s.Net
	if v.Algorithm == "" {
		v.Algorithm = s.Algorithm
	}
	if !c.endsWith(v) {
		c.Rows = append(c.Rows, Row{Variant: v, Tolerance: s.Tolerance, JudgedBy: s.JudgedBy, Spreads: map[string]Spread{}})
	}
	row := &c.Rows[len(c.Rows)-1]
	row.Runs = append(row.Runs, Run{
		Seed: s.Seed, Folder: folder, Converged: measure.Converged(s), Fair: measure.Fair(s), Unjudged: unjudged(s),
		FidelityOK: s.Fidelity.OK, Reasons: s.Fidelity.Reasons, Noise: s.Fidelity.Noise, Measures: measuresOf(s), Transfers: s.AllTransfers,
		Steps: phrase.StepCaveat(s),
	})
	for _, m := range measures {
		if values := row.values(m.key); len(values) > 0 {
			row.Spreads[m.key] = spreadOf(values)
		}
	}
}

// endsWith reports whether the last row is a variant's, and lacks runs. After Ctrl-C any row may lack some.
func (c *Comparison) endsWith(v Variant) bool {
	last := len(c.Rows) - 1
	return last >= 0 && len(c.Rows[last].Runs) < c.Repeat && c.Rows[last].Label() == v.Label()
}

// Fail leaves out a variant whose scheme failed. Its earlier runs go too, since they would flatter it.
func (c *Comparison) Fail(v Variant, s *result.Summary, folder string) {
	if c.endsWith(v) {
		c.Rows = c.Rows[:len(c.Rows)-1]
	}
	c.LeftOut = append(c.LeftOut, LeftOut{Variant: v, Reason: fmt.Sprintf("with seed %d, %s", s.Seed, s.Failure), Failed: true, Folder: folder})
}

func unjudged(s *result.Summary) result.Optional {
	for _, e := range s.Epochs {
		if e.Outcome != nil && len(e.Flows) > 0 && e.Unjudged != "" {
			return e.Unjudged
		}
	}
	return ""
}

func (r *Row) values(key string) (values []float64) {
	for _, run := range r.Runs {
		if value, has := run.Measures[key]; has {
			values = append(values, value)
		}
	}
	return values
}

// spreadOf does without gonum's stat, which would add all of its linear algebra to a first build.
func spreadOf(values []float64) Spread {
	s := Spread{Runs: len(values), Mean: values[0], Min: slices.Min(values), Max: slices.Max(values)}
	if s.Min == s.Max {
		return s
	}
	var sum, squares float64
	for _, value := range values {
		sum += value
	}
	s.Mean = sum / float64(len(values))
	for _, value := range values {
		squares += (value - s.Mean) * (value - s.Mean)
	}
	s.Deviation = math.Sqrt(squares / float64(len(values)-1))
	return s
}

// Passed reports whether every run would have passed --check.
func (c *Comparison) Passed() bool {
	for _, row := range c.Rows {
		for _, run := range row.Runs {
			if !run.FidelityOK || run.Converged != nil && !*run.Converged || run.Fair != nil && !*run.Fair {
				return false
			}
		}
	}
	return true
}
