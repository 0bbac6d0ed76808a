// Package table shows results on a terminal: a run's summary, a lab's status, and the display that
// moves while a run goes on.
package table

import (
	"strings"

	"github.com/mattn/go-runewidth"

	"fairnet/internal/view/phrase"
)

// widestCell keeps one long name from pushing every row off the screen.
const widestCell = 48

// Grid is rows of text in aligned columns. Its cells may hold anything that a user typed.
type Grid struct {
	right []bool
	rows  [][]string
	whole bool
}

// NewGrid starts a grid with its headings. One that begins with ">" is aligned to the right.
func NewGrid(headings ...string) *Grid {
	g := &Grid{}
	titles := make([]string, len(headings))
	for i, heading := range headings {
		title, right := strings.CutPrefix(heading, ">")
		titles[i], g.right = title, append(g.right, right)
	}
	g.Add(titles...)
	return g
}

// Whole stops the grid from shortening its cells, which must then be the program's own text.
func (g *Grid) Whole() *Grid {
	g.whole = true
	return g
}

// Add appends a row, with at most a cell for each heading.
func (g *Grid) Add(cells ...string) {
	row := make([]string, len(g.right))
	for i, cell := range cells {
		if row[i] = cell; !g.whole {
			row[i] = phrase.Shorten(cell, widestCell)
		}
	}
	g.rows = append(g.rows, row)
}

// String is the grid, indented, with a newline after each row.
func (g *Grid) String() string {
	widths := make([]int, len(g.right))
	for _, row := range g.rows {
		for i, cell := range row {
			widths[i] = max(widths[i], runewidth.StringWidth(cell))
		}
	}
	var text strings.Builder
	for _, row := range g.rows {
		line := ""
		for i, cell := range row {
			if g.right[i] {
				line += "  " + runewidth.FillLeft(cell, widths[i])
			} else {
				line += "  " + runewidth.FillRight(cell, widths[i])
			}
		}
		text.WriteString(strings.TrimRight(line, " ") + "\n")
	}
	return text.String()
}
