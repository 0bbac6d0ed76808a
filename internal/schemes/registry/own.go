package registry

import (
	"fmt"
	"strings"

	"fairnet/internal/spec"
	"fairnet/internal/text/suggest"
	"fairnet/scheme"
)

// Algorithm is a scheme with its checked parameters.
type Algorithm struct {
	Scheme *scheme.Descriptor
	Values scheme.Values
	// Own is how a flow names it, and empty for the algorithm that the ports run.
	Own spec.Algorithm
}

// FindOwn resolves a flow's own algorithm.
func (r Registry) FindOwn(own spec.Algorithm, network spec.Network) (Algorithm, error) {
	words := strings.Split(string(own), ":")
	descriptor, err := r.Find(words[0])
	if err != nil {
		return Algorithm{}, fmt.Errorf("unknown algorithm %q; %s", words[0], suggest.Hint(words[0], r.Names(standalone)))
	}
	if !descriptor.Standalone {
		return Algorithm{}, fmt.Errorf("%s needs the ports, so only a whole scenario can have it; remove the key, or give the flow one of: %s",
			descriptor.Name, strings.Join(r.Names(standalone), ", "))
	}
	values := descriptor.Defaults()
	for _, word := range words[1:] {
		key, value, _ := strings.Cut(word, "=")
		if err := descriptor.Set(values, key, value); err != nil {
			return Algorithm{}, err
		}
	}
	if descriptor.CheckParameters != nil {
		if err := descriptor.CheckParameters(values, scheme.Facts{Network: scheme.Network(network)}); err != nil {
			return Algorithm{}, fmt.Errorf("%s: %w", descriptor.Name, err)
		}
	}
	return Algorithm{descriptor, values, own}, nil
}

func standalone(d *scheme.Descriptor) bool { return d.Standalone }

// HeaderWeight is the Weight in the headers of a flow that has the given weight.
func (a Algorithm) HeaderWeight(weight float64) float64 {
	if !a.Scheme.HonoursWeight || a.Scheme.WeightInExtra || weight == 1 {
		return 0
	}
	return weight
}
