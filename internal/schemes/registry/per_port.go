package registry

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"fairnet/internal/spec"
	"fairnet/internal/text/suggest"
	"fairnet/scheme"
	"fairnet/units"
)

// AtPort is the scheme's parameters at a port that may have some of its own.
func (a Algorithm) AtPort(own spec.Parameters) (scheme.Values, error) {
	if own == "" {
		return a.Values, nil
	}
	values, written := a.Values.Clone(), own.Map()
	for _, name := range slices.Sorted(maps.Keys(written)) {
		if err := (Registry{}).CheckPerPort(a.Scheme, name); err != nil {
			return nil, err
		}
		if err := a.Scheme.Set(values, name, written[name]); err != nil {
			return nil, err
		}
	}
	return values, nil
}

// CheckPerPort refuses a name that is not one of the parameters that a link may set under a scheme.
func (r Registry) CheckPerPort(descriptor *scheme.Descriptor, name string) error {
	allowed := perPort(descriptor)
	if slices.Contains(allowed, name) {
		return nil
	}
	offer := "under it a link may set " + strings.Join(allowed, ", ")
	if len(allowed) == 0 {
		offer = "it has none that a link may set"
	}
	if slices.ContainsFunc(descriptor.Parameters, func(p scheme.Parameter) bool { return p.Name == name }) {
		return fmt.Errorf("%s needs one %s for the whole network, so set it under algorithm; %s", descriptor.Name, name, offer)
	}
	others := r.Names(func(d *scheme.Descriptor) bool { return slices.Contains(perPort(d), name) })
	if len(others) > 0 {
		return fmt.Errorf("%s has no parameter %s, and %s; remove it, or use one of %s", descriptor.Name, name, offer, strings.Join(others, ", "))
	}
	return fmt.Errorf("%s has no parameter %s; %s", descriptor.Name, units.Quote(name), suggest.HintOr(name, allowed, offer))
}

func perPort(descriptor *scheme.Descriptor) (names []string) {
	for _, parameter := range descriptor.Parameters {
		if parameter.PerPort {
			names = append(names, parameter.Name)
		}
	}
	return names
}
