package plan

import (
	"errors"
	"fmt"

	"fairnet/internal/schemes/registry"
	"fairnet/internal/schemes/scripted"
	"fairnet/internal/spec"
	"fairnet/internal/text/textfile"
	"fairnet/scheme"
	"fairnet/topology"
	"fairnet/units"
)

// FindScheme finds a scheme by its name, or reads a script from its path, where there is no scenario.
func FindScheme(schemes registry.Registry, name string) (descriptor *scheme.Descriptor, warnings []string, err error) {
	var text string
	if spec.IsScript(name) {
		if text, err = textfile.ReadText(name, spec.MaxScriptSize); err != nil {
			return nil, nil, fmt.Errorf("script %s cannot be read: %w", units.Quote(name), err)
		}
	}
	descriptor, warnings, err = schemes.Resolve(name, text)
	if problems := scriptProblems(err); problems != nil {
		return nil, nil, problems
	}
	return descriptor, warnings, err
}

// scriptProblems gives each fault of a script its own place. It is nil for any other error.
func scriptProblems(err error) (problems topology.Problems) {
	faults, _ := errors.AsType[scripted.Errors](err)
	for _, fault := range faults {
		problems = append(problems, topology.Problem{Place: topology.Place{File: fault.File, Line: fault.Line, Column: fault.Column}, Message: fault.Cause})
	}
	return problems
}
