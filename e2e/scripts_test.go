//go:build linux

package e2e

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"fairnet/internal/compare"
	"fairnet/internal/tools/testenv"
	"fairnet/units"
)

// writeScript saves the shipped charny.star, with more lines at the start of its forward.
func writeScript(t *testing.T, lines string) string {
	t.Helper()
	const hook = "def forward(port, packet):\n"
	path := filepath.Join(t.TempDir(), "mine.star")
	text := strings.Replace(fairnet(t, "examples", "charny.star").ok(t), hook, hook+lines, 1)
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestCharnysScriptCarriesCharny4(t *testing.T) {
	requireExpected(t, "charny-4", runFaithfully(t, "charny-4", "--algorithm", writeScript(t, "")), 0.001, 0.03)
}

// loopsLate fails in line 14 of its file.
const loopsLate = "    if port.now > 0.5:\n        print('looping')\n        while True: pass\n"

func TestAScriptThatFailsOnSocketsKeepsWhatWasMeasured(t *testing.T) {
	out := filepath.Join(t.TempDir(), "out")
	got := fairnet(t, "run", "charny-4", "--algorithm", writeScript(t, loopsLate), "--json", "--out", out)
	if got.status != 1 || !strings.Contains(got.stderr, "mine.star:14:9: in forward: the script took more than") || !strings.Contains(got.stderr, ": looping\n") {
		t.Fatalf("%+v", got)
	}
	summary := outcome{stdout: got.stdout}.summary(t)
	if epoch := summary.Epochs[0]; summary.Complete || summary.Failure == "" || epoch.End > 0.6 || !within(epoch.Flows["s1"].Allowed, 4e6, 0.001) || summary.Packets.Unaccounted != 0 {
		t.Errorf("%+v, %+v, %+v", summary.Conditions, epoch, summary.Packets)
	}
	if page, _ := os.ReadFile(filepath.Join(out, "report.html")); !strings.Contains(string(page), "the script took more than") {
		t.Error("the report does not say why the run ended")
	}
	configs, _ := filepath.Glob(filepath.Join(out, "daemons", "*.yaml"))
	for _, config := range configs {
		name, _, _ := strings.Cut(filepath.Base(config), "-")
		start(t, program(name, "--check", config)).wait(t).ok(t)
	}
	if again := fairnet(t, "run", filepath.Join(out, "scenario.yaml"), "--net", "virtual"); len(configs) == 0 || !strings.Contains(again.stderr, filepath.Join(out, "mine.star:14:9")) {
		t.Errorf("%d configs; the saved scenario gives %+v", len(configs), again)
	}
}

func TestAScriptThatFailsLosesOnlyItsOwnRow(t *testing.T) {
	got := fairnet(t, "compare", "charny-4", "--net", "virtual", "--repeat", "2", "--json", "--algorithms", "gmm,"+writeScript(t, loopsLate)+","+writeScript(t, ""))
	var comparison compare.Comparison
	if err := json.Unmarshal([]byte(got.stdout), &comparison); err != nil || got.status != 1 || len(comparison.Rows) != 2 || len(comparison.Rows[1].Runs) != 2 ||
		len(comparison.LeftOut) != 1 || !comparison.LeftOut[0].Failed || !strings.Contains(comparison.LeftOut[0].Reason, "mine.star:14:9") {
		t.Errorf("%v: %+v", err, got)
	}
}

func TestALabKeepsTheScriptThatItStartedWith(t *testing.T) {
	testenv.NeedAll(t)
	u, script := currentUser(t), writeScript(t, "    if not port.flows: print('first packet')\n    port.state['spare_bps'] = 800.0\n")
	u.must("up --net netns --listen 127.0.0.1:0 --algorithm", script, writeScenario(t, emptyChain))
	if err := os.WriteFile(script, []byte("spoilt"), 0o644); err != nil {
		t.Fatal(err)
	}
	u.must("add chain plain path=a,b")
	u.must("add chain heavy path=a,b,c weight=3")
	u.must("set chain switch a state=killed")
	u.must("set chain switch a state=running")
	u.requireRates("chain", map[string]units.Rate{"plain": 2e6, "heavy": 6e6})
	status := u.status("chain")
	if !strings.Contains(strings.Join(status.Printed, "\n"), "port a>b: first packet") {
		t.Errorf("printed %q", status.Printed)
	}
	address, _, _ := strings.Cut(status.URL, "#")
	metrics := fetch(strings.TrimSuffix(address, "/") + "/metrics")
	for _, want := range []string{
		`fairnet_port_advertised_bytes_per_second{port="a>b"} 250000`, `fairnet_port_flows_known{port="a>b"} 2`, `fairnet_port_flows_marked{port="b>c"} 1`,
		`fairnet_port_scheme_bytes_per_second{name="spare",port="a>b"} 100`,
	} {
		if !strings.Contains(metrics, want) {
			t.Errorf("no %s in:\n%s", want, metrics)
		}
	}
	u.must("down chain")
}

func TestADaemonByHandPrintsAndFailsByItself(t *testing.T) {
	at := freeAddresses(t, 3)
	config := `
algorithm: x.star
script: |
  def stamp(source, packet):
      print("leaving")
      packet.current = -1
  def forward(port, packet): pass
  def feedback(source, packet): pass
switches: [{name: a, host: "` + at[0] + `", links: [{label: 0, to: b, out: "` + at[1] + `", in: "` + at[2] + `"}]}]
hosts: [{switch: a, sources: [{id: 0, name: f, changes: [{route: [0]}]}]}]`
	got := start(t, program("endhost", writeScenario(t, config))).wait(t)
	if got.status != 1 || !strings.Contains(got.stderr, "flow f: leaving\n") || !strings.Contains(got.stderr, "x.star:3:11: in stamp: packet.current is set to -1") {
		t.Errorf("%+v", got)
	}
}

func TestALimitOnAddressesIsNotSpentOnTheInterpreter(t *testing.T) {
	for _, kilobytes := range []string{"3000000", "5600000"} {
		command := program("fairnet", "run", "charny-4", "--net", "virtual", "--algorithm", writeScript(t, ""))
		command.Args, command.Path = append([]string{"sh", "-c", `ulimit -v "$0" && exec "$@"`, kilobytes, command.Path}, command.Args[1:]...), "/bin/sh"
		if got := start(t, command).wait(t); got.status != 0 || got.stderr != "" {
			t.Errorf("under %s kB: %+v", kilobytes, got)
		}
	}
}
