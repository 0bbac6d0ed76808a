//go:build linux

package e2e

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"fairnet/internal/tools/testenv"
	"fairnet/result"
	"fairnet/units"
)

const onMock = " --net kubernetes --machines 3 --image any"

// mockCluster puts a stand-in for kubectl first on PATH, gives it some files, and returns their folder.
func mockCluster(t *testing.T, files map[string]string) string {
	t.Helper()
	programs, state := filepath.Join(binDir, "mock"), t.TempDir()
	if _, err := os.Stat(programs); err != nil {
		start(t, exec.Command("go", "build", "-o", filepath.Join(programs, "kubectl"), "../internal/tools/mockkubectl")).wait(t).ok(t)
	}
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(state, name), []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	t.Setenv("PATH", programs+":"+os.Getenv("PATH"))
	t.Setenv("MOCK_CLUSTER", state)
	t.Setenv("MOCK_FAIRNET", filepath.Join(binDir, "fairnet"))
	t.Cleanup(func() {
		if left, _ := filepath.Glob(filepath.Join(state, "fairnet-*")); len(left) > 0 && files["delete.fails"] == "" {
			t.Errorf("left in the cluster: %v", left)
		}
	})
	return state
}

// Were kills, pauses and restarts not sent ahead, each would come 60 ms late.
func TestSwitchesHaltOnTimeBehindASlowControlStream(t *testing.T) {
	testenv.NeedAll(t)
	mockCluster(t, map[string]string{"delay": "60ms"})
	// A flow at a fixed rate makes the time for which its way was open a matter of counting.
	scenario := writeScenario(t, `
duration: 2.4s
algorithm: none
defaults: {link: {capacity: 20Mbit/s, delay: 3ms}}
links: [{between: [a, b]}, {between: [b, c]}]
flows: [{name: f, from: a, to: c, peak: 6Mbit/s}]
events:
  - {at: 0.6s, switch: b, state: killed}
  - {at: 1.2s, switch: b, state: running}
  - {at: 1.8s, switch: b, state: killed}`)
	want := runOnce(t, scenario, "--net", "virtual")
	forgivingOneStall(t, func() error {
		got := runOnce(t, strings.Fields(scenario+onMock)...)
		for i, epoch := range got.Epochs {
			if rate := epoch.Flows["f"].Delivered; math.Abs(float64(rate-want.Epochs[i].Flows["f"].Delivered)) > 0.03*6e6 {
				return fmt.Errorf("epoch %d: %v was delivered, and %v on the virtual clock", i, rate, want.Epochs[i].Flows["f"].Delivered)
			}
		}
		// Two kills that are 60 ms late and one such restart would let 5% more through.
		if ratio := float64(got.Packets.Delivered) / float64(want.Packets.Delivered); math.Abs(ratio-1) > 0.025 || got.Packets.Unaccounted != 0 {
			return fmt.Errorf("packets %+v, and on the virtual clock %+v", got.Packets, want.Packets)
		}
		return fidelityError(got)
	})
}

func TestALostAgentOrDaemonIsNamedWithItsMachine(t *testing.T) {
	testenv.NeedAll(t)
	for victim, says := range map[string]string{"--address=127.0.0.3": "lost machine 2 (pod fairnet-", "port b>c": "switchd for port b>c on machine 2 (pod fairnet-"} {
		mockCluster(t, nil)
		u := currentUser(t)
		u.must("up"+onMock, writeScenario(t, emptyChain+"\nflows: [{name: f, from: a, to: c}]"))
		u.must("wait chain --timeout 30s")
		for _, process := range u.processes() {
			if line, _ := os.ReadFile(filepath.Join("/proc", strconv.Itoa(process), "cmdline")); strings.HasSuffix(string(line), victim+"\x00") {
				_ = syscall.Kill(process, syscall.SIGKILL)
			}
		}
		u.awaitNoProcesses()
		got := u.fairnet("down", "chain", "--json")
		requireFailure(t, got, says, "on node node2")
		requireRate(t, got.summary(t), 8e6)
	}
}

func requireRate(t *testing.T, summary *result.Summary, allowed units.Rate) {
	t.Helper()
	if f := summary.Epochs[0].Flows["f"]; summary.Complete || !within(f.Allowed, allowed, 0.001) {
		t.Errorf("complete %v, and %v allowed", summary.Complete, f.Allowed)
	}
}

func TestEachMissingRightIsNamedBeforeTheRunBegins(t *testing.T) {
	for verb, right := range map[string][2]string{
		"create": {"create", "jobs"}, "patch": {"patch", "jobs"}, "delete": {"delete", "jobs"}, "get": {"list", "pods"}, "exec": {"create", "pods/exec"},
	} {
		t.Run(verb, func(t *testing.T) {
			mockCluster(t, map[string]string{verb + ".fails": `Error from server (Forbidden): User "u" cannot ` + right[0] + ` resource "` + right[1] + `" in API group ""`})
			got := fairnet(t, strings.Fields("run charny-4"+onMock)...)
			if requireFailure(t, got, "you lack the right to "+right[0]+" "+right[1]+";"); got.stdout != "" || strings.Count(got.stderr, "fairnet: ") != 1 {
				t.Errorf("it also printed %q", got.stdout)
			}
		})
	}
}

func TestWhatAClusterCannotTakeIsRefusedBeforeKubectlRuns(t *testing.T) {
	state, u := mockCluster(t, nil), currentUser(t)
	for line, says := range map[string]string{
		"run charny-4 --machines 3":                            "add --net kubernetes",
		"up charny-4 --net netns --context c":                  "--context: only a cluster",
		"run charny-4 --net kubernetes --image any":            "--machines: say how many",
		"compare charny-4 --net kubernetes --machines 2":       "--image: name an image",
		"run charny-4" + onMock + " --machines 0":              "from 1 to",
		"run charny-4" + onMock + " --machines 6":              "the scenario has 5",
		"compare charny-4" + onMock + " --machines 6":          "the scenario has 5",
		"run charny-4" + onMock + " --image image.tar":         "is a file",
		"run charny-4" + onMock + " --namespace=--all":         "small letters",
		"run charny-4" + onMock + " --machine-cpu NaN":         "--machine-cpu",
		"run charny-4" + onMock + " --algorithm tcp":           "--net netns",
		"run charny-4" + onMock + " --set flows.0.tunnel=true": "--net netns",
		"agent --address 0.0.0.0":                              "the pod's own address",
	} {
		u.fails(line, 2, says)
	}
	if calls, err := os.ReadFile(filepath.Join(state, "calls")); err == nil {
		t.Errorf("kubectl was run:\n%s", calls)
	}
	t.Setenv("PATH", state)
	u.fails("run charny-4"+onMock, 1, "kubectl is not on PATH")
}
