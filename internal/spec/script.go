package spec

import (
	"strings"

	"fairnet/units"
)

// ScriptSuffix ends the name of an algorithm that is a Starlark file.
const ScriptSuffix = ".star"

// MaxScriptSize bounds a text that every daemon is sent.
const MaxScriptSize units.Size = 1_000_000

// IsScript reports whether an algorithm's name is the path of a script.
func IsScript(name string) bool {
	return len(name) >= len(ScriptSuffix) && strings.EqualFold(name[len(name)-len(ScriptSuffix):], ScriptSuffix)
}

// SplitAlgorithm takes NAME:key=value… apart. A script's path may itself hold a colon.
func SplitAlgorithm(text string) (name string, parameters []string) {
	parts := strings.Split(text, ":")
	for i, part := range parts {
		if IsScript(part) && (i == 0 || !strings.Contains(part, "=")) {
			return strings.Join(parts[:i+1], ":"), parts[i+1:]
		}
	}
	return parts[0], parts[1:]
}
