package compare

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/mattn/go-runewidth"

	"fairnet/internal/view/phrase"
	"fairnet/internal/view/report"
	"fairnet/internal/view/table"
	"fairnet/result"
)

// WriteTable writes the comparison for a terminal of some width. Columns that do not fit go on in
// another table below.
func (c *Comparison) WriteTable(w io.Writer, width int) error {
	var text strings.Builder
	fmt.Fprintf(&text, "%s: %s\n", phrase.Harmless(c.Scenario), c.setting())
	labels, cells := make([]string, len(c.Rows)), c.cells()
	for i, row := range c.Rows {
		labels[i] = phrase.Harmless(c.markedLabel(&row))
	}
	if slices.ContainsFunc(labels, func(label string) bool { return runewidth.StringWidth(label) > width/2 }) {
		text.WriteString("\n")
		for i, label := range labels {
			labels[i] = fmt.Sprintf("#%d%s", i+1, c.marks(&c.Rows[i]))
			fmt.Fprintf(&text, "  #%d is %s\n", i+1, label)
		}
	}
	titles := c.headings()
	part := func(from, to int) string {
		head := []string{""}
		for _, title := range titles[from:to] {
			head = append(head, ">"+title)
		}
		grid := table.NewGrid(head...).Whole()
		for i, label := range labels {
			grid.Add(append([]string{label}, cells[i][from:to]...)...)
		}
		return grid.String()
	}
	for from, to := 0, 1; from < len(titles); from, to = to, to+1 {
		for to < len(titles) && fits(part(from, to+1), width) {
			to++
		}
		text.WriteString("\n" + part(from, to))
	}
	for i, note := range c.notes() {
		if i == 0 {
			text.WriteString("\n")
		}
		fmt.Fprintf(&text, "%s: %s\n", phrase.Harmless(note.Label), phrase.Harmless(note.Text))
	}
	_, err := io.WriteString(w, text.String())
	return err
}

// fits asks about a grid's headings, which are as wide as any of its rows.
func fits(grid string, width int) bool {
	head, _, _ := strings.Cut(grid, "\n")
	return runewidth.StringWidth(head) <= width
}

func (c *Comparison) setting() string {
	if c.Repeat == 1 {
		return c.Net + " net, one run each"
	}
	return fmt.Sprintf("%s net, mean ± standard deviation over %d seeds", c.Net, c.Repeat)
}

func (c *Comparison) headings() (titles []string) {
	if c.judgesRates() {
		titles = []string{"fair", "converged", "within"}
	}
	for _, m := range c.shown() {
		titles = append(titles, withUnit(m.heading, m.unit))
	}
	return titles
}

func withUnit(text, unit string) string {
	if unit == "" {
		return text
	}
	return text + " (" + unit + ")"
}

// marks is " *" for a row in which the machine did not keep up, and " †" for one that lacks runs.
func (c *Comparison) marks(r *Row) (marks string) {
	if len(r.untrusted()) > 0 {
		marks += " *"
	}
	if len(r.Runs) < c.Repeat {
		marks += " †"
	}
	return marks
}

func (c *Comparison) markedLabel(r *Row) string { return r.Label() + c.marks(r) }

// cells has, for each row, a cell under each of the headings.
func (c *Comparison) cells() [][]string {
	cells, judged, shown := make([][]string, len(c.Rows)), c.judgesRates(), c.shown()
	for i, r := range c.Rows {
		if judged {
			cells[i] = []string{r.tally(isFair), r.tally(isConverged), r.tolerance()}
		}
		for _, m := range shown {
			cells[i] = append(cells[i], r.figure(m))
		}
	}
	return cells
}

const notJudged = "not judged"

func isFair(run Run) *bool      { return run.Fair }
func isConverged(run Run) *bool { return run.Converged }

