package topology

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"go.yaml.in/yaml/v3"

	"fairnet/internal/text/suggest"
	"fairnet/internal/text/textfile"
)

// source is what a scenario was made from.
type source struct {
	name      string
	text      []byte
	overrides Overrides
	// named says whether the scenario names itself.
	named  bool
	traces *traceSet
	// sized says whether the scenario sets packet_size.
	sized bool
	// script is the text of an algorithm that is one.
	script string
}

// Load reads a scenario from a file, from standard input ("-") or from the built-in examples. A
// file wins over an example of the same name. Its results are those of Parse.
func Load(fileOrExample string, o Overrides) (*Scenario, error) {
	if text, ok := ExampleText(fileOrExample); ok {
		if info, err := os.Stat(fileOrExample); err != nil || info.IsDir() {
			return Parse(fileOrExample, text, o)
		}
	}
	data, err := textfile.Read(fileOrExample, maxFileSize)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		hint := suggest.HintOr(stem(fileOrExample), exampleNames(), "`fairnet examples` lists the examples")
		return nil, problemAt(Place{File: fileOrExample}, "no such file or example; %s", hint)
	case err != nil:
		return nil, problemAt(Place{File: fileOrExample}, "%v", err)
	case fileOrExample == "-":
		return Parse("stdin", data, o)
	}
	return Parse(fileOrExample, data, o)
}

// Parse reads a scenario. The name is the file's path: messages show it, and traces are found
// beside it. Every error is Problems. If the file was at least YAML, the error comes with a
// scenario that lacks the faulty parts, so that the caller can look for more mistakes in it.
func Parse(name string, data []byte, o Overrides) (*Scenario, error) {
	if err := textfile.CheckSize(int64(len(data)), maxFileSize); err != nil {
		return nil, problemAt(Place{File: name}, "%v", err)
	}
	text, err := textfile.Decode(data)
	if err != nil {
		return nil, problemAt(Place{File: name}, "%v", err)
	}
	from := source{name: name, text: text, overrides: o}
	if tooManyValues(text) {
		return nil, problemAt(Place{name, 1, 1}, "the file holds more than the limit of %d values", maxValues)
	}
	if long := cutFlows(text, o, pieceSize); long != nil {
		if s, err := from.read(long); !long.failed {
			return s, err
		}
	}
	return from.read(nil)
}

// Under reads the scenario's text again, with other overrides in place of those that it was read with.
func (s *Scenario) Under(o Overrides) (*Scenario, error) {
	return Parse(s.source.name, s.source.text, o)
}

// read reads the source, taking its flows from long unless that is nil.
func (from source) read(long *longList) (*Scenario, error) {
	from.traces = newTraceSet()
	r := newReader(&Scenario{source: from})
	text := from.text
	if r.long = long; long != nil {
		text = long.rest
	}
	root := r.tree(text)
	if long != nil {
		long.failed = root == nil || !long.belongsTo(root)
	}
	if root == nil || long != nil && long.failed {
		return nil, r.problems
	}
	r.scenario.source.named = lookup(root, "name") != nil
	r.scenario.source.sized = lookup(root, "packet_size") != nil
	r.readScenario(root)
	return r.scenario, r.err()
}

// tree is the scenario's YAML, with aliases expanded and overrides applied, or nil.
func (r *reader) tree(text []byte) *yaml.Node {
	root := r.document(text)
	if root == nil {
		return nil
	}
	return r.override(root, r.scenario.source.overrides)
}

func stem(path string) string {
	return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
}
