package topology

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf16"

	"go.yaml.in/yaml/v3"
)

// document parses YAML into a tree with no aliases or merge keys. It gives nil if it cannot.
func (r *reader) document(text []byte) *yaml.Node {
	start := Place{r.file, 1, 1}
	var root *yaml.Node
	for decoder := yaml.NewDecoder(bytes.NewReader(rewriteJSONEscapes(text))); ; {
		var document yaml.Node
		if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			r.problems = append(r.problems, syntaxProblem(r.file, text, err))
			return nil
		}
		if len(document.Content) == 0 || blank(document.Content[0]) {
			continue
		}
		if root != nil {
			r.fail(&document, "a second YAML document starts here; a file holds one scenario")
			return nil
		}
		root = document.Content[0]
	}
	switch {
	case root == nil:
		r.failAt(start, "the file is empty; `fairnet examples tour` prints a scenario to start from")
	case bytes.HasPrefix(text, []byte("<?xml")), bytes.HasPrefix(text, []byte("graph [")):
		r.failAt(start, "this is a graph, not a scenario; `fairnet import` turns it into one")
	case root.Kind != yaml.MappingNode:
		r.fail(root, "a scenario is a mapping with keys such as links and flows; `fairnet examples tour` prints one")
	case r.expand(root):
		return root
	}
	return nil
}

// tooManyValues counts before parsing, since a value costs far more memory than its text.
func tooManyValues(text []byte) bool {
	count := func(mark string) int { return bytes.Count(text, []byte(mark)) }
	return count(",")+count(":")+count("[")+count("{")+count("?")+count("- ")+count("-\n") > maxValues
}

var jsonEscape = regexp.MustCompile(`\\[\\/]|\\u[dD][89abAB][[:xdigit:]]{2}\\u[dD][c-fC-F][[:xdigit:]]{2}`)

// rewriteJSONEscapes resolves those that the YAML library lacks: \/, and the pairs for characters above U+FFFF.
func rewriteJSONEscapes(text []byte) []byte {
	if bytes.IndexByte(text, '\\') < 0 || !json.Valid(text) {
		return text
	}
	return jsonEscape.ReplaceAllFunc(text, func(pair []byte) []byte {
		switch pair[1] {
		case '\\':
			return pair
		case '/':
			return pair[1:]
		}
		high, _ := strconv.ParseUint(string(pair[2:6]), 16, 16)
		low, _ := strconv.ParseUint(string(pair[8:]), 16, 16)
		return []byte(string(utf16.DecodeRune(rune(high), rune(low))))
	})
}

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
		if tab := bytes.IndexByte(indent, '\t'); tab >= 0 && aboutTabs && number >= place.Line {
			return Problem{Place{file, number, tab + 1}, "this line is indented with a tab, which YAML forbids; use spaces"}
		}
	}
	return Problem{place, message}
}
