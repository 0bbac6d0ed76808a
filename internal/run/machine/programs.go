package machine

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"time"

	"fairnet/internal/run/self"
	"fairnet/internal/version"
)

// program is a file to run, and the name to run it under.
type program struct{ path, name string }

// Programs is the daemons' files, by name.
type Programs map[string]program

// FindPrograms finds switchd and endhost. With copies, they are this program, which must call self.ServeIfDaemon.
func FindPrograms(ctx context.Context, copies bool) (programs Programs, err error) {
	programs = Programs{}
	for _, name := range []string{"switchd", "endhost"} {
		if copies {
			programs[name] = program{self.Path, name}
		} else if programs[name], err = findProgram(ctx, name); err != nil {
			return nil, err
		}
	}
	return programs, nil
}

// findProgram looks for a daemon beside this program, then on PATH, and refuses another version.
func findProgram(ctx context.Context, name string) (program, error) {
	own, _ := os.Executable()
	path, err := exec.LookPath(filepath.Join(filepath.Dir(own), name))
	if err != nil {
		if path, err = exec.LookPath(name); err != nil {
			return program{}, fmt.Errorf("%s is neither beside %s nor on PATH; install all three programs with `go install ./cmd/...`", name, own)
		}
	}
	ctx, cancel := context.WithTimeout(ctx, 10*time.Second)
	defer cancel()
	command := exec.CommandContext(ctx, path, "--version")
	command.WaitDelay = time.Second
	output, err := command.Output()
	if errors.Is(err, syscall.EAGAIN) || errors.Is(err, syscall.ENOMEM) {
		return program{}, fmt.Errorf("start %s: %w; this user or container is out of processes (`ulimit -u`) or memory", name, err)
	} else if err != nil {
		return program{}, fmt.Errorf("%s does not tell its version (%w); reinstall it with `go install ./cmd/...`", path, err)
	}
	if found := strings.TrimPrefix(strings.TrimSpace(string(output)), name+" "); found != version.String() {
		return program{}, fmt.Errorf("%s is version %.80q, but fairnet is version %q; install all three programs together with `go install ./cmd/...`",
			path, found, version.String())
	}
	return program{path, path}, nil
}
