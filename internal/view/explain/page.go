package explain

import (
	"bytes"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"maps"
	"slices"
	"strings"

	"fairnet/internal/core/sample"
	"fairnet/internal/judge/trips"
	"fairnet/internal/view/phrase"
	"fairnet/units"
)

var (
	//go:embed page/page.html
	layout string
	//go:embed page/page.css
	style string
	//go:embed page/diagram.js
	diagramScript string
	//go:embed page/steps.js
	stepsScript string
)

// The types below are what the page's script is given. Everything in them is already in words.

type pageTrip struct {
	Title string     `json:"title"`
	Name  string     `json:"name"`
	Steps []pageStep `json:"steps"`
}

type pageStep struct {
	Node   string `json:"node"`
	Switch string `json:"switch"`
	Next   string `json:"next"`
	// Faces is the switch across a port's link.
	Faces   string        `json:"faces"`
	Action  sample.Action `json:"action"`
	Doing   string        `json:"doing"`
	At      units.Seconds `json:"at"`
	Left    units.Seconds `json:"left"`
	Until   units.Seconds `json:"until"`
	Instant string        `json:"instant"`
	When    string        `json:"when"`
	Why     string        `json:"why"`
	// Fate is a word, if the packet came to grief. Stops says that it goes no further, for whatever reason.
	Fate  string `json:"fate"`
	Stops bool   `json:"stops"`
	Copy  bool   `json:"copy"`
	Idle  bool   `json:"idle"`
	// Fields ends with the source's rate, and Numbers begins with what a port advertises.
	Fields  []pair    `json:"fields"`
	Numbers []pair    `json:"numbers"`
	Rows    []pageRow `json:"rows"`
	// More counts the entries of the port's table that are not shown.
	More int `json:"more"`
}

// pageRow is an entry of a port's table. It is empty before it was made, and after it was removed.
type pageRow struct {
	pair
	Own bool `json:"own"`
}

// Page is a page with a time-space diagram of the trips, on which to step through them.
func Page(e *trips.Explanation) ([]byte, error) {
	script, used, shown := diagramScript+stepsScript, fieldsInUse(e), []pageTrip{}
	for _, each := range e.All() {
		trip := &each
		t := pageTrip{Name: nameOf(trip), Title: titleOf(trip)}
		for j := range trip.Steps {
			t.Steps = append(t.Steps, stepOf(e.Flow, trip, &trip.Steps[j], used))
		}
		shown = append(shown, t)
	}
	hash := sha256.Sum256([]byte(script))
	var html bytes.Buffer
	err := template.Must(template.New("").Funcs(template.FuncMap{"harmless": phrase.Harmless}).Parse(layout)).Execute(&html, struct {
		Heading, Hash string
		Notes         []string
		Trips         []pageTrip
		Style         template.CSS
		Script        template.JS
	}{heading(e), base64.StdEncoding.EncodeToString(hash[:]), e.Notes, shown, template.CSS(style), template.JS(script)})
	if err != nil {
		return nil, fmt.Errorf("explain: %w", err)
	}
	return html.Bytes(), nil
}

func stepOf(flow string, trip *trips.Trip, step *trips.Step, used map[string]bool) pageStep {
	s := pageStep{
		Node: phrase.Harmless(step.Node), Switch: phrase.Harmless(step.Switch), Next: phrase.Harmless(step.Next),
		Faces: phrase.Harmless(strings.TrimPrefix(step.Node, step.Switch+">")), Instant: instant(step.At),
		Action: step.Action, Doing: doingOf(step), At: step.At, Left: step.Left, Until: step.Until,
		When: fmt.Sprintf("%s (%s)", instant(step.At), since(trip, step.At)), Why: phrase.Harmless(step.Why),
		Fate: fateOf(step), Stops: step.Fate != sample.Passed, Copy: step.Copy, Idle: step.Idle, Fields: fieldsOf(step, used),
	}
	if step.Left > step.At {
		s.When += fmt.Sprintf("; it leaves %s later", phrase.Span(step.Left-step.At))
	}
	rate, has := rateOf(step)
	if port := step.Port; port != nil {
		if s.Numbers = []pair{}; has { // The page knows a port by its list, even an empty one.
			s.Numbers = []pair{rate}
		}
		s.Numbers, s.Rows = append(s.Numbers, numbersOf(port)...), rowsOf(flow, port)
		s.More = max(port.After.Known-len(port.After.Table), 0)
	} else if has {
		s.Fields = append(s.Fields, rate)
	}
	return s
}

func numbersOf(port *trips.Change[trips.State]) (numbers []pair) {
	for _, name := range slices.Sorted(maps.Keys(port.After.Numbers)) {
		label, isRate := strings.CutSuffix(name, "_bps")
		write := phrase.Number
		if isRate {
			write = func(value float64) string { return units.Rate(value).String() }
		}
		numbers = append(numbers, pair{
			phrase.Harmless(strings.ReplaceAll(label, "_", " ")), write(port.Before.Numbers[name]), write(port.After.Numbers[name]),
		})
	}
	return numbers
}

func rowsOf(flow string, port *trips.Change[trips.State]) (rows []pageRow) {
	places := map[string]int{}
	rowOf := func(entry trips.Row) *pageRow {
		if _, known := places[entry.Flow]; !known {
			places[entry.Flow], rows = len(rows), append(rows, pageRow{Own: entry.Flow == flow})
		}
		row := &rows[places[entry.Flow]]
		if row.Name = phrase.Harmless(entry.Flow); entry.Feedback {
			row.Name += " (answers)"
		}
		return row
	}
	inWords := func(entry trips.Row) string {
		if entry.Marked {
			return entry.Recorded.String() + ", marked"
		}
		return entry.Recorded.String()
	}
	for _, entry := range port.Before.Table {
		rowOf(entry).Before = inWords(entry)
	}
	for _, entry := range port.After.Table {
		rowOf(entry).After = inWords(entry)
	}
	return rows
}
