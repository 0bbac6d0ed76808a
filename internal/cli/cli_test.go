package cli_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"fairnet/internal/cli"
	"fairnet/internal/schemes/registry"
	"fairnet/result"
)

// pair has two flows that share 8 Mbit/s.
const pair = `
algorithm: gmm
duration: 500ms
links: [{between: [a, b], capacity: 10Mbit/s, utilization: 80%, delay: 1ms}]
flows: [{name: f, path: [a, b]}, {name: g, path: [a, b]}]`

// inFolder moves the test to an empty folder, and writes pair.yaml there.
func inFolder(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "pair.yaml", pair)
}

func write(t *testing.T, name, text string) {
	t.Helper()
	if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

type outcome struct {
	stdout, stderr string
	status         int
}

// fairnet runs a line of plain words in this process, whose streams it borrows.
func fairnet(t *testing.T, line string) (got outcome) {
	t.Helper()
	for stream, text := range map[**os.File]*string{&os.Stdout: &got.stdout, &os.Stderr: &got.stderr} {
		file, err := os.Create(filepath.Join(t.TempDir(), "stream"))
		if err != nil {
			t.Fatal(err)
		}
		before := *stream
		*stream = file
		defer func() {
			*stream = before
			_ = file.Close()
			data, _ := os.ReadFile(file.Name())
			*text = string(data)
		}()
	}
	got.status = cli.Main(registry.Registry{}, strings.Fields(line))
	return got
}

func must(t *testing.T, line string) string {
	t.Helper()
	got := fairnet(t, line)
	if got.status != 0 {
		t.Fatalf("%s: %+v", line, got)
	}
	return got.stdout
}

func summaryOf(t *testing.T, line string) (summary result.Summary) {
	t.Helper()
	if err := json.Unmarshal([]byte(must(t, line+" --json")), &summary); err != nil {
		t.Fatalf("%s: %v", line, err)
	}
	return summary
}

// refused wants exit status 2, no results, and each of some words among the errors.
func refused(t *testing.T, line string, wants ...string) {
	t.Helper()
	got := fairnet(t, line)
	for _, want := range wants {
		if got.status != 2 || got.stdout != "" || !strings.Contains(got.stderr, want) {
			t.Errorf("%s: want exit status 2 and %q, got %+v", line, want, got)
		}
	}
}

func TestFlagsOutOfRangeAreRefusedByName(t *testing.T) {
	inFolder(t)
	for _, command := range []string{"run", "compare"} {
		for _, flag := range []string{
			"--tick 9us", "--tick 2s", "--slowdown 0.5", "--slowdown NaN", "--slowdown 1e9", "--slowdown fast",
			"--receive-buffer 0B", "--receive-buffer 2GiB", "--net udp", "--processes thread", "--pcap", "--set duration=3",
		} {
			refused(t, command+" pair.yaml --net virtual "+flag, strings.Fields(flag)[0])
		}
	}
	refused(t, "run pair.yaml --net virtaul --tick 1 --slowdown 0", `did you mean "virtual"`, "--tick", "--slowdown")
	refused(t, "compare pair.yaml --net virtual --repeat 0", "--repeat")
	refused(t, "generate ring --flows 1.5", "--flows", "whole number")
	refused(t, "import some.gml --delay-unit 0ms", "--delay-unit", "cannot be 0")
}

func TestMistakesInTheLinePointToTheRightHelp(t *testing.T) {
	refused(t, "solve", "usage: fairnet solve", "`fairnet solve --help`")
	refused(t, "version now", "usage: fairnet version")
	refused(t, "validate tour --check", "--check", "`fairnet validate --help`")
	refused(t, "sovle", "solve", "`fairnet --help`")
}

func TestAScenariosFaultsStartWithTheirPlace(t *testing.T) {
	inFolder(t)
	write(t, "bad.yaml", "sead: 1\nlinks: [{between: [a, b], capacity: 10}]")
	got := fairnet(t, "validate bad.yaml")
	if got.status != 2 || !strings.HasPrefix(got.stderr, "bad.yaml:1:1: ") || !strings.Contains(got.stderr, "\nbad.yaml:2:37: ") {
		t.Errorf("%+v", got)
	}
	refused(t, "validate absent.yaml", "absent.yaml")
}

func TestOverridesApplyInOrder(t *testing.T) {
	inFolder(t)
	summary := summaryOf(t, "run pair.yaml --net virtual --seed 9 --set seed=4 --set flows.f.peak=3Mbit/s --set flows.f.peak=1Mbit/s --algorithm charny")
	if flows := summary.Epochs[0].Flows; summary.Seed != 9 || summary.Algorithm != "charny" || flows["f"].Optimal != 1e6 || flows["g"].Optimal != 7e6 {
		t.Errorf("seed %d, %s, flows %+v", summary.Seed, summary.Algorithm, flows)
	}
}

func TestCheckFailsAfterPrintingAndSaving(t *testing.T) {
	inFolder(t)
	for _, command := range []string{"run", "compare"} {
		const deaf = " pair.yaml --net virtual --json --set links.0.loss=100%"
		must(t, command+" pair.yaml --net virtual --check")
		must(t, command+deaf)
		got := fairnet(t, command+deaf+" --check --out "+command)
		if _, err := os.Stat(command + "/report.html"); got.status != 3 || !json.Valid([]byte(got.stdout)) || got.stderr == "" || err != nil {
			t.Errorf("%s: %+v, %v", command, got, err)
		}
	}
}

func TestOutReplacesOnlyItsOwnFilesAndOnlyByForce(t *testing.T) {
	inFolder(t)
	const run = "run pair.yaml --net virtual --out "
	must(t, run+"saved")
	refused(t, run+"saved", "--force")
	must(t, run+"saved --force --seed 5")
	if again := summaryOf(t, "run saved/scenario.yaml --net virtual"); again.Seed != 5 {
		t.Errorf("the saved seed is %d", again.Seed)
	}
	refused(t, run+".", "not empty")
	fairnet(t, run+". --force")
	if kept, _ := os.ReadFile("pair.yaml"); string(kept) != pair {
		t.Errorf("the user's own file now holds %q", kept)
	}
}

func TestANamedCapacityIsScaledOnlyOnRequest(t *testing.T) {
	inFolder(t)
	for flags, want := range map[string]float64{"": 40e9, "--scale 1/100": 400e6} {
		write(t, "ring.yaml", must(t, "generate ring --capacity 40Gbit/s "+flags))
		ports := summaryOf(t, "solve ring.yaml").Epochs[0].Ports
		for name, port := range ports {
			if float64(port.Capacity) != want {
				t.Errorf("%q: %s has %v", flags, name, port.Capacity)
			}
		}
		if len(ports) == 0 {
			t.Errorf("%q: no ports", flags)
		}
	}
}

func TestTheShellIsOfferedChoices(t *testing.T) {
	for line, want := range map[string]string{"run t": "tour", "run tour --net v": "virtual", "solve tour --algorithm g": "gmm", "generate r": "ring"} {
		if got := must(t, "__complete "+line); !strings.Contains(got, want+"\n") {
			t.Errorf("%s: %q", line, got)
		}
	}
}

func TestSolveSaysThatItLeavesTransfersOut(t *testing.T) {
	inFolder(t)
	for scenario, want := range map[string]bool{"short-flows": true, "pair.yaml": false} {
		if got := fairnet(t, "solve "+scenario); got.status != 0 || strings.Contains(got.stderr, "leave them out") != want {
			t.Errorf("%s: %+v", scenario, got)
		}
	}
}
