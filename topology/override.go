package topology

import (
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"fairnet/units"
)

// Overrides are changes to a scenario that come from the command line.
type Overrides struct {
	// Set holds KEY=VALUE items, such as flows.video.peak=2Mbit/s. A later one wins.
	Set []string
	// Algorithm is NAME[:key=value…]. It replaces the file's algorithm, before Set applies.
	Algorithm string
}

func (r *reader) override(root *yaml.Node, o Overrides) *yaml.Node {
	if o.Algorithm != "" {
		at := r.typedInput("--algorithm " + o.Algorithm)
		root = with(root, scalarAt(at, "algorithm"), r.algorithmMapping(scalarAt(at, o.Algorithm)))
	}
	for _, assignment := range o.Set {
		root = r.assign(root, assignment, r.typedInput("--set "+assignment))
	}
	return root
}

// typedInput gives a node whose place is some text from the command line.
func (r *reader) typedInput(text string) *yaml.Node {
	r.typed = append(r.typed, text)
	return &yaml.Node{Line: -len(r.typed)}
}

func scalarAt(at *yaml.Node, text string) *yaml.Node {
	return &yaml.Node{Kind: yaml.ScalarNode, Value: text, Line: at.Line, Column: at.Column}
}

func mappingAt(at *yaml.Node) *yaml.Node {
	return &yaml.Node{Kind: yaml.MappingNode, Style: yaml.FlowStyle, Line: at.Line, Column: at.Column}
}

// assign gives a copy of a mapping in which KEY=VALUE holds, or the mapping itself if it cannot.
func (r *reader) assign(mapping *yaml.Node, assignment string, at *yaml.Node) *yaml.Node {
	key, text, ok := strings.Cut(assignment, "=")
	if key = strings.TrimSpace(key); !ok || key == "" {
		r.fail(at, "%s is not KEY=VALUE; write, for example, delay=5ms or defaults.link.loss=1%%", units.Quote(assignment))
		return mapping
	}
	if strings.Count(key, ".") > maxNesting {
		r.fail(at, "%s", tooDeep)
		return mapping
	}
	if value := r.typedValue(strings.TrimSpace(text), at); value != nil {
		if changed := r.set(mapping, "", key, value); changed != nil {
			return changed
		}
	}
	return mapping
}

// typedValue reads YAML only where the text asks for it, so that "#1" or "a: b" stays a name.
func (r *reader) typedValue(text string, at *yaml.Node) *yaml.Node {
	if text == "" || !strings.ContainsAny(text[:1], `[{"'`) {
		return scalarAt(at, text)
	}
	var document yaml.Node
	if err := yaml.Unmarshal([]byte(text), &document); err != nil {
		r.fail(at, "%s", syntaxProblem("", []byte(text), err).Message)
		return nil
	}
	relocate(&document, at.Line)
	if !r.expand(&document) {
		return nil
	}
	return document.Content[0]
}

func relocate(node *yaml.Node, line int) {
	node.Line = line
	for _, child := range node.Content {
		relocate(child, line)
	}
}

// shorthands are the keys whose single value stands for a mapping with one key.
var shorthands = map[string]string{"loss": "chance", "trace": "file", "traffic": "kind", "switches": "name", "discipline": "name"}

// set gives a copy of node, the value of the key name, with value at the dotted path. It gives nil
// if the path leads nowhere.
func (r *reader) set(node *yaml.Node, name, path string, value *yaml.Node) *yaml.Node {
	switch {
	case path == "":
		return value
	case node != nil && node.Kind == yaml.SequenceNode:
		return r.setItem(node, name, path, value)
	case absent(node) && slices.Contains([]string{"links", "flows", "workloads", "switches", "events"}, name):
		r.fail(value, "the scenario has no %s", name)
		return nil
	case absent(node):
		node = mappingAt(value)
	case name == "parameters" && isNone(node):
		node = with(mappingAt(value), scalarAt(node, noParameters), node)
	case node.Kind == yaml.MappingNode:
	case name == "algorithm":
		node = r.algorithmMapping(node)
	case shorthands[name] != "":
		node = with(mappingAt(node), scalarAt(node, shorthands[name]), node)
	case name == "size":
		node = sizeMapping(node)
	default:
		r.fail(value, "%s has one value, and no key %s", name, units.Quote(path))
		return nil
	}
	key, rest, _ := strings.Cut(path, ".")
	if name == "size" && (key == "file" && lookup(node, "kind") != nil || key == "kind" && lookup(node, "file") != nil) {
		// The keys of a law say nothing of a file, nor a file's of a law.
		node = mappingAt(node)
	}
	if other := otherSpelling[key]; other != "" && lookup(node, other) != nil {
		key = other
	}
	child := r.set(lookup(node, key), key, rest, value)
	if child == nil {
		return nil
	}
	if name == "flows" || name == "workloads" {
		if key == "from" || key == "to" {
			node = pathToEnds(node)
		}
		node = without(node, func(other string) bool { return slices.Contains(displaced[key], other) })
	}
	return with(node, scalarAt(value, key), child)
}

var (
	otherSpelling = map[string]string{packetSizesKey: formerSizesKey, formerSizesKey: packetSizesKey}
	// displaced has the keys of a flow or a workload that give way when another is set.
	displaced = map[string][]string{
		"path": {"from", "to", "among"}, "among": {"from", "to", "path"}, "from": {"among"}, "to": {"among"},
		"load": {"arrivals"}, "arrivals": {"load"},
	}
)

// pathToEnds replaces a flow's path by from and to.
func pathToEnds(flow *yaml.Node) *yaml.Node {
	path := lookup(flow, "path")
	if path == nil || len(switchList(path)) == 0 {
		return flow
	}
	names := switchList(path)
	flow = without(flow, func(key string) bool { return key == "path" })
	return with(with(flow, scalarAt(path, "from"), names[0]), scalarAt(path, "to"), names[len(names)-1])
}

// setItem finds an item by its name, which may hold dots, or else by its index.
func (r *reader) setItem(list *yaml.Node, name, path string, value *yaml.Node) *yaml.Node {
	found, matched, rest := -1, 0, ""
	var known []string
	for i, item := range list.Content {
		for way, label := range labels(item) {
			known = append(known, label)
			if after, ok := strings.CutPrefix(path+".", label+"."); ok && len(label) > matched {
				found, matched, rest = i, len(label), strings.TrimSuffix(after, ".")
				if way == 1 && rest != "" {
					rest = "reverse." + rest
				}
			}
		}
	}
	if found < 0 {
		var first string
		var err error
		first, rest, _ = strings.Cut(path, ".")
		if found, err = strconv.Atoi(first); err != nil || found < 0 || found >= len(list.Content) {
			r.fail(value, "%s has no item %s; %s", name, units.Quote(first),
				r.hint(first, slices.Values(known), "use a name, a link such as a>b, or an index from 0"))
			return nil
		}
	}
	item := r.set(list.Content[found], name, rest, value)
	if item == nil {
		return nil
	}
	changed := *list
	changed.Content = slices.Clone(list.Content)
	changed.Content[found] = item
	return &changed
}

// labels are what a list's item may be called: its name, or the two ways of its link.
func labels(item *yaml.Node) []string {
	if item.Kind == yaml.ScalarNode {
		return []string{item.Value}
	}
	if name := lookup(item, "name"); name != nil {
		return []string{name.Value}
	}
	if between := lookup(item, "between"); between != nil {
		if names := switchList(between); len(names) == 2 {
			return []string{names[0].Value + ">" + names[1].Value, names[1].Value + ">" + names[0].Value}
		}
	}
	return nil
}
