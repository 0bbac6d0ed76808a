package explain

import (
	"fmt"
	"io"
	"strings"

	"github.com/mattn/go-runewidth"

	"fairnet/internal/judge/trips"
	"fairnet/internal/view/phrase"
)

const (
	lineWidth  = 110
	widestNode = 32
)

// Text writes each trip as a list of steps, with the reasons under each.
func Text(w io.Writer, e *trips.Explanation) error {
	var text strings.Builder
	fmt.Fprintf(&text, "%s.\n", heading(e))
	for _, note := range e.Notes {
		fmt.Fprintln(&text, phrase.Harmless(note))
	}
	used := fieldsInUse(e)
	for _, each := range e.All() {
		trip := &each
		fmt.Fprintf(&text, "\n%s.\n", titleOf(trip))
		timeWidth, nodeWidth := len(since(trip, trip.Steps[len(trip.Steps)-1].At)), 0
		for j := range trip.Steps {
			nodeWidth = max(nodeWidth, runewidth.StringWidth(phrase.Shorten(trip.Steps[j].Node, widestNode)))
		}
		for j := range trip.Steps {
			step := &trip.Steps[j]
			node := runewidth.FillRight(phrase.Shorten(step.Node, widestNode), nodeWidth)
			fmt.Fprintf(&text, "  %*s  %s  %s\n", timeWidth, since(trip, step.At), node, factsOf(step, used))
			indent := strings.Repeat(" ", timeWidth+nodeWidth+8)
			for _, line := range wrap(phrase.Harmless(step.Why), lineWidth-len(indent)) {
				fmt.Fprintln(&text, indent+line)
			}
		}
	}
	_, err := io.WriteString(w, text.String())
	return err
}

// factsOf is a step's first line: what came in, what changed, and what the node knows.
func factsOf(step *trips.Step, used map[string]bool) string {
	var fields []string
	for _, field := range fieldsOf(step, used) {
		fields = append(fields, field.String())
	}
	facts := doingOf(step) + ": " + strings.Join(fields, ", ")
	if rate, has := rateOf(step); has && !step.Idle {
		facts += "; " + rate.String()
	}
	if port := step.Port; port != nil && !step.Idle && port.After.Known > 0 {
		facts += fmt.Sprintf(", knows %s", phrase.Count(port.After.Known, "flow"))
	}
	if fate := fateOf(step); fate != "" {
		facts += "; " + strings.ToUpper(fate)
	}
	return facts
}

func wrap(text string, width int) (lines []string) {
	for _, word := range strings.Fields(text) {
		if last := len(lines) - 1; last >= 0 && runewidth.StringWidth(lines[last]+" "+word) <= width {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}
