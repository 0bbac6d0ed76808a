//go:build linux

package main

import (
	"cmp"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// released is the commit that the costs row compares with, unless the user names another.
const released = "01185a4"

var against = flag.String("against", "", "run each row on this `commit`'s build too")

// otherBuild is another commit, built in a copy of its tree. It is built when it is first needed.
type otherBuild struct {
	tree  string
	built bool
}

var other otherBuild

func (b *otherBuild) commit() string { return cmp.Or(*against, released) }

func (b *otherBuild) program(name string) string { return filepath.Join(b.tree, "bin", name) }

func (b *otherBuild) build() (err error) {
	if b.built {
		return nil
	}
	b.remove()
	if b.tree, err = os.MkdirTemp("", "fairnet-bench"); err != nil {
		return err
	}
	archive := filepath.Join(b.tree, "tree.tar")
	if _, err := output(child("git", "archive", "--output", archive, "--end-of-options", b.commit())); err != nil {
		return fmt.Errorf("cannot take commit %s from this clone: %w", b.commit(), err)
	}
	if _, err := output(child("tar", "-xf", archive, "-C", b.tree)); err != nil {
		return err
	}
	_, err = output(child("go", "build", "-C", b.tree, "-o", "bin/", "./cmd/...", "./internal/tools/bench"))
	b.built = err == nil
	return err
}

func (b *otherBuild) remove() {
	if b.tree != "" {
		_ = os.RemoveAll(b.tree) // It is only a temporary folder.
	}
}

// measure has the commit's own benchmark run a row.
func (b *otherBuild) measure(name string) error {
	if err := b.build(); err != nil {
		return err
	}
	if usage, _ := child(b.program("bench"), "--help").CombinedOutput(); !strings.Contains(string(usage), "\n  "+name+" ") {
		note("%s has no such row", b.commit())
		return nil
	}
	command := child(b.program("bench"), "--repeat", fmt.Sprint(*repeats), name)
	command.Dir = b.tree
	printed, err := command.CombinedOutput()
	note("at %s:", b.commit())
	for line := range strings.Lines(string(printed)) {
		if strings.HasPrefix(line, " ") {
			fmt.Print("  ", line)
		}
	}
	return err
}
