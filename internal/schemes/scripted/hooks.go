package scripted

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"go.starlark.net/starlark"

	"fairnet/internal/text/suggest"
)

// hook is a function of a script that the emulator calls.
type hook int

const (
	stamp hook = iota
	forward
	feedback
	backward
	crossing
	data
	tick
	forget
	hookCount
)

// A script needs the hooks before this one.
const firstOptional = backward

type signature struct {
	name      string
	arguments []string
}

var signatures = [hookCount]signature{
	stamp:    {"stamp", []string{"source", "packet"}},
	forward:  {"forward", []string{"port", "packet"}},
	feedback: {"feedback", []string{"source", "packet"}},
	backward: {"backward", []string{"port", "packet"}},
	crossing: {"crossing", []string{"port", "packet"}},
	data:     {"data", []string{"port", "packet"}},
	tick:     {"tick", []string{"port"}},
	forget:   {"forget", []string{"port", "flow"}},
}

func (s signature) String() string { return s.name + "(" + strings.Join(s.arguments, ", ") + ")" }

func hookNames() (names []string) {
	for _, s := range signatures {
		names = append(names, s.name)
	}
	return names
}

// checkNames looks at all that the top level defines, so that no hook or setting is missed for its spelling.
func (s *Script) checkNames(m *machine) (faults Errors) {
	known, meant := slices.Concat(hookNames(), settingNames(), []string{parametersName, intervalName}), map[string]bool{}
	for _, name := range slices.Sorted(maps.Keys(m.globals)) {
		if slices.Contains(known, name) || s.outline.used[name] || strings.HasPrefix(name, "_") {
			continue
		}
		function, _ := m.globals[name].(*starlark.Function)
		switch hint := suggest.HintOr(name, known, ""); {
		case hint != "":
			faults, meant[hint] = append(faults, s.errorAt(name, "%s is no hook or setting, and nothing uses it; %s", name, hint)), true
		case function != nil && looksLikeHook(function):
			faults = append(faults, s.errorAt(name, "%s is no hook, and nothing calls it; the hooks are %s", name, strings.Join(hookNames(), ", ")))
		case name != strings.ToUpper(name):
			s.Warnings = append(s.Warnings, s.errorAt(name, "%s is no hook or setting, and nothing uses it", name).Error())
		}
	}
	for h, want := range signatures {
		switch value := m.globals[want.name]; {
		case value == nil && hook(h) < firstOptional && !meant[suggest.DidYouMean(want.name)]:
			faults = append(faults, s.errorAt("", "the script needs def %v", want))
		case value == nil:
		case m.hooks[h] == nil:
			faults = append(faults, s.errorAt(want.name, "%s is a hook, so it must be a function, not %s; write def %v, or choose another name", want.name, show(value), want))
		default:
			if cause := want.objection(m.hooks[h]); cause != "" {
				faults = append(faults, s.errorAt(want.name, "%s; write def %v", cause, want))
			}
		}
	}
	s.outline.hooks = m.defined()
	return faults
}

func looksLikeHook(function *starlark.Function) bool {
	if function.NumParams() != 2 {
		return false
	}
	first, _ := function.Param(0)
	second, _ := function.Param(1)
	return (first == "port" || first == "source") && second == "packet"
}

// objection says why a function cannot take the hook's arguments, or is empty.
func (s signature) objection(function *starlark.Function) string {
	named := function.NumParams() - function.NumKwonlyParams()
	for _, has := range []bool{function.HasVarargs(), function.HasKwargs()} {
		if has {
			named--
		}
	}
	if named < len(s.arguments) && !function.HasVarargs() || named > len(s.arguments) && function.ParamDefault(len(s.arguments)) == nil {
		return fmt.Sprintf("%s is called with %s", s.name, strings.Join(s.arguments, " and "))
	}
	for i := range min(named, len(s.arguments)) {
		if name, _ := function.Param(i); name != s.arguments[i] && fieldsOf[name] != nil {
			return fmt.Sprintf("argument %d of %s is the %s, not the %s", i+1, s.name, s.arguments[i], name)
		}
	}
	return ""
}
