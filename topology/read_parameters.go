package topology

import (
	"go.yaml.in/yaml/v3"

	"fairnet/internal/spec"
)

// mostParameters is more than any scheme has. It bounds the cost of merging them at every link.
const mostParameters = 32

// noParameters stands for "parameters: none" in the mapping that a --set of one parameter makes of it.
const noParameters = "x-none"

// readParameters reads a link's own parameters. Each overrides the one of its name, and leaves the rest.
// Whether the scheme has them is for the plan to say.
func (r *reader) readParameters(f field, s *linkSettings) {
	if isNone(f.value) || lookup(f.value, noParameters) != nil {
		s.edits = append(s.edits, func(l *spec.Link) { l.Parameters = "" })
	} else if f.value.Kind != yaml.MappingNode {
		r.fail(f.value, "parameters takes a mapping, such as {update_interval: 100ms}, or none")
		return
	}
	for key, value := range pairs(f.value) {
		if ignored(key.Value) {
			continue
		}
		name, named := readValue(r, field{"a parameter's name", key}, ParseText)
		text, ok := readValue(r, field{name, value}, ParseText)
		if !named || !ok {
			continue
		}
		if r.parameterNames[name] = true; len(r.parameterNames) > mostParameters {
			r.fail(key, "the links name more than the limit of %d parameters", mostParameters)
			return
		}
		if text == fromScenario {
			text = ""
		}
		r.parameters = append(r.parameters, Parameter{name, text, r.place(key)})
		s.edits = append(s.edits, func(l *spec.Link) { l.Parameters = l.Parameters.With(name, text) })
	}
}
