package report

import (
	"bytes"
	"fmt"
	"slices"

	"fairnet/internal/view/chart"
	"fairnet/result"
)

// Comparison is what the report of several runs shows.
type Comparison struct {
	Scenario, Setting string
	Notes             []Fact
	// Headings are those of the rows' Cells.
	Headings []string
	Rows     []Row
	// Reading says how to read the figures of the Measures.
	Reading  string
	Measures []Measure
	// BySize is all rows in one plot, for each figure of transfers by their size.
	BySize    []Measure
	Rates     []Preview
	RatesNote string
	About     []Fact
}

// Row is the runs of one variant.
type Row struct {
	Label string
	Cells []string
	Runs  []Reference
}

// Reference names a run. Link is empty if the run's report is gone.
type Reference struct{ Text, Link string }

// Preview is one run's rates.
type Preview struct {
	Reference
	SVG chart.SVG
}

// Measure is one measure over all rows: as a whole for a file, and in parts that flow with the page.
type Measure struct {
	Plot
	Title string
	Parts []chart.SVG
}

// TableFirst says that the table is short enough to leave the figures in sight.
func (c *Comparison) TableFirst() bool { return len(c.Rows) <= 6 }

// Build makes the comparison's report.
func (c *Comparison) Build() (*Report, error) {
	var html bytes.Buffer
	if err := templates().ExecuteTemplate(&html, "comparison.html", c); err != nil {
		return nil, fmt.Errorf("report: %w", err)
	}
	report := &Report{HTML: html.Bytes()}
	for _, measure := range slices.Concat(c.BySize, c.Measures) {
		report.Plots = append(report.Plots, measure.Plot)
	}
	return report, nil
}

// Rates is a run's flows against their fair rates, at a size for setting runs side by side. It is nil
// for a run that has only transfers.
func Rates(recording *result.Recording) chart.SVG {
	if len(recording.Summary.Epochs) == 0 || len(recording.Flows) == 0 && recording.Summary.AllTransfers != nil {
		return nil
	}
	r, size := newRun(recording), chart.Size{Width: figureWidth, Height: 195}
	if r.few() {
		return r.rates(r.rateKind(), size, r.whole, r.events(true))
	}
	return r.shares(size, r.events(true))
}
