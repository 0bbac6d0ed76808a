package table

import (
	"fairnet/internal/view/phrase"
	"fairnet/result"
)

const mostSinks = 8

// addSinks gives each sink of a tree a row under the flow's own. Cells makes the rest of a row.
func addSinks(grid *Grid, sinks map[string]result.Sink, cells func(sink result.Sink) []string) {
	for _, name := range phrase.Sinks(sinks, mostSinks) {
		grid.Add(append([]string{"  to " + name}, cells(sinks[name])...)...)
	}
	if rest := len(sinks) - mostSinks; rest > 0 {
		grid.Add("  … " + phrase.Count(rest, "more sink"))
	}
}

// sinkCells is what a sink should have got, what it got, and the one as a part of the other.
func sinkCells(sink result.Sink) (expected, delivered, share string) {
	if sink.SinkOutcome == nil {
		return "-", "-", "-"
	}
	return expectedCell(sink.Expected), rateCell(sink.Delivered), shareCell(sink.Delivered, sink.Expected, sink.Fair)
}
