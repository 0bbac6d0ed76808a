package saved

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"

	"fairnet/internal/figures"
	"fairnet/internal/view/report"
)

// Finish saves what a run measured, the most valuable first.
func (f *Folder) Finish(r *figures.Recording) error {
	if err := putJSON(f, summaryFile, &r.Summary); err != nil {
		return err
	}
	for _, series := range []struct {
		name  string
		write func(*figures.Recording) []byte
	}{{flowsFile, flowsCSV}, {allowedFile, allowedCSV}, {portsFile, portsCSV}} {
		if err := f.Put(series.name, series.write(r)); err != nil {
			return err
		}
	}
	a := describe(r)
	a.Files = f.written()
	if err := putJSON(f, runFile, &a); err != nil {
		return err
	}
	// The report is made from the files, so a rebuilt one cannot differ from it.
	_, err := Rebuild(f.dir)
	return err
}

func putJSON[T any](f *Folder, name string, value *T) error {
	data, err := json.MarshalIndent(value, "", "  ")
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", f.path(name), err)
	}
	return f.Put(name, append(data, '\n'))
}

// Rebuild makes the plots and the report of a saved run afresh, and gives the report's path.
func Rebuild(dir string) (string, error) {
	if info, err := os.Stat(dir); err != nil {
		return "", fmt.Errorf("cannot open %s: %w", dir, cause(err))
	} else if !info.IsDir() {
		return "", fmt.Errorf("%s is a file; name the folder that --out made", dir)
	}
	a, err := readAbout(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return "", fmt.Errorf("%s holds no finished run: it has no %s; `fairnet run SCENARIO --out DIR` saves one", dir, runFile)
	} else if err != nil {
		return "", err
	}
	recording, err := load(dir, a)
	if err != nil {
		return "", err
	}
	built, err := report.Build(recording, a.facts())
	if err != nil {
		return "", err
	}
	f := &Folder{dir}
	return f.path(reportFile), f.PutReport(built)
}

// PutReport writes report.html and the plots, over any that are there.
func (f *Folder) PutReport(built *report.Report) error {
	written := f.written()
	replace := func(name string, data []byte) error {
		if !slices.Contains(written, name) {
			if err := f.note(name); err != nil {
				return err
			}
		}
		if err := writeWhole(f.path(name), data, false); err != nil {
			return fmt.Errorf("cannot write %s: %w", f.path(name), cause(err))
		}
		return nil
	}
	for _, plot := range built.Plots {
		if err := replace("plots/"+plot.Name+".svg", plot.SVG); err != nil {
			return err
		}
	}
	return replace(reportFile, built.HTML)
}
