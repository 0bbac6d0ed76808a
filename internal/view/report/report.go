// Package report turns a recording into plots, and into one HTML page that needs no network and
// runs no script.
package report

import (
	"bytes"
	"embed"
	"fmt"
	"html/template"
	"slices"
	"strings"
	"sync"

	"fairnet/internal/view/chart"
	"fairnet/internal/view/phrase"
	"fairnet/result"
)

//go:embed *.html report.css
var files embed.FS

// templates are parsed on first use, since most commands write no report.
var templates = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("").Funcs(template.FuncMap{
		// Only chart and netmap make an SVG, and they escape all text.
		"svg":      func(picture chart.SVG) template.HTML { return template.HTML(picture) },
		"harmless": phrase.Harmless,
		"text":     breakable,
		// A figure may wrap before its ±, and nowhere inside a count.
		"figure": strings.NewReplacer(" of ", "\u00a0of\u00a0", "± ", "±\u00a0").Replace,
	}).ParseFS(files, "*"))
})

// Report is a page, and its main plots as files of their own.
type Report struct {
	HTML  []byte
	Plots []Plot
}

// Plot is a picture with a name that is safe for a file.
type Plot struct {
	Name string
	SVG  chart.SVG
}

// Fact is a labelled piece of text.
type Fact struct{ Label, Text string }

// About is what a report says beyond its recording.
type About struct {
	// Facts are added to those at its foot.
	Facts  []Fact
	Member *Member
}

// Member says which run of a comparison this is. The comparison's folder is two above the run's.
type Member struct {
	Run   int    `json:"run"`
	Label string `json:"label"`
}

// Build makes the report of a run.
func Build(recording *result.Recording, about About) (*Report, error) {
	p := newPage(&recording.Summary, about)
	report := &Report{}
	if len(recording.Summary.Epochs) > 0 {
		p.draw(newRun(recording))
		report.Plots = []Plot{
			p.Lead.Plot, p.Second.Plot, {"topology", p.Topology}, {"queues", p.Queues}, {"traffic", p.Traffic}, {"fairness", p.Fairness},
		}
		for _, figure := range p.TCP {
			report.Plots = append(report.Plots, figure.Plot)
		}
		report.Plots = slices.DeleteFunc(report.Plots, func(plot Plot) bool { return plot.SVG == nil })
		if p.Transfers != nil {
			for _, f := range p.Transfers.Figures {
				report.Plots = append(report.Plots, f.Plot)
			}
		}
		for _, e := range p.Details {
			report.Plots = append(report.Plots, Plot{fmt.Sprintf("epoch-%d", e.Number), e.Start})
		}
	}
	var html bytes.Buffer
	if err := templates().ExecuteTemplate(&html, "run.html", p); err != nil {
		return nil, fmt.Errorf("report: %w", err)
	}
	report.HTML = html.Bytes()
	return report, nil
}
