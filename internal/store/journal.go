package store

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// journalFile names each file before it is written, a quoted name a line, so that even after a
// crash a run's files can be told from the user's.
const journalFile = ".fairnet-files"

// everyRunWrites is checked before a run, so that it does not end by finding a user's file in its way.
var everyRunWrites = []string{
	"scenario.yaml", summaryFile, runFile, flowsFile, allowedFile, portsFile, ReportPage,
	"plots/rates.svg", "plots/topology.svg", "plots/queues.svg", "plots/traffic.svg", "plots/fairness.svg", "plots/shares.svg",
}

// The files that `fairnet explain` adds to a run.
const (
	ExplanationFile = "explain.json"
	ExplanationPage = "explain.html"
)

// someRunsWrite is checked too.
var someRunsWrite = []string{
	optimalFile, capacityFile, tcpFile, "plots/tcp-window.svg", "plots/tcp-round-trip.svg", "plots/tcp-retransmitted.svg",
	transfersFile, "plots/completion.svg", "plots/stretch.svg", "plots/distribution.svg", "plots/in-progress.svg",
	ExplanationFile, ExplanationPage,
}

func (f *Folder) note(name string) error {
	journal, err := os.OpenFile(f.path(journalFile), os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o666)
	if err == nil {
		_, err = journal.WriteString(strconv.Quote(name) + "\n")
		err = errors.Join(err, journal.Close())
	}
	if err != nil {
		return fmt.Errorf("cannot write in %s: %w", f.dir, cause(err))
	}
	return nil
}

// written lists the files that a run wrote here. A copy of a run may have lost its hidden journal,
// and is then known by its run.json.
func (f *Folder) written() (names []string) {
	journal, _ := os.ReadFile(f.path(journalFile))
	for line := range strings.Lines(string(journal)) {
		if name, err := strconv.Unquote(strings.TrimSpace(line)); err == nil {
			names = append(names, name)
		}
	}
	if about, err := readAbout(f.dir); err == nil && !slices.Contains(names, runFile) {
		names = slices.Concat(names, everyRunWrites, about.Files)
	}
	for _, name := range names {
		if nested := path.Dir(name); path.Base(name) == journalFile && nested != "." && filepath.IsLocal(name) && !f.nested {
			for _, inner := range (&Folder{dir: f.path(nested), nested: true}).written() {
				names = append(names, path.Join(nested, inner))
			}
		}
	}
	if slices.Contains(names, captureFolder+"/") {
		captures, _ := fs.Glob(os.DirFS(f.dir), captureFolder+"/[0-9][0-9][0-9]*-*.pcap")
		names = append(names, captures...)
	}
	return names
}

func (f *Folder) wrote(name string) bool { return slices.Contains(f.written(), name) }

// clear makes room for a new run, or changes nothing.
func (f *Folder) clear() error {
	written := f.written()
	for _, name := range slices.Concat(everyRunWrites, someRunsWrite) {
		if f.has(name) && !slices.Contains(written, name) {
			return f.foreign(name)
		}
	}
	return f.removeWritten()
}

// removeWritten stays inside the folder, whatever the journal says.
func (f *Folder) removeWritten() error {
	root, err := os.OpenRoot(f.dir)
	if err != nil {
		return err
	}
	defer root.Close()
	for _, name := range append(f.written(), journalFile) {
		_ = root.Remove(name + partSuffix)
		if info, err := root.Lstat(name); err == nil && !info.IsDir() {
			if err := root.Remove(name); err != nil {
				return fmt.Errorf("cannot remove %s: %w", f.path(name), cause(err))
			}
		}
		for parent := path.Dir(name); parent != "."; parent = path.Dir(parent) {
			if info, err := root.Lstat(parent); err != nil || !info.IsDir() || root.Remove(parent) != nil {
				break
			}
		}
	}
	return nil
}
