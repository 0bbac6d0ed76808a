// Package scripted turns a Starlark script into a scheme. A half whose script fails panics with an
// *Error, which ends the run as any scheme's panic does. docs/scripts.md is the reference for scripts.
package scripted

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"fairnet/internal/schemes/scripted/addresses"
	"fairnet/scheme"
)

// Script is a file that has been compiled, and whose top level has run.
type Script struct {
	Scheme *scheme.Descriptor
	// Warnings names what the file defines and never uses.
	Warnings []string

	path    string
	program *starlark.Program
	outline *outline
	// settings and parameters are as the top level declares them under its own defaults.
	settings   settings
	parameters []parameter

	mutex sync.Mutex
	// machines has one for each set of parameters in use.
	machines map[string]*machine
}

func init() { addresses.Restore() }

var dialect = &syntax.FileOptions{Set: true, While: true, TopLevelControl: true}

// Compile checks a script's text. The path is only for its name and for messages. The error is Errors.
func Compile(path, text string) (*Script, error) {
	// Text that is copied from a slide or a page has no-break spaces.
	text = strings.ReplaceAll(text, "\u00a0", " ")
	file, err := dialect.Parse(path, text, syntax.RetainComments)
	if err != nil {
		return nil, compileErrors(path, text, err)
	}
	s := &Script{path: path, outline: outlineOf(file), machines: map[string]*machine{}}
	if faults := s.outline.faults; len(faults) > 0 {
		return nil, faults
	}
	addMeters(file)
	if s.program, err = starlark.FileProgram(file, newMachine(s).predeclared().Has); err != nil {
		return nil, compileErrors(path, text, err)
	}
	m, failure := s.start(nil)
	if failure != nil {
		return nil, Errors{failure}
	}
	faults := slices.Concat(s.checkNames(m), s.readParameters(m))
	var found Errors
	if s.settings, found = s.readSettings(m.globals); len(faults)+len(found) > 0 {
		return nil, append(faults, found...).sorted()
	}
	s.Scheme = s.describe(m)
	return s, nil
}

func (s *Script) describe(m *machine) *scheme.Descriptor {
	summary, _, _ := strings.Cut(strings.TrimSpace(s.outline.doc), "\n")
	d := &scheme.Descriptor{
		Name: filepath.Base(s.path), Summary: cmp.Or(summary, "a script"),
		NewPort: s.newPort, NewSource: s.newSource, Backward: m.hooks[backward] != nil,
		CheckParameters: func(values scheme.Values, _ scheme.Facts) error {
			_, err := s.machineFor(values)
			return err
		},
	}
	for _, p := range s.parameters {
		d.Parameters = append(d.Parameters, p.Parameter)
	}
	s.settings.applyTo(d)
	return d
}

// mostMachines bounds what a lab keeps whose links' parameters change for ever.
const mostMachines = 1024

// machineFor runs the top level under the given parameters, unless it has done so before.
func (s *Script) machineFor(values scheme.Values) (*machine, error) {
	var key strings.Builder
	for _, p := range s.parameters {
		key.WriteString(values[p.Name])
		key.WriteByte(0)
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if m := s.machines[key.String()]; m != nil {
		return m, nil
	}
	m, failure := s.start(values.Clone())
	if failure != nil {
		return nil, failure
	}
	if settings, faults := s.readSettings(m.globals); len(faults) > 0 || settings != s.settings || m.defined() != s.outline.hooks {
		return nil, errors.New("the script's settings and hooks must not depend on its parameters")
	}
	if len(s.machines) >= mostMachines {
		clear(s.machines)
	}
	s.machines[key.String()] = m
	return m, nil
}

// mustMachine is for parameters that have been checked.
func (s *Script) mustMachine(values scheme.Values) *machine {
	m, err := s.machineFor(values)
	if err != nil {
		panic(err)
	}
	return m
}

// errorAt is a fault in the definition of a top-level name.
func (s *Script) errorAt(name, format string, arguments ...any) *Error {
	at := s.outline.defined[name]
	return &Error{File: s.path, Line: max(int(at.Line), 1), Column: max(int(at.Col), 1), Cause: fmt.Sprintf(format, arguments...)}
}
