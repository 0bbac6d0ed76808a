//go:build linux

package e2e

import (
	"encoding/csv"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// awkwardNames must stay plain text wherever they go.
var awkwardNames = []string{"<script>alert(1)</script>", "=1+1", `a"b`, "../x"}

// awkwardScenario gives each of them 3 Mbit/s.
const awkwardScenario = `
name: awkward
algorithm: gmm
duration: 1s
links:
  - {between: [a, ../b], capacity: 15Mbit/s, utilization: 0.8, delay: 2ms}
flows:
  - {name: '<script>alert(1)</script>', path: [a, ../b]}
  - {name: '=1+1', path: [a, ../b]}
  - {name: 'a"b', path: [a, ../b]}
  - {name: '../x', path: [a, ../b]}
`

func textOf(t *testing.T, path ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// csvColumn is the cells under a heading.
func csvColumn(t *testing.T, text, heading string) (cells []string) {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil || len(rows) == 0 || !slices.Contains(rows[0], heading) {
		t.Fatalf("no column %s (%v) in:\n%.500s", heading, err, text)
	}
	for _, row := range rows[1:] {
		cells = append(cells, row[slices.Index(rows[0], heading)])
	}
	return cells
}

func TestSavedRunIsCompleteAndSafe(t *testing.T) {
	parent := t.TempDir()
	dir := filepath.Join(parent, "run")
	printed := fairnet(t, "run", writeScenario(t, awkwardScenario), "--json", "--pcap", "--out", dir)
	printed.ok(t)
	if saved := (outcome{stdout: textOf(t, dir, "summary.json")}).summary(t); *saved.Packets != *printed.summary(t).Packets {
		t.Errorf("the saved summary has other packets: %+v", saved.Packets)
	}
	if names := slices.Compact(csvColumn(t, textOf(t, dir, "flows.csv"), "flow")); !slices.Equal(names, []string{awkwardNames[0], "'=1+1", `a"b`, "../x"}) {
		t.Errorf("flows.csv names %q", names)
	}
	if samples := len(csvColumn(t, textOf(t, dir, "ports.csv"), "time_s")); samples < 2*100 {
		t.Errorf("%d samples of two ports are too few to show 30 ms in one second", samples)
	}
	plain := regexp.MustCompile(`^(\.|run(/\.?\w[\w-]*(\.\w+)?)*)$`)
	if err := fs.WalkDir(os.DirFS(parent), ".", func(name string, _ fs.DirEntry, err error) error {
		if !plain.MatchString(name) {
			t.Errorf("the run wrote %q", name)
		}
		return err
	}); err != nil {
		t.Fatal(err)
	}
	fairnet(t, "validate", filepath.Join(dir, "scenario.yaml")).ok(t)
}

func TestSavedRunRepeatsRebuildsAndIsNotOverwritten(t *testing.T) {
	dir := t.TempDir()
	first := fairnet(t, "run", "lossy", "--net", "virtual", "--seed", "7", "--set", "duration=2s", "--json", "--out", dir).ok(t)
	if again := fairnet(t, "run", filepath.Join(dir, "scenario.yaml"), "--net", "virtual", "--json").ok(t); again != first {
		t.Error("the saved scenario gives another summary")
	}
	report := textOf(t, dir, "report.html")
	if refused := fairnet(t, "run", "charny-1", "--net", "virtual", "--out", dir); refused.status != 2 || !strings.Contains(refused.stderr, "--force") {
		t.Errorf("a second run into the folder: %+v", refused)
	}
	if err := os.Remove(filepath.Join(dir, "report.html")); err != nil {
		t.Fatal(err)
	}
	if rebuilt := textOf(t, strings.TrimSpace(fairnet(t, "report", dir).ok(t))); rebuilt != report {
		t.Error("the rebuilt report differs")
	}
	fairnet(t, "run", "charny-1", "--net", "virtual", "--out", dir, "--force").ok(t)
	if !strings.Contains(textOf(t, dir, "report.html"), "<title>charny-1") {
		t.Error("--force did not replace the run")
	}
	if refused := fairnet(t, "report", t.TempDir()); refused.status != 2 {
		t.Errorf("a report of an empty folder: %+v", refused)
	}
}
