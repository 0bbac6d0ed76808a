package topology

import (
	"strings"

	"go.yaml.in/yaml/v3"

	"fairnet/internal/spec"
	"fairnet/units"
)

func (r *reader) readCommonAlgorithm(f field, s *Scenario) {
	if name := r.readAlgorithm(f, &s.Algorithm); name != nil && spec.IsScript(name.Value) {
		r.readScript(name, &s.Algorithm)
	}
}

// readAlgorithm returns the node of the name, if there is one.
func (r *reader) readAlgorithm(f field, algorithm *Algorithm) (named *yaml.Node) {
	node := f.value
	if node.Kind == yaml.ScalarNode {
		node = r.algorithmMapping(node)
	}
	if node.Kind != yaml.MappingNode {
		r.fail(node, "algorithm takes a name, or a mapping such as {name: charny, increase_delay: 60ms}")
		return nil
	}
	algorithm.Place = r.place(node)
	for key, value := range pairs(node) {
		if ignored(key.Value) {
			continue
		}
		name := key.Value
		if name == "name" {
			name = "algorithm"
		}
		switch text, ok := readValue(r, field{name, value}, ParseText); {
		case ok && key.Value == "name":
			algorithm.Name, algorithm.Place, named = strings.ToLower(text), r.place(value), value
		case ok:
			algorithm.Parameters = append(algorithm.Parameters, Parameter{key.Value, text, r.place(key)})
		}
	}
	return named
}

// algorithmMapping turns NAME:key=value… into the mapping that it stands for.
func (r *reader) algorithmMapping(scalar *yaml.Node) *yaml.Node {
	name, parts := spec.SplitAlgorithm(scalar.Value)
	mapping := with(mappingAt(scalar), scalarAt(scalar, "name"), scalarAt(scalar, name))
	for _, part := range parts[:min(len(parts), maxNameLength)] {
		key, value, ok := strings.Cut(part, "=")
		if !ok {
			r.fail(scalar, "the algorithm's parameter %s has no value; write NAME:key=value", units.Quote(part))
			continue
		}
		mapping = with(mapping, scalarAt(scalar, key), scalarAt(scalar, value))
	}
	return mapping
}

// readOwnAlgorithm reads a flow's algorithm. Whether there is such a scheme is for the plan to say.
func (r *reader) readOwnAlgorithm(f field, e *flowEntry) {
	var algorithm Algorithm
	since := len(r.problems)
	if r.readAlgorithm(f, &algorithm); len(r.problems) > since {
		return
	}
	words := []string{algorithm.Name}
	for _, parameter := range algorithm.Parameters {
		words = append(words, parameter.Key+"="+parameter.Value)
	}
	own := spec.Algorithm(strings.Join(words, ":"))
	switch {
	case algorithm.Name == "":
		r.fail(f.value, "the flow's algorithm needs a name, as in {name: none}")
	case spec.IsScript(algorithm.Name):
		r.fail(f.value, "a script runs at the ports too, so only a whole scenario can have it; move it to the scenario's own key algorithm")
	case strings.Count(string(own), ":") != len(algorithm.Parameters):
		r.fail(f.value, "the name and the parameters of an algorithm hold no colon; write either NAME:key=value or {name: NAME, key: value}")
	case algorithm.Name == fromScenario && len(algorithm.Parameters) > 0:
		r.fail(f.value, "a flow that follows the scenario's algorithm has its parameters too; set them there")
	default:
		if own == fromScenario {
			own = ""
		}
		e.edits = append(e.edits, func(flow *Flow) { flow.Settings.Algorithm = own })
	}
}
