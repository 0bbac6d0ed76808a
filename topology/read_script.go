package topology

import (
	"errors"
	"io/fs"
	"path/filepath"
	"strings"

	"go.yaml.in/yaml/v3"

	"fairnet/internal/spec"
	"fairnet/internal/text/suggest"
	"fairnet/internal/text/textfile"
	"fairnet/units"
)

// readScript reads the file of an algorithm that is a script. Whether it is a good one is for the plan to say.
func (r *reader) readScript(at *yaml.Node, algorithm *Algorithm) {
	algorithm.Name = besideScenario(r.file, at)
	text, err := textfile.ReadText(algorithm.Name, spec.MaxScriptSize)
	if err == nil && strings.TrimSpace(text) == "" {
		err, text = errors.New("the file is empty"), ""
	}
	if errors.Is(err, fs.ErrNotExist) {
		r.fail(at, "script %s cannot be read: %v; %s", units.Quote(algorithm.Name), err, missingScriptHint(algorithm.Name, at.Line > 0))
	} else if err != nil {
		r.fail(at, "script %s cannot be read: %v", units.Quote(algorithm.Name), err)
	}
	r.scenario.source.script = text
}

// AlgorithmScript is the text of an algorithm whose Name ends in .star, and is then its path from the working
// folder. It is empty for any other algorithm.
func (s *Scenario) AlgorithmScript() string { return s.source.script }

func missingScriptHint(path string, inFile bool) string {
	otherwise := "a path on the command line starts from the working folder"
	if inFile {
		otherwise = "a path in a scenario starts from the scenario's folder"
	}
	if _, shipped := ExampleScript(filepath.Base(path)); shipped {
		return "`fairnet examples " + filepath.Base(path) + " > " + path + "` writes it"
	}
	beside, _ := filepath.Glob(filepath.Join(filepath.Dir(path), "*"+spec.ScriptSuffix)) // A strange path only gets no hint.
	return suggest.HintOr(path, beside, otherwise)
}

// ExampleScript is the text of a script that comes with the program, such as charny.star.
func ExampleScript(name string) ([]byte, bool) {
	text, err := exampleFiles.ReadFile("examples/" + name)
	return text, err == nil && spec.IsScript(name)
}
