package conformance

import (
	"errors"
	"path/filepath"
	"regexp"
	"strconv"

	"fairnet/internal/spec"
	"fairnet/internal/store"
)

// plainWord needs no quotes in YAML.
var plainWord = regexp.MustCompile(`^[\w./][\w./:=+-]*$`)

func scenarioText(algorithm string, n *network) string {
	if !plainWord.MatchString(algorithm) {
		algorithm = strconv.Quote(algorithm)
	}
	return "algorithm: " + algorithm + "\n" + n.String()
}

// Save writes each failure's scenario, as CHECK.yaml, and the report, as conform.json. A scenario names a
// script where it is, so that it runs the script as it is mended.
func (r *Report) Save(folder *store.Folder) (err error) {
	name := r.suite.name
	if spec.IsScript(name) {
		if name, err = pathFrom(folder.Dir(), name); err != nil {
			return err
		}
	}
	for _, c := range r.Checks {
		if file := c.Name + ".yaml"; c.Failure != nil {
			if err := folder.Put(file, []byte(scenarioText(name+r.suite.parameters, c.Failure.network))); err != nil {
				return err
			}
			c.Failure.File = filepath.Join(folder.Dir(), file)
		}
	}
	return store.PutJSON(folder, "conform.json", r)
}

func pathFrom(folder, file string) (string, error) {
	folder, noFolder := filepath.Abs(folder)
	file, noFile := filepath.Abs(file)
	if err := errors.Join(noFolder, noFile); err != nil {
		return "", err
	}
	if relative, err := filepath.Rel(folder, file); err == nil {
		return filepath.ToSlash(relative), nil
	}
	return file, nil
}
