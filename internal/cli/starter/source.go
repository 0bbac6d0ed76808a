package starter

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"runtime/debug"
	"strconv"

	"fairnet/units"
)

// source is a copy of fairnet's source, and what a module needs to build against it. With the same
// requirements and sums, it builds from whatever modules fairnet's own build has fetched.
type source struct {
	Path, GoVersion, Sums string
	Requirements          []string
}

var (
	moduleLine      = regexp.MustCompile(`(?m)^module\s+fairnet\s*$`)
	goLine          = regexp.MustCompile(`(?m)^go\s+(\S+)`)
	requirementLine = regexp.MustCompile(`(?m)^(?:require)?[ \t]+(\S+\.\S+ v\S+)`)
	plainPath       = regexp.MustCompile(`^[\w./-]+$`)
)

// findSource takes the given path, or else looks around the new folder, the working folder and this
// program, and where the program was built.
func findSource(given, dir string) (*source, error) {
	if given != "" {
		found, err := readSource(given)
		if err != nil {
			return nil, fmt.Errorf("--source %s is not the top folder of fairnet's source: %w", units.Quote(given), err)
		}
		return found, nil
	}
	program, _ := os.Executable() // Without it there is one place fewer to look.
	for _, start := range append([]string{dir, ".", program}, builtFrom()...) {
		for path, err := filepath.Abs(start); err == nil && path != filepath.Dir(path); path = filepath.Dir(path) {
			if found, err := readSource(path); err == nil {
				return found, nil
			}
		}
	}
	return nil, errors.New("a Go scheme builds against fairnet's source, which is neither around here nor where this program was built; " +
		"add --source PATH with the path of a clone, or use --language starlark, which needs none")
}

// builtFrom is what the build has kept of the source's place, which under -trimpath may be nothing.
func builtFrom() (paths []string) {
	if _, file, _, known := runtime.Caller(0); known && filepath.IsAbs(file) {
		paths = append(paths, file)
	}
	if info, known := debug.ReadBuildInfo(); known {
		for _, module := range info.Deps {
			if module.Path == "fairnet" && module.Replace != nil && filepath.IsAbs(module.Replace.Path) {
				paths = append(paths, module.Replace.Path)
			}
		}
	}
	return paths
}

func readSource(folder string) (*source, error) {
	path, err := filepath.Abs(folder)
	if err != nil {
		return nil, err
	}
	module, err := os.ReadFile(filepath.Join(path, "go.mod"))
	if err != nil {
		return nil, err
	}
	version := goLine.FindSubmatch(module)
	if !moduleLine.Match(module) || version == nil {
		return nil, errors.New("its go.mod is that of another module")
	}
	if _, err := os.Stat(filepath.Join(path, "schemetest")); err != nil {
		return nil, errors.New("it has no package schemetest, so it is of an older version than this program")
	}
	sums, err := os.ReadFile(filepath.Join(path, "go.sum"))
	if err != nil {
		return nil, err
	}
	s := &source{Path: path, GoVersion: string(version[1]), Sums: string(sums)}
	if !plainPath.MatchString(path) {
		s.Path = strconv.Quote(path)
	}
	for _, match := range requirementLine.FindAllSubmatch(module, -1) {
		s.Requirements = append(s.Requirements, string(match[1]))
	}
	return s, nil
}
