package registry

import (
	"slices"

	"fairnet/internal/schemes/scripted"
	"fairnet/internal/spec"
	"fairnet/scheme"
)

// Resolve is Find for an algorithm that may be a script, whose text comes with its name. Only a script has
// warnings, and its faults are scripted.Errors.
func (r Registry) Resolve(name, script string) (descriptor *scheme.Descriptor, warnings []string, err error) {
	if !spec.IsScript(name) {
		descriptor, err = r.Find(name)
		return descriptor, nil, err
	}
	compiled, err := scripted.Compile(name, script)
	if err != nil {
		return nil, nil, err
	}
	return compiled.Scheme, compiled.Warnings, nil
}

// BuiltIn reports whether a scheme is one of this module's own.
func BuiltIn(descriptor *scheme.Descriptor) bool { return slices.Contains(builtIn, descriptor) }
