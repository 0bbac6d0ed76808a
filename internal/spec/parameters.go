package spec

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"fairnet/units"
)

// Parameters holds a port's own values of its scheme's parameters, as the user wrote them. It is text, a
// line for each name in order, so that links can be compared with ==.
type Parameters string

// Map gives the values by name.
func (p Parameters) Map() map[string]string {
	values := map[string]string{}
	for line := range strings.Lines(string(p)) {
		name, value, _ := strings.Cut(strings.TrimSuffix(line, "\n"), "\t")
		values[name] = value
	}
	return values
}

// With is a copy in which a name has a value, or has none if that is empty. Neither holds a control character.
func (p Parameters) With(name, value string) Parameters {
	values := p.Map()
	values[name] = value
	return parametersOf(values)
}

func parametersOf(values map[string]string) Parameters {
	var text strings.Builder
	for _, name := range slices.Sorted(maps.Keys(values)) {
		if values[name] != "" {
			text.WriteString(name + "\t" + values[name] + "\n")
		}
	}
	return Parameters(text.String())
}

// MarshalYAML writes a mapping.
func (p Parameters) MarshalYAML() (any, error) { return p.Map(), nil }

// UnmarshalYAML reads a mapping.
func (p *Parameters) UnmarshalYAML(decode func(any) error) error {
	var values map[string]string
	if err := decode(&values); err != nil {
		return err
	}
	for _, name := range slices.Sorted(maps.Keys(values)) {
		if values[name] == "" || strings.ContainsFunc(name+values[name], unicode.IsControl) {
			return fmt.Errorf("the parameter %s of a port needs a value, on one line", units.Quote(name))
		}
	}
	*p = parametersOf(values)
	return nil
}
