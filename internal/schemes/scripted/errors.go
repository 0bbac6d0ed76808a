package scripted

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"go.starlark.net/resolve"
	"go.starlark.net/starlark"
	"go.starlark.net/syntax"
)

// Error is a fault at a place in a script.
type Error struct {
	File         string
	Line, Column int
	Cause        string
}

func (e *Error) Error() string { return fmt.Sprintf("%s:%d:%d: %s", e.File, e.Line, e.Column, e.Cause) }

// Origin tells whoever recovers a panic where in the user's own code it began.
func (e *Error) Origin() (place, cause string) {
	return fmt.Sprintf("%s:%d:%d", e.File, e.Line, e.Column), e.Cause
}

// Errors is all that is wrong with a script, from its top down.
type Errors []*Error

func (e Errors) Error() string {
	lines := make([]string, len(e))
	for i, fault := range e {
		lines[i] = fault.Error()
	}
	return strings.Join(lines, "\n")
}

func (e Errors) sorted() Errors {
	slices.SortStableFunc(e, func(a, b *Error) int { return cmp.Compare(a.Line, b.Line) })
	return e
}

func errorAt(at syntax.Position, format string, arguments ...any) *Error {
	return &Error{File: at.Filename(), Line: int(at.Line), Column: int(at.Col), Cause: fmt.Sprintf(format, arguments...)}
}

func compileErrors(path, text string, err error) (faults Errors) {
	if list, ok := errors.AsType[resolve.ErrorList](err); ok {
		for _, e := range list {
			faults = append(faults, errorAt(e.Pos, "%s", advise(e.Msg, e.Msg, causeAdvice)))
		}
		return faults
	}
	e, ok := errors.AsType[syntax.Error](err)
	if !ok {
		return Errors{{File: path, Line: 1, Column: 1, Cause: err.Error()}}
	}
	lines := strings.Split(text, "\n")
	index := min(max(int(e.Pos.Line), 1), len(lines)) - 1
	if strings.HasPrefix(e.Msg, "got newline") && e.Pos.Col == 1 && index > 0 {
		// The parser names the place after a newline, which is on the next line.
		index--
		e.Pos.Line, e.Pos.Col = int32(index+1), int32(len([]rune(lines[index]))+1)
	}
	return Errors{errorAt(e.Pos, "%s", advise(e.Msg, lines[index], pythonAdvice))}
}

// runError places a failure at the innermost line of the script, and says how that was reached.
func runError(err error, fallback syntax.Position) *Error {
	failure := errorAt(fallback, "%s", shorten(advise(err.Error(), err.Error(), causeAdvice), longestLine))
	failure.Cause = strings.TrimPrefix(failure.Cause, "Starlark computation cancelled: ")
	if e, ok := errors.AsType[*starlark.EvalError](err); ok {
		var way []string
		for _, frame := range slices.Backward(e.CallStack) {
			switch {
			case frame.Pos.Filename() != fallback.Filename() || frame.Pos.Line == 0:
			case len(way) == 0:
				failure.Line, failure.Column = int(frame.Pos.Line), int(frame.Pos.Col)
				way = append(way, "in "+frame.Name)
			default:
				way = append(way, fmt.Sprintf("called by %s at line %d", frame.Name, frame.Pos.Line))
			}
		}
		if len(way) > 0 && way[0] != "in <toplevel>" {
			failure.Cause = strings.Join(way, ", ") + ": " + failure.Cause
		}
	}
	return failure
}

// advice has its pattern as text, which spares every daemon compiling it as it starts.
type advice struct{ pattern, text string }

func advise(message, subject string, known []advice) string {
	for _, a := range known {
		if regexp.MustCompile(a.pattern).MatchString(subject) {
			return message + "; " + a.text
		}
	}
	return message
}

const sealed = "a script cannot reach files, the network or the clock"

// pythonAdvice is matched against a line that does not parse.
var pythonAdvice = []advice{
	{`^\s*(import|from)\s`, "Starlark has no import: math is always there, and " + sealed},
	{`^\s*(global|nonlocal)\s`, "keep what changes in port.state, port.flows or source.state"},
	{`^[^#"']*\bload\b`, "load is a reserved word in Starlark, so choose another name"},
	{`^\s*class\s`, "Starlark has no classes; use a dict"},
	{`^\s*(try|except|raise|assert)\b`, "Starlark has no exceptions; test with if, and stop with fail(\"why\")"},
	{`^\s*del\s`, "Starlark has no del; write port.flows.pop(key)"},
	{`[\w)\]]\s*\*\*`, "Starlark has no **; write math.pow(x, y)"},
	{`\bf["']`, "Starlark has no f-strings; write print(\"rate\", x) or \"rate %s\" % x"},
	{`\sis\s`, "Starlark has no \"is\"; write == or !="},
	{`\w\([^\[]*\sfor\s`, "Starlark has no generators; write a list, as in sum([x for x in rates])"},
	{`^\s*def .*(->|\w\s*:\s*\w+\s*[,)])`, "Starlark has no type annotations"},
	{`[<>]=?\s*[\w.]+\s*[<>]`, "write a < b and b < c"},
	{`[\x{2018}\x{2019}\x{201c}\x{201d}]`, "the line has a curly quote, as text copied from a slide may"},
}

// causeAdvice is matched against the interpreter's message.
var causeAdvice = []advice{
	{`frozen`, "parameters and top-level values cannot change, so keep what does in port.state, port.flows or source.state"},
	{`^undefined: (open|time|os|sys|socket|input|exec|eval)\b`, sealed + ", and port.now and source.now give the scenario's time"},
	{`^undefined: random\b`, "port.random() gives numbers that repeat with the seed"},
	{`^unknown conversion`, "Starlark's % takes no width or precision; use round(x, 2) or bps(rate)"},
	{`called recursively`, "write a loop instead"},
}

func shorten(text string, most int) string {
	if len(text) <= most {
		return text
	}
	return strings.ToValidUTF8(text[:most], "") + "…"
}

// show is a value as a message may quote it. Only a small one is spelt out.
func show(value starlark.Value) string {
	switch value.(type) {
	case starlark.Float, starlark.Int, starlark.Bool, starlark.NoneType, starlark.String:
		return shorten(value.String(), 40)
	}
	return "a " + value.Type()
}
