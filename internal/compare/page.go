package compare

import (
	"fmt"
	"os"
	"path"
	"path/filepath"

	"fairnet/internal/store"
	"fairnet/internal/view/report"
)

// mostPreviews bounds the rows whose rates the report shows.
const mostPreviews = 16

// page links to the runs that are still there: the comparison stands without their folders, which a user
// may have deleted. With rebuildRuns, it makes their reports first.
func (c *Comparison) page(dir string, rebuildRuns bool) *report.Comparison {
	page := &report.Comparison{
		Scenario: c.Scenario, Setting: c.setting(), Headings: c.headings(), RatesNote: "in the first run of each row",
		About: []report.Fact{{Label: "Version", Text: "fairnet " + c.Version}, {Label: "Every run", Text: csvFile}},
	}
	for _, warning := range c.Warnings {
		page.Notes = append(page.Notes, report.Fact{Label: "Warning", Text: warning})
	}
	page.Notes = append(page.Notes, c.notes()...)
	number, cells := 0, c.cells()
	for place, row := range c.Rows {
		shown := report.Row{Label: c.markedLabel(&row), Cells: cells[place]}
		for i, run := range row.Runs {
			number++
			member, folder := row.Member(number, run.Seed), filepath.Join(dir, run.Folder)
			reference := report.Reference{Text: fmt.Sprint(run.Seed)}
			if !run.FidelityOK {
				reference.Text += "*"
			}
			if filepath.IsLocal(run.Folder) && exists(folder) {
				if rebuildRuns {
					if _, err := store.RebuildAs(folder, member); err != nil {
						page.Notes = append(page.Notes, report.Fact{Label: fmt.Sprint("Run ", number), Text: "its report could not be rebuilt; `fairnet report` on its folder says why"})
					}
				}
				if exists(filepath.Join(folder, store.ReportPage)) {
					reference.Link = path.Join(run.Folder, store.ReportPage)
				}
			}
			shown.Runs = append(shown.Runs, reference)
			if i == 0 && reference.Link != "" {
				addPreview(page, folder, report.Reference{Text: member.Label, Link: reference.Link})
			}
		}
		page.Rows = append(page.Rows, shown)
	}
	page.Reading, page.Measures = c.figures()
	page.BySize = c.bySize()
	return page
}

func addPreview(page *report.Comparison, folder string, reference report.Reference) {
	if len(page.Rates) == mostPreviews {
		page.RatesNote = fmt.Sprintf("in the first run of the first %d rows; the table leads to the rest", mostPreviews)
	} else if recording, err := store.Load(folder); err == nil {
		if svg := report.Rates(recording); svg != nil {
			page.Rates = append(page.Rates, report.Preview{Reference: reference, SVG: svg})
		}
	}
}

func exists(name string) bool {
	_, err := os.Stat(name)
	return err == nil
}
