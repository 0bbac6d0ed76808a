//go:build linux

package e2e

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	library "fairnet"
	"fairnet/internal/run/namespaces/userns"
	"fairnet/internal/schemes/gmm"
	"fairnet/internal/schemes/none"
	"fairnet/internal/tools/testenv"
	"fairnet/scheme"
	"fairnet/units"
)

// ownSchemes are unknown to the stock programs.
var ownSchemes = []*scheme.Descriptor{renamed(*gmm.Scheme, "mine"), renamed(*none.Scheme, "blast")}

func renamed(descriptor scheme.Descriptor, name string) *scheme.Descriptor {
	descriptor.Name = name
	return &descriptor
}

// actAsOwnProgram makes the tests' binary a user's program, if it was started as one or as one of its daemons.
func actAsOwnProgram() {
	if filepath.Base(os.Args[0]) == "fairnet" {
		library.Main(ownSchemes...)
	}
	library.ServeIfDaemon(ownSchemes...)
}

// installOwnProgram gives a user that program, with no daemons beside it, and returns its path.
func (u *user) installOwnProgram() string {
	u.t.Helper()
	u.programs = u.home
	path := filepath.Join(u.programs, "fairnet")
	data, err := os.ReadFile("/proc/self/exe")
	if err == nil {
		err = os.WriteFile(path, data, 0o755)
	}
	if err != nil {
		u.t.Fatal(err)
	}
	return path
}

const ownScenario = `
name: own
duration: 600ms
algorithm: mine
defaults: {link: {capacity: 10Mbit/s, delay: 2ms, utilization: 0.8}}
links: [{between: [a, b]}, {between: [b, c]}]
flows: [{name: f, from: a, to: b}, {name: g, from: a, to: b}, {name: other, from: b, to: c, algorithm: blast, peak: 1Mbit/s}]`

func TestAGoTestRunsItsOwnSchemeOnRealSockets(t *testing.T) {
	for _, net := range []library.Net{library.Loopback, library.Namespaces} {
		t.Run(string(net), func(t *testing.T) {
			summary, err := library.Run(t.Context(), "own", library.Options{Text: []byte(ownScenario), Net: net, Schemes: ownSchemes})
			if net == library.Namespaces && userns.Needed() {
				if err == nil || !strings.Contains(err.Error(), "unshare") {
					t.Errorf("without the privilege: %v", err)
				}
				return
			}
			if err != nil {
				t.Fatal(err)
			}
			if flows := summary.Epochs[0].Flows; summary.Net != string(net) || flows["f"].Allowed != 4e6 || flows["other"].Delivered == 0 {
				t.Errorf("on %s: %+v", summary.Net, flows)
			}
		})
	}
}

func TestAProgramIsItsOwnDaemonsEvenAfterItsFileHasGone(t *testing.T) {
	testenv.Need(t, userns.Check() == nil, "user namespaces")
	u := ordinaryUser(t)
	path := u.installOwnProgram()
	u.must("up --net netns", writeScenario(t, strings.Replace(ownScenario, ", {name: other", "] #", 1)))
	if err := os.Remove(path); err != nil {
		t.Fatal(err)
	}
	u.programs = binDir
	u.must("set own switch a state=killed")
	u.must("set own switch a state=running")
	u.requireRates("own", map[string]units.Rate{"f": 4e6, "g": 4e6})
	if ports := u.running("switchd"); len(ports) != 4 {
		t.Errorf("%d processes are called switchd", len(ports))
	}
	u.must("exec own a -- true")
	u.must("down own")
	u.awaitNoProcesses()
}

func TestARunOfAnOwnSchemeIsSavedForItsDaemonsAndForTheStockReport(t *testing.T) {
	u := currentUser(t)
	path := u.installOwnProgram()
	u.must("run --out saved", writeScenario(t, ownScenario))
	fairnet(t, "report", filepath.Join(u.home, "saved")).ok(t)
	configs, _ := filepath.Glob(filepath.Join(u.home, "saved/daemons/*.yaml"))
	for _, config := range configs {
		name, _, _ := strings.Cut(filepath.Base(config), "-")
		u.must(name+" --check", config)
		requireBadInput(t, start(t, program(name, config)).wait(t), `unknown algorithm "mine"`, "PROGRAM switchd CONFIG")
	}
	if len(configs) != 7 {
		t.Fatalf("the configs are %q", configs)
	}
	byHand := start(t, exec.Command(path, "switchd", configs[len(configs)-1]))
	eventually(t, "the port to listen", func() bool { return strings.Contains(byHand.stderr.String(), "switchd: listening") })
	_ = byHand.Process.Signal(syscall.SIGTERM)
	byHand.wait(t).ok(t)
}
