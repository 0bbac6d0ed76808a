package topology

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"regexp"
	"strconv"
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
