// Package store owns the folder that --out names: what goes into it, and reading it back.
// docs/results.md describes its files.
package store

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"

	"fairnet/internal/view/report"
)

// Folder is a place that has been claimed for one run.
type Folder struct {
	// Member, if it is set, says which run of a comparison the folder is for.
	Member *report.Member

	dir string
	// nested folders have none inside them.
	nested bool
}

const captureFolder = "captures"

// Prepare claims a folder before a run. It refuses one that is not empty, unless overwrite is set,
// and even then removes only what an earlier run wrote.
func Prepare(dir string, overwrite bool) (*Folder, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, fmt.Errorf("cannot use %s as a folder for results: %w", dir, cause(err))
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, fmt.Errorf("cannot use %s as a folder for results: %w", dir, cause(err))
	}
	f := &Folder{dir: dir}
	switch {
	case len(entries) == 0:
	case !overwrite && (f.has(journalFile) || f.has(runFile)):
		return nil, f.taken()
	case !overwrite:
		return nil, fmt.Errorf("%s is not empty; name a new folder, or add --force to write beside its files", dir)
	default:
		if err := f.clear(); err != nil {
			return nil, err
		}
	}
	// Of two runs that name one folder at once, only one makes the journal.
	journal, err := os.OpenFile(f.path(journalFile), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrExist) {
		return nil, f.taken()
	} else if err != nil {
		return nil, fmt.Errorf("cannot write in %s: %w", dir, cause(err))
	}
	return f, journal.Close()
}

func (f *Folder) taken() error {
	return fmt.Errorf("%s holds an earlier run; name a new folder, or add --force to replace it", f.dir)
}

// Dir is the folder, as it was named.
func (f *Folder) Dir() string { return f.dir }

// Put writes a file whole or not at all. Its name has forward slashes, and stays inside the folder.
func (f *Folder) Put(relativeName string, data []byte) error {
	return f.stream(relativeName, writing(data))
}

func writing(data []byte) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	}
}

// stream is Put for a file that is too large to hold in memory.
func (f *Folder) stream(relativeName string, write func(io.Writer) error) error {
	if !filepath.IsLocal(filepath.FromSlash(relativeName)) {
		return fmt.Errorf("%q is not a name inside %s", relativeName, f.dir)
	}
	name := path.Clean(filepath.ToSlash(relativeName))
	if f.has(name) && !f.wrote(name) {
		return f.foreign(name)
	}
	if err := f.note(name); err != nil {
		return err
	}
	// Only the summary is worth waiting for the disk: there may be thousands of other files.
	if err := writeWhole(f.path(name), write, name == summaryFile); err != nil {
		return fmt.Errorf("cannot write %s: %w", f.path(name), cause(err))
	}
	return nil
}

func (f *Folder) foreign(name string) error {
	return fmt.Errorf("%s was not written by a run, and a run would replace it; move it, or name another folder", f.path(name))
}

// CaptureDir makes the folder for packet captures, and gives its absolute path.
func (f *Folder) CaptureDir() (string, error) {
	if err := f.note(captureFolder + "/"); err != nil {
		return "", err
	}
	if err := os.MkdirAll(f.path(captureFolder), 0o777); err != nil {
		return "", fmt.Errorf("cannot make %s: %w", f.path(captureFolder), cause(err))
	}
	return filepath.Abs(f.path(captureFolder))
}

// Nested gives the path of a folder inside this one, for a run of its own that goes when this one is replaced.
func (f *Folder) Nested(relativeName string) (string, error) {
	return f.path(relativeName), f.note(path.Join(relativeName, journalFile))
}

// Discard removes what was written, for a run that never started, so that the folder can be named again.
func (f *Folder) Discard() error {
	err := f.removeWritten()
	_ = os.Remove(f.dir) // It stays if anything else is in it.
	return err
}

// DiscardNested removes the run in a folder that Nested gave.
func (f *Folder) DiscardNested(relativeName string) error {
	return (&Folder{dir: f.path(relativeName), nested: true}).Discard()
}

func (f *Folder) path(name string) string { return filepath.Join(f.dir, filepath.FromSlash(name)) }

func (f *Folder) has(name string) bool {
	_, err := os.Lstat(f.path(name))
	return err == nil
}

const partSuffix = ".part"

func writeWhole(name string, write func(io.Writer) error, durable bool) error {
	if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
		return err
	}
	part := name + partSuffix
	_ = os.Remove(part) // A crash may have left one.
	file, err := os.OpenFile(part, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	defer os.Remove(part)
	if err = write(file); err == nil && durable {
		err = file.Sync()
	}
	if err = errors.Join(err, file.Close()); err != nil {
		return err
	}
	return os.Rename(part, name)
}

// cause drops the name of the system call and the path, which our own message has.
func cause(err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		return pathError.Err
	}
	return err
}
