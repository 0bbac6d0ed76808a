//go:build linux

// Package e2e tests the three programs as users run them. Its tests use real sockets, so none is parallel.
package e2e

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"fairnet/result"
	"fairnet/units"
)

// binDir holds fairnet, switchd and endhost, where any user can run them.
var binDir string

func TestMain(m *testing.M) {
	actAsOwnProgram()
	if binDir = os.Getenv(clusterVariable); binDir != "" || os.Getenv(witnessVariable) != "" {
		os.Exit(m.Run())
	}
	status, err := buildAndRun(m)
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
	}
	os.Exit(status)
}

func buildAndRun(m *testing.M) (status int, err error) {
	if binDir, err = os.MkdirTemp("", "fairnet-e2e-"); err != nil {
		return 1, err
	}
	defer os.RemoveAll(binDir)
	if output, err := exec.Command("go", "build", "-o", binDir, "../cmd/...").CombinedOutput(); err != nil {
		return 1, fmt.Errorf("build: %w\n%s", err, output)
	}
	if err := os.Chmod(binDir, 0o755); err != nil {
		return 1, err
	}
	return m.Run(), nil
}

// program is a command for one of the three programs.
func program(name string, arguments ...string) *exec.Cmd {
	return exec.Command(filepath.Join(binDir, name), arguments...)
}

// outcome is how a program ended.
type outcome struct {
	stdout, stderr string
	status         int
}

// output may be read while a program writes to it.
type output struct {
	mutex  sync.Mutex
	buffer bytes.Buffer
}

func (o *output) Write(data []byte) (int, error) {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	return o.buffer.Write(data)
}

func (o *output) String() string {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	return o.buffer.String()
}

// job is a program in the background. It is killed if the test ends first.
type job struct {
	*exec.Cmd
	stdout, stderr output
	ended          chan struct{}
}

func start(t *testing.T, command *exec.Cmd) *job {
	t.Helper()
	j := &job{Cmd: command, ended: make(chan struct{})}
	command.Stdout, command.Stderr, command.WaitDelay = &j.stdout, &j.stderr, 5*time.Second
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}
	go func() {
		_ = command.Wait() // The status is in ProcessState.
		close(j.ended)
	}()
	t.Cleanup(func() {
		_ = command.Process.Kill()
		<-j.ended
	})
	return j
}

func (j *job) wait(t *testing.T) outcome {
	t.Helper()
	select {
	case <-j.ended:
	case <-time.After(3 * time.Minute):
		t.Fatalf("%v did not end\n%s", j.Args, j.stderr.String())
	}
	return outcome{j.stdout.String(), j.stderr.String(), j.ProcessState.ExitCode()}
}

// fairnet runs the program to its end, whatever its exit status.
func fairnet(t *testing.T, arguments ...string) outcome {
	t.Helper()
	return start(t, program("fairnet", arguments...)).wait(t)
}

// ok is the standard output of a program that must have succeeded.
func (o outcome) ok(t *testing.T) string {
	t.Helper()
	if o.status != 0 {
		t.Fatalf("exit status %d\n%s%s", o.status, o.stdout, o.stderr)
	}
	return o.stdout
}

// summary parses the standard output of a command with --json.
func (o outcome) summary(t *testing.T) *result.Summary {
	t.Helper()
	var summary result.Summary
	if err := json.Unmarshal([]byte(o.stdout), &summary); err != nil {
		t.Fatalf("exit status %d, and no summary: %v\n%s%s", o.status, err, o.stdout, o.stderr)
	}
	return &summary
}

// eventually waits for a condition.
func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(30 * time.Second); !holds(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("timed out waiting for %s", what)
		}
	}
}

// writeScenario puts a file where any user can read it, and returns its path.
func writeScenario(t *testing.T, text string) string {
	t.Helper()
	file, err := os.CreateTemp(binDir, "*.yaml")
	if err == nil {
		defer file.Close()
		if _, err = file.WriteString(text); err == nil {
			err = file.Chmod(0o644)
		}
	}
	if err != nil {
		t.Fatal(err)
	}
	return file.Name()
}

// fetch is the body at a URL, or "" if it cannot be had.
func fetch(url string) string {
	response, err := (&http.Client{Timeout: 10 * time.Second}).Get(url)
	if err != nil {
		return ""
	}
	defer response.Body.Close()
	body, _ := io.ReadAll(response.Body)
	return string(body)
}

// within reports whether got is within a part of want.
func within(got, want units.Rate, part float64) bool {
	return math.Abs(float64(got-want)) <= part*float64(want)
}

// requireExpected holds a built-in example's summary to testdata/expected.json, and its packets to
// their balance. A delivered tolerance of 0 leaves delivered rates unchecked.
func requireExpected(t *testing.T, example string, summary *result.Summary, allowed, delivered float64) {
	t.Helper()
	var all map[string][]struct{ Rates map[string]units.Rate }
	data, err := os.ReadFile("../testdata/expected.json")
	if err == nil {
		err = json.Unmarshal(data, &all)
	}
	if err != nil || len(all[example]) == 0 || len(all[example]) != len(summary.Epochs) {
		t.Fatalf("%d epochs, want %d (%v)", len(summary.Epochs), len(all[example]), err)
	}
	for i, want := range all[example] {
		flows := summary.Epochs[i].Flows
		if len(flows) != len(want.Rates) {
			t.Fatalf("epoch %d has %d flows, want %d", i, len(flows), len(want.Rates))
		}
		for name, rate := range want.Rates {
			if got := flows[name]; !within(got.Allowed, rate, allowed) || delivered > 0 && !within(got.Delivered, rate, delivered) {
				t.Errorf("epoch %d, flow %s: allowed %v, delivered %v, want %v", i, name, got.Allowed, got.Delivered, rate)
			}
		}
	}
	if summary.Packets.Unaccounted != 0 || summary.Packets.Sent == 0 {
		t.Errorf("packets do not balance: %+v", summary.Packets)
	}
}

// mainCases are the examples that every net must get right.
var mainCases = []string{
	"charny-1", "charny-2", "charny-3", "charny-4", "charny-5", "hou-peer", "hou-three-node", "hou-chain", "hou-mesh",
	"float-tie", "feedback-creep", "feedback-stall", "feedback-limited", "stale-mark", "minimum-cycle",
}
