// Package starter writes what `fairnet new` makes: a small scheme that runs as it is.
package starter

import (
	"bytes"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"text/template"

	"fairnet/internal/spec"
	"fairnet/internal/text/suggest"
	"fairnet/internal/view/phrase"
	"fairnet/units"
)

//go:embed files
var templates embed.FS

// The languages of a starter.
const (
	Go       = "go"
	Starlark = "starlark"
)

// Languages lists them.
var Languages = []string{Go, Starlark}

// Options is what the user has chosen. Source and Name may be empty.
type Options struct{ Language, Source, Name string }

// Starter is the files of a scheme, ready to be written.
type Starter struct {
	// These are for the templates. Algorithm is the name or the script's file.
	Name, Algorithm string
	Source          *source

	dir   string
	files []file
}

type file struct {
	name string
	text []byte
}

// New prepares a starter for a folder, which need not exist. Every error is one of input.
func New(dir string, options Options) (s *Starter, err error) {
	language := strings.ToLower(options.Language)
	switch {
	case dir == "":
		return nil, errors.New("the folder's name is empty")
	case language == "":
		return nil, errors.New("add --language starlark for a script, which needs no compiler, or --language go for a Go module")
	case !slices.Contains(Languages, language):
		return nil, fmt.Errorf("--language %s is unknown; %s", units.Quote(options.Language), suggest.Hint(language, Languages))
	case language != Go && options.Source != "":
		return nil, errors.New("--source is for --language go; a script needs no source")
	}
	s = &Starter{dir: dir}
	if s.Name, err = nameFor(dir, options.Name, language); err != nil {
		return nil, err
	}
	if language == Starlark {
		s.Algorithm = s.Name + spec.ScriptSuffix
		err = s.render(s.Algorithm, "scheme.star")
	} else if s.Source, err = findSource(options.Source, dir); err == nil {
		s.Algorithm = s.Name
		for _, name := range []string{"scheme.go", "scheme_test.go", "main.go", "go.mod", "go.sum"} {
			err = errors.Join(err, s.render(name, name))
		}
	}
	if err != nil {
		return nil, err
	}
	return s, errors.Join(s.render("net.yaml", "net.yaml"), s.checkRoom())
}

func (s *Starter) render(name, from string) error {
	var text bytes.Buffer
	t, err := template.ParseFS(templates, "files/"+from+".tmpl")
	if err == nil {
		err = t.Execute(&text, s)
	}
	s.files = append(s.files, file{name, text.Bytes()})
	return err
}

// Paths lists the files, as the user would name them.
func (s *Starter) Paths() (paths []string) {
	for _, f := range s.files {
		paths = append(paths, filepath.Join(s.dir, f.name))
	}
	return paths
}

func (s *Starter) checkRoom() error {
	if info, err := os.Stat(s.dir); err == nil && !info.IsDir() {
		return fmt.Errorf("%s is a file; name a folder", units.Quote(s.dir))
	}
	var taken []string
	for _, path := range s.Paths() {
		if _, err := os.Lstat(path); err == nil {
			taken = append(taken, filepath.Base(path))
		}
	}
	if taken != nil {
		return fmt.Errorf("%s already has %s, and nothing is overwritten; name a new folder", units.Quote(s.dir), strings.Join(taken, ", "))
	}
	return nil
}

// Write makes every file, or leaves none.
func (s *Starter) Write() error {
	if err := os.MkdirAll(s.dir, 0o777); err != nil {
		return err
	}
	paths := s.Paths()
	for i, f := range s.files {
		if err := create(paths[i], f.text); err != nil {
			if !errors.Is(err, fs.ErrExist) {
				i++
			}
			for _, path := range paths[:i] {
				_ = os.Remove(path) // The error that stopped the writing is the one to tell.
			}
			return err
		}
	}
	return nil
}

func create(path string, text []byte) error {
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	_, err = f.Write(text)
	return errors.Join(err, f.Close())
}

// NextSteps lists the commands that try the starter out. Those for a script start with program.
func (s *Starter) NextSteps(program string) (commands []string) {
	if filepath.Clean(s.dir) != "." {
		commands = append(commands, "cd "+phrase.ShellWord(s.dir))
		if path, err := filepath.Abs(program); err == nil && filepath.Base(program) != program && !strings.Contains(program, "'") {
			program = phrase.ShellWord(path)
		}
	}
	if s.Source != nil {
		commands, program = append(commands, "go test"), "go run ."
	}
	return append(commands,
		program+" run net.yaml --net virtual",
		program+" conform "+s.Algorithm,
		program+" compare net.yaml --algorithms "+s.Algorithm+",charny,rcp,cubic --net virtual --out comparison")
}
