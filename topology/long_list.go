package topology

import (
	"bytes"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"sync"

	"go.yaml.in/yaml/v3"
)

// pieceSize is how much of a long list is parsed at a time.
const pieceSize = 64 << 10

// longList is a flows section that is parsed piece by piece. The tree of a whole file is forty times
// the size of its text, and for a million flows, getting that memory takes longer than parsing.
type longList struct {
	// line is that of the key, and rest is the file with blank lines in place of the items.
	line   int
	rest   []byte
	pieces []piece
	items  int
	// copies is the sum of what look like counts.
	copies int
	// failed is set if a piece made no sense alone. The whole file must then be parsed at once.
	failed bool
}

type piece struct {
	linesBefore int
	text        []byte
}

// cutFlows cuts a long block of flows out of a file. It gives nil where that might change the meaning.
func cutFlows(text []byte, o Overrides, size int) *longList {
	const heading = "\nflows:"
	at := bytes.Index(text, []byte(heading))
	if len(text) < 4*size || at < 0 || slices.ContainsFunc(o.Set, func(set string) bool { return strings.Contains(set, "flows") }) {
		return nil
	}
	after, body, _ := bytes.Cut(text[at+len(heading):], []byte("\n"))
	if !isFiller(after) {
		return nil
	}
	head := text[:len(text)-len(body)]
	list := &longList{line: bytes.Count(head, []byte("\n"))}
	var dash []byte
	lines, start, end, linesBefore := 0, 0, 0, list.line
	for line := range bytes.Lines(body) {
		if dash == nil && !isFiller(line) {
			dash = append(bytes.Repeat([]byte(" "), len(line)-len(bytes.TrimLeft(line, " "))), "- "...)
		}
		if dash != nil && bytes.HasPrefix(line, dash) {
			if list.items++; end-start >= size && list.items > 1 {
				list.pieces = append(list.pieces, piece{linesBefore, body[start:end]})
				start, linesBefore = end, list.line+lines
			}
		} else if line[0] != ' ' && !isFiller(line) {
			break
		}
		lines, end = lines+1, end+len(line)
	}
	// Anchors and aliases reach across pieces, and YAML has line breaks that are not counted here.
	if list.items == 0 || slices.ContainsFunc([]string{"&", "*", "\u0085", "\u2028", "\u2029"}, func(mark string) bool {
		return bytes.Contains(body[:end], []byte(mark))
	}) {
		return nil
	}
	list.pieces = append(list.pieces, piece{linesBefore, body[start:end]})
	for _, count := range countKey.FindAllSubmatch(body[:end], -1) {
		copies, _ := parseCount(MaxFlows)(string(count[1]))
		list.copies += copies
	}
	list.rest = slices.Concat(head, bytes.Repeat([]byte("\n"), lines), body[end:])
	return list
}

var countKey = regexp.MustCompile(`count["']?: *([\d._eE]+)`)

func isFiller(line []byte) bool {
	line = bytes.TrimLeft(line, " \n")
	return len(line) == 0 || line[0] == '#'
}

// belongsTo reports whether the list was cut from root's own flows key, and was all of it.
func (l *longList) belongsTo(root *yaml.Node) bool {
	for key, value := range pairs(root) {
		if key.Value == "flows" {
			return key.Line == l.line && key.Column == 1 && blank(value) && root.Style&yaml.FlowStyle == 0
		}
	}
	return false
}

// longItems gives the items of the long list, parsing a piece on each core.
func (r *reader) longItems(yield func(*yaml.Node) bool) {
	for batch := range slices.Chunk(r.long.pieces, 2*runtime.GOMAXPROCS(0)) {
		lists := make([]*yaml.Node, len(batch))
		var parsers sync.WaitGroup
		for i, p := range batch {
			parsers.Go(func() { lists[i] = p.parse() })
		}
		parsers.Wait()
		for _, list := range lists {
			if r.long.failed = list == nil || !r.expand(list); r.long.failed {
				return
			}
			for item := range r.items(list, "flows", MaxFlows) {
				if !yield(item) {
					return
				}
			}
		}
	}
}

func (p piece) parse() *yaml.Node {
	// Under a key, a line that is indented less than the items is an error, as it is in the file.
	var document yaml.Node
	if err := yaml.Unmarshal(slices.Concat([]byte("flows:\n"), p.text), &document); err != nil {
		return nil
	}
	list := lookup(document.Content[0], "flows")
	if list == nil || list.Kind != yaml.SequenceNode {
		return nil
	}
	shiftLines(list, p.linesBefore-1)
	return list
}

func shiftLines(node *yaml.Node, by int) {
	node.Line += by
	for _, child := range node.Content {
		shiftLines(child, by)
	}
}
