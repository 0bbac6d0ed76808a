package store

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"slices"

	"fairnet/internal/view/report"
	"fairnet/result"
)

// Finish saves what a run measured, the most valuable first.
func (f *Folder) Finish(r *result.Recording) error {
	if err := PutJSON(f, summaryFile, &r.Summary); err != nil {
		return err
	}
	for _, series := range []struct {
		name  string
		write func(*result.Recording) []byte
	}{{flowsFile, flowsCSV}, {allowedFile, allowedCSV}, {portsFile, portsCSV}, {optimalFile, optimalCSV}, {capacityFile, capacityCSV}, {tcpFile, tcpCSV}} {
		if text := series.write(r); text != nil {
			if err := f.Put(series.name, text); err != nil {
				return err
			}
		}
	}
	if len(r.Summary.Transfers) > 0 {
		if err := f.stream(transfersFile, func(w io.Writer) error { return writeTransfers(w, r.Transfers) }); err != nil {
			return err
		}
	}
	a := describe(r)
	a.Files, a.Comparison = f.written(), f.Member
	if err := PutJSON(f, runFile, &a); err != nil {
		return err
	}
	// The report is made from the files, so a rebuilt one cannot differ from it.
	_, err := Rebuild(f.dir)
	return err
}

// PutJSON writes a value as Put does.
func PutJSON[T any](f *Folder, name string, value *T) error {
	data, err := json.MarshalIndent(value, "", "  ")
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", f.path(name), err)
	}
	return f.Put(name, append(data, '\n'))
}

// Rebuild makes the plots and the report of a saved run afresh, and gives the report's path.
func Rebuild(dir string) (string, error) { return RebuildAs(dir, nil) }

// RebuildAs is Rebuild for a run of a comparison, which may have been saved without saying so.
func RebuildAs(dir string, member *report.Member) (string, error) {
	recording, a, err := open(dir)
	if err != nil {
		return "", err
	}
	built, err := report.Build(recording, report.About{Facts: a.facts(), Member: cmp.Or(a.Comparison, member)})
	if err != nil {
		return "", err
	}
	return PutReport(dir, built)
}

// PutReport writes report.html and the plots, over any that are there, and gives the report's path.
func PutReport(dir string, built *report.Report) (string, error) {
	f := &Folder{dir: dir}
	written := f.written()
	replace := func(name string, data []byte) error {
		if !slices.Contains(written, name) {
			if err := f.note(name); err != nil {
				return err
			}
		}
		if err := writeWhole(f.path(name), writing(data), false); err != nil {
			return fmt.Errorf("cannot write %s: %w", f.path(name), cause(err))
		}
		return nil
	}
	for _, plot := range built.Plots {
		if err := replace("plots/"+plot.Name+".svg", plot.SVG); err != nil {
			return "", err
		}
	}
	return f.path(ReportPage), replace(ReportPage, built.HTML)
}
