package topology

import (
	"bytes"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"
)

var syntaxError = regexp.MustCompile(`(?s)^(?:yaml: )?(?:line (\d+): )?(.*)$`)

// syntaxHints explain the library's messages. Those that come from its parser, rather than its
// scanner, count lines from 0.
var syntaxHints = []struct {
	message, hint string
	fromZero      bool
}{
	{"did not find expected key", "check the indentation and the brackets from here on", true},
	{"did not find expected '-' indicator", "line up the items of the list that starts here", true},
	{"did not find expected ',' or '}'", "close the { and put commas between its keys", true},
	{"did not find expected ',' or ']'", "close the [ and put commas between its items", true},
	{"did not find expected node content", "look for a stray comma or an open bracket", true},
	{"did not find expected <document start>", "remove what follows the end of the scenario", true},
	{"mapping values are not allowed", "check the indentation, and quote a value that holds \": \"", false},
	{"could not find expected ':'", "write key: value, with a space after the colon", false},
	{"cannot start any token", "quote a value that starts with @, % or `", false},
	{"unexpected end of stream", "close the quotation mark", false},
	{"unknown escape character", "write a backslash between single quotes", false},
	{"unknown anchor", "define it with & before its first use, or quote a name that starts with *", false},
}

// strayMarks are causes that the library does not name, when they are just before its error.
var strayMarks = []struct {
	pattern *regexp.Regexp
	message string
}{
	{regexp.MustCompile("[\u00a0\u202f\u3000]"), "this is a no-break or wide space, which YAML does not take for a space; type it again"},
	{regexp.MustCompile(`^\s*/[/*]`), "comments start with #"},
}

func syntaxProblem(file string, text []byte, err error) Problem {
	parts := syntaxError.FindStringSubmatch(err.Error())
	line, _ := strconv.Atoi(parts[1])
	message := "not valid YAML: " + parts[2]
	for _, known := range syntaxHints {
		if strings.Contains(message, known.message) {
			message += "; " + known.hint
			if known.fromZero {
				line++
			}
		}
	}
	if strings.Contains(message, "exceeded max depth") {
		message = tooDeep
	}
	if _, rest, ok := strings.Cut(message, "unknown anchor '"); ok {
		anchor, _, _ := strings.Cut(rest, "'")
		before, _, _ := bytes.Cut(text, []byte("*"+anchor))
		line = bytes.Count(before, []byte("\n")) + 1
	}
	place := Place{file, max(line, 1), 1}
	aboutTabs := strings.Contains(message, "tab character") || strings.Contains(message, "cannot start any token")
	number := 0
	for content := range bytes.Lines(text) {
		number++
		indent := content[:len(content)-len(bytes.TrimLeft(content, " \t-"))]
		if number == place.Line {
			place.Column = len(indent) + 1
		}
		if number == place.Line || number == place.Line-1 {
			for _, stray := range strayMarks {
				if at := stray.pattern.FindIndex(content); at != nil {
					return Problem{Place{file, number, utf8.RuneCount(content[:at[0]]) + 1}, stray.message}
				}
			}
		}
		if tab := bytes.IndexByte(indent, '\t'); tab >= 0 && aboutTabs && number >= place.Line {
			return Problem{Place{file, number, tab + 1}, "this line is indented with a tab, which YAML forbids; use spaces"}
		}
	}
	return Problem{place, message}
}
