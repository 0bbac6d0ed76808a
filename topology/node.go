package topology

import (
	"iter"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

// pairs gives a mapping's keys and values.
func pairs(mapping *yaml.Node) iter.Seq2[*yaml.Node, *yaml.Node] {
	return func(yield func(key, value *yaml.Node) bool) {
		for i := 0; mapping.Kind == yaml.MappingNode && i+1 < len(mapping.Content); i += 2 {
			if !yield(mapping.Content[i], mapping.Content[i+1]) {
				return
			}
		}
	}
}

// lookup is the value of a mapping's key, or nil.
func lookup(mapping *yaml.Node, name string) *yaml.Node {
	for key, value := range pairs(mapping) {
		if key.Value == name {
			return value
		}
	}
	return nil
}

// with is a copy of a mapping in which a key has the given value.
func with(mapping, key, value *yaml.Node) *yaml.Node {
	changed := *mapping
	changed.Content = slices.Clone(mapping.Content)
	for i := 0; i < len(changed.Content); i += 2 {
		if changed.Content[i].Value == key.Value {
			changed.Content[i], changed.Content[i+1] = key, value
			return &changed
		}
	}
	changed.Content = append(changed.Content, key, value)
	return &changed
}

// without is a copy of a mapping that lacks the keys for which drop is true.
func without(mapping *yaml.Node, drop func(key string) bool) *yaml.Node {
	changed := *mapping
	changed.Content = nil
	for key, value := range pairs(mapping) {
		if !drop(key.Value) {
			changed.Content = append(changed.Content, key, value)
		}
	}
	return &changed
}

func blank(node *yaml.Node) bool { return node.Kind == yaml.ScalarNode && node.Value == "" }

// absent reports whether a list or a mapping was left out. A name may well be "null".
func absent(node *yaml.Node) bool { return node == nil || blank(node) || node.Tag == "!!null" }

// ignored keys are a home for anchors and notes.
func ignored(key string) bool { return strings.HasPrefix(key, "x-") }

// brief writes a node on one line, for an event's text.
func brief(node *yaml.Node) string {
	var parts []string
	for key, value := range pairs(node) {
		parts = append(parts, key.Value+" "+brief(value))
	}
	if node.Kind == yaml.SequenceNode {
		for _, item := range node.Content {
			parts = append(parts, brief(item))
		}
		return strings.Join(parts, ">")
	}
	return node.Value + strings.Join(parts, ", ")
}
