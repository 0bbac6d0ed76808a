package topology

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// Place is where something was written. For input that is not a file, File is the input itself,
// such as "--set duration=3", and Line is 0.
type Place struct {
	File         string
	Line, Column int
}

func (p Place) String() string {
	switch {
	case p.Line == 0:
		return p.File
	case p.Column == 0:
		return fmt.Sprintf("%s:%d", p.File, p.Line)
	}
	return fmt.Sprintf("%s:%d:%d", p.File, p.Line, p.Column)
}

// Problem is one mistake in a user's input.
type Problem struct {
	Place   Place
	Message string
}

func (p Problem) String() string {
	if p.Place.File == "" {
		return p.Message
	}
	return p.Place.String() + ": " + p.Message
}

// Problems is every mistake that was found, as one error.
type Problems []Problem

// shownProblems is as many as anyone reads.
const shownProblems = 50

// Error gives a line for each problem, in the order of their places.
func (p Problems) Error() string {
	sorted := slices.Clone(p)
	slices.SortFunc(sorted, func(a, b Problem) int {
		return cmp.Or(
			cmp.Compare(min(a.Place.Line, 1), min(b.Place.Line, 1)), cmp.Compare(a.Place.File, b.Place.File),
			cmp.Compare(a.Place.Line, b.Place.Line), cmp.Compare(a.Place.Column, b.Place.Column),
			cmp.Compare(a.Message, b.Message))
	})
	sorted = slices.Compact(sorted)
	var lines []string
	for _, problem := range sorted[:min(len(sorted), shownProblems)] {
		lines = append(lines, problem.String())
	}
	if more := len(sorted) - shownProblems; more > 0 {
		lines = append(lines, fmt.Sprintf("and %d more", more))
	}
	return strings.Join(lines, "\n")
}

func problemAt(place Place, format string, args ...any) Problems {
	return Problems{{place, fmt.Sprintf(format, args...)}}
}
