//go:build linux

package e2e

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"fairnet/internal/run/namespaces/userns"
	"fairnet/internal/run/supervisor"
	"fairnet/internal/tools/testenv"
)

const guide, conformancePage = "../docs/add-a-scheme.md", "../docs/conformance.md"

// blocksOf lists the code blocks in one language, under one of a page's main headings.
func blocksOf(t *testing.T, page, heading, language string) (blocks []string) {
	t.Helper()
	_, section, _ := strings.Cut(textOf(t, page), "\n## "+heading+"\n")
	section, _, _ = strings.Cut(section, "\n## ")
	for _, match := range regexp.MustCompile("(?s)```"+language+"\n(.*?)```").FindAllStringSubmatch(section, -1) {
		blocks = append(blocks, match[1])
	}
	if blocks == nil {
		t.Fatalf("%s has no %s under %q", page, language, heading)
	}
	return blocks
}

func requireAllIn(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("want\n%s\nin\n%s", part, text)
		}
	}
}

func requireComparison(t *testing.T, folder, algorithm string) {
	t.Helper()
	for _, name := range []string{algorithm, "charny", "rcp", "cubic"} {
		requireAllIn(t, textOf(t, folder+"/comparison/runs.csv"), name)
	}
	if !strings.Contains(textOf(t, folder+"/comparison/report.html"), algorithm) {
		t.Errorf("the report does not mention %s", algorithm)
	}
}

func TestTheGuideShowsWhatNewWrites(t *testing.T) {
	folder := t.TempDir()
	fairnet(t, "new", folder+"/a/spare", "--language", "starlark").ok(t)
	requireAllIn(t, textOf(t, folder+"/a/spare/spare.star"), blocksOf(t, guide, "As a script", "python")...)
	// The source is found above the working folder.
	fairnet(t, "new", folder+"/b/spare", "--language", "go").ok(t)
	requireAllIn(t, textOf(t, folder+"/b/spare/scheme.go"), blocksOf(t, guide, "In Go", "go")...)
	requireAllIn(t, textOf(t, folder+"/b/spare/scheme_test.go"), blocksOf(t, conformancePage, "From a Go test", "go")...)
}

func TestConformsStatusTellsPassFromFail(t *testing.T) {
	for line, want := range map[string]struct {
		exit   int
		status string
	}{
		"charny": {0, "passed"}, "none": {0, "unchecked"}, "none --require converges": {3, "failed"}, "charmy": {2, ""},
	} {
		got := fairnet(t, strings.Fields("conform --json --only converges --networks 2 "+line)...)
		var report struct{ Status string }
		if _ = json.Unmarshal([]byte(got.stdout), &report); got.status != want.exit || report.Status != want.status {
			t.Errorf("conform %s: %+v", line, got)
		}
	}
}

// requireScriptsWithoutGo follows the guide and the homework, as an ordinary user who has only these programs.
func requireScriptsWithoutGo(t *testing.T, bin string) {
	t.Helper()
	u := ordinaryUser(t)
	follow := func(commands ...string) outcome {
		command := u.own(exec.Command("bash", "-euc", strings.Join(commands, "")))
		command.Env = append(command.Env, "PATH="+bin)
		return start(t, command).wait(t)
	}
	output := follow(blocksOf(t, guide, "As a script", "sh")...).ok(t)
	requireAllIn(t, output, "Passed: flows reach their fair rates within 3s", "so the port offers")
	requireComparison(t, u.home+"/spare", "spare.star")

	output = follow(blocksOf(t, conformancePage, "A homework", "sh")...).ok(t)
	requireAllIn(t, output, append(blocksOf(t, conformancePage, "A homework", "text"), "It failed, with status 3.", "NOT FAIR", "Held back elsewhere")...)

	if got := follow("fairnet new other --language go"); got.status != 2 || !strings.Contains(got.stderr, "add --source PATH") {
		t.Errorf("with no source: %+v", got)
	}
}

const socketsTest = `package main

import (
	"math"
	"testing"

	"fairnet"
	"fairnet/scheme"
)

func TestMain(m *testing.M) {
	fairnet.ServeIfDaemon(Scheme)
	m.Run()
}

func TestOnRealSockets(t *testing.T) {
	summary, err := fairnet.Run(t.Context(), "charny-4", fairnet.Options{Net: fairnet.Loopback, Schemes: []*scheme.Descriptor{Scheme}, Algorithm: "spare"})
	if err != nil || summary.Net != "loopback" || len(summary.Epochs[0].Flows) != 4 {
		t.Fatal(summary, err)
	}
	for name, flow := range summary.Epochs[0].Flows {
		if math.Abs(float64(flow.Allowed/flow.Optimal-1)) > 0.01 || flow.Delivered == 0 {
			t.Errorf("%s: %+v of %v", name, *flow.FlowOutcome, flow.Optimal)
		}
	}
}
`

func TestAModuleOutsideTheCheckoutRunsItsOwnScheme(t *testing.T) {
	testenv.NeedAll(t)
	needNamespaces(t)
	checkout, _ := filepath.Abs("..")
	folder := publicFolder(t)
	module := folder + "/spare"
	commands := strings.Replace(strings.Join(blocksOf(t, guide, "In Go", "sh"), ""), "~/fairnet", `"$CHECKOUT"`, 1)
	offline := []string{"GOPROXY=off", "GOWORK=off", "CHECKOUT=" + checkout}
	output := shell(t, folder, commands, append(offline, "PATH="+binDir+":"+os.Getenv("PATH"))...)
	requireAllIn(t, output, "--- PASS: TestConforms/converges", "--- PASS: TestConforms/recovers", "--- SKIP: TestConforms/endures",
		"--- PASS: TestEveryFlowGetsItsFairRate", "Passed: flows reach their fair rates")
	requireComparison(t, module, "spare")
	if err := os.WriteFile(module+"/sockets_test.go", []byte(socketsTest), 0o644); err != nil {
		t.Fatal(err)
	}
	shell(t, module, "go vet && go test -c && chmod -R a+rX .", offline...)

	// From here on, no stock daemon is on PATH or beside the program.
	u := ordinaryUser(t)
	if userns.Check() != nil {
		u = currentUser(t)
	}
	must := func(program, line string) string {
		t.Helper()
		command := u.own(exec.Command(module+"/"+program, strings.Fields(line)...))
		command.Env = append(command.Env, "PATH=/nowhere")
		return start(t, command).wait(t).ok(t)
	}
	requireAllIn(t, must("spare.test", "-test.v -test.run OnRealSockets"), "--- PASS: TestOnRealSockets")
	requireExpected(t, "charny-4", outcome{stdout: must("spare", "run charny-4 --algorithm spare --json")}.summary(t), 0.01, 0)

	must("spare", "up charny-4 --algorithm spare --name own --net netns")
	eventually(t, "the lab's flows to be allowed their fair rates", func() bool {
		var status supervisor.Status
		if err := json.Unmarshal([]byte(must("spare", "status own --json")), &status); err != nil || status.Net != "netns" || status.Algorithm != "spare" {
			t.Fatalf("%+v, %v", status, err)
		}
		fair := 0
		for _, flow := range status.Flows {
			if flow.Optimal > 0 && within(flow.Allowed, flow.Optimal, 0.01) && within(flow.Delivered, flow.Optimal, 0.1) {
				fair++
			}
		}
		return fair == 4
	})
	must("spare", "down own")
	u.awaitNoProcesses()
}
