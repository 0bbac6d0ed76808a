package topology

import (
	"bytes"
	"errors"
	"fmt"
	"path/filepath"

	"go.yaml.in/yaml/v3"
)

const savedScenario = "scenario.yaml"

// Files gives the scenario with its overrides applied, as "scenario.yaml", and its script, traces and
// size files under the names that this refers to. Written to one folder, they load again to the same scenario.
func (s *Scenario) Files() (map[string][]byte, error) {
	if s.source.text == nil {
		return nil, errors.New("the scenario was not read from a file")
	}
	if o := s.source.overrides; s.source.named && len(o.Set) == 0 && o.Algorithm == "" && len(s.source.traces.files) == 0 && s.source.script == "" {
		return map[string][]byte{savedScenario: s.source.text}, nil
	}
	// The tree is many times the size of its text, so it is made again rather than kept.
	r := newReader(s)
	root := r.tree(s.source.text)
	if err := r.err(); err != nil {
		return nil, err
	}
	files := map[string][]byte{}
	if s.source.script != "" {
		name := filepath.Base(s.Algorithm.Name)
		root, files[name] = r.set(root, "", "algorithm.name", scalarAt(root, name)), []byte(s.source.script)
	}
	root = s.saved(root)
	if !s.source.named {
		root.Content = append([]*yaml.Node{scalarAt(root, "name"), scalarAt(root, s.Name)}, root.Content...)
	}
	var text bytes.Buffer
	encoder := yaml.NewEncoder(&text)
	encoder.SetIndent(2)
	if err := errors.Join(encoder.Encode(root), encoder.Close()); err != nil {
		return nil, fmt.Errorf("writing the scenario: %w", err)
	}
	files[savedScenario] = text.Bytes()
	for _, trace := range s.source.traces.files {
		files[trace.savedAs] = trace.data
	}
	return files, nil
}

// saved copies a tree without its comments and ignored keys, and with its files renamed.
func (s *Scenario) saved(node *yaml.Node) *yaml.Node {
	copied := &yaml.Node{Kind: node.Kind, Value: node.Value, Style: node.Style &^ (yaml.TaggedStyle | yaml.LiteralStyle | yaml.FoldedStyle)}
	if node.Kind == yaml.SequenceNode {
		for _, item := range node.Content {
			copied.Content = append(copied.Content, s.saved(item))
		}
	}
	for key, value := range pairs(node) {
		// An absent section is left out, since between braces it would come back as an empty text.
		if ignored(key.Value) || blank(value) {
			continue
		}
		if key.Value == "trace" || key.Value == "size" && lookup(value, "file") != nil {
			value = s.savedTrace(value)
		}
		copied.Content = append(copied.Content, s.saved(key), s.saved(value))
	}
	return copied
}

func (s *Scenario) savedTrace(value *yaml.Node) *yaml.Node {
	if file := lookup(value, "file"); file != nil {
		return with(value, scalarAt(file, "file"), s.savedTrace(file))
	}
	if file := s.source.traces.files[besideScenario(s.source.name, value)]; file != nil && !isNone(value) {
		return scalarAt(value, file.savedAs)
	}
	return value
}