// tolerance is "1% allowed": how near which rates must be to count as converged.
func (r *Row) tolerance() string {
	if r.Tolerance == 0 {
		return "-"
	}
	return r.Tolerance.String() + " " + phrase.Harmless(r.JudgedBy)
}

// tally says how many of the runs that have a verdict passed.
func (r *Row) tally(verdict func(Run) *bool) string {
	judged, passed := 0, 0
	for _, run := range r.Runs {
		if good := verdict(run); good != nil {
			if judged++; *good {
				passed++
			}
		}
	}
	if judged == 0 {
		return notJudged
	}
	return fmt.Sprintf("%d of %d", passed, judged)
}

func (r *Row) mean(m column) string {
	if spread, has := r.Spreads[m.key]; has {
		return fmt.Sprintf("%.*f", m.decimals, spread.Mean*m.scale)
	}
	return "-"
}

func (r *Row) figure(m column) string {
	if spread := r.Spreads[m.key]; spread.Runs > 1 {
		return fmt.Sprintf("%s ± %.*f%s", r.mean(m), m.decimals, spread.Deviation*m.scale, r.partly(m))
	}
	return r.mean(m) + r.partly(m)
}

// partly says if a mean is of only some runs, since those that lack a time are the slowest.
func (r *Row) partly(m column) string {
	if spread, has := r.Spreads[m.key]; has && spread.Runs < len(r.Runs) {
		return fmt.Sprintf(" (%d of %d)", spread.Runs, len(r.Runs))
	}
	return ""
}

// untrusted is the runs in which the machine did not keep up.
func (r *Row) untrusted() (runs []Run) {
	for _, run := range r.Runs {
		if !run.FidelityOK {
			runs = append(runs, run)
		}
	}
	return runs
}

// worstNoise is that of the noisiest run, or nil if the runs report none.
func (r *Row) worstNoise() (worst *result.Noise) {
	for _, run := range r.Runs {
		if run.Noise != nil && (worst == nil || run.Noise.HopP99 > worst.HopP99) {
			worst = run.Noise
		}
	}
	return worst
}

func (c *Comparison) notes() (notes []report.Fact) {
	for _, row := range c.Rows {
		if runs := row.untrusted(); len(runs) > 0 {
			notes = append(notes, report.Fact{Label: "* " + row.Label(), Text: fmt.Sprintf(
				"the machine did not keep up in %d of %s, which say nothing about the algorithm: %s",
				len(runs), phrase.Count(len(row.Runs), "run"), phrase.List(runs[0].Reasons, 1))})
		}
		if noise := row.worstNoise(); noise != nil {
			notes = append(notes, report.Fact{Label: "Timing noise of " + row.Label(), Text: phrase.Noise(noise)})
		}
		if len(row.Runs) > 0 && row.Runs[0].Steps != "" {
			notes = append(notes, report.Fact{Label: row.Label(), Text: row.Runs[0].Steps})
		}
		if len(row.Runs) < c.Repeat {
			notes = append(notes, report.Fact{Label: "† " + row.Label(), Text: fmt.Sprintf("only %d of its %d runs finished", len(row.Runs), c.Repeat)})
		}
	}
	notes = append(notes, c.transferNotes()...)
	told := map[result.Optional]bool{"": true}
	for _, row := range c.Rows {
		for _, run := range row.Runs {
			if (run.Fair == nil || run.Converged == nil) && run.FidelityOK && !told[run.Unjudged] {
				told[run.Unjudged] = true
				notes = append(notes, report.Fact{Label: "No verdict on " + row.Label(), Text: string(run.Unjudged)})
			}
		}
	}
	for _, out := range c.LeftOut {
		label := "Left out "
		if out.Failed {
			label = "Failure of "
		}
		notes = append(notes, report.Fact{Label: label + out.Label(), Text: out.Reason})
	}
	if !c.Complete {
		notes = append(notes, report.Fact{Label: "Cut short", Text: "these are the runs that had finished"})
	}
	return notes
}
