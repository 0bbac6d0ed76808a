//go:build linux

package e2e

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"fairnet/internal/run/namespaces/userns"
	"fairnet/internal/tools/testenv"
	"fairnet/units"
)

func TestExampleTestbeds(t *testing.T) {
	testenv.NeedAll(t)
	needNamespaces(t)
	scripts, _ := filepath.Abs("../scripts")
	for script, want := range map[string]string{
		"testbed-live":       `(?s)(Converged .*){6}to-d.*Epoch 7.* 0 unaccounted`,
		"testbed-asynchrony": `^algorithm,condition,runs,converged,fair,settle_s\n(charny,\w+,2,2,2,0\.\d+\n){4}(erica,\w+,2,\d,\d,[\d.]*\n){4}$`,
		"testbed-loss":       `^loss,trial,settle_s\n(0,\d,\d+\.\d+\n){2}(30%,\d,\d+\.\d+\n){2}$`,
	} {
		t.Run(script, func(t *testing.T) {
			u := currentUser(t)
			command := u.own(exec.Command(filepath.Join(scripts, script)))
			command.Env = append(command.Env, "LOSSES=0 30%", "REPEAT=2", "ALGORITHMS=charny erica")
			if got := start(t, command).wait(t).ok(t); !regexp.MustCompile(want).MatchString(got) {
				t.Errorf("it printed:\n%s", got)
			}
			u.awaitNoProcesses()
		})
	}
}

// manualScript joins the shell examples in one section of a page of the manual.
func manualScript(t *testing.T, name, heading string) (script string) {
	t.Helper()
	page, err := os.ReadFile("../docs/" + name)
	_, section, found := strings.Cut(string(page), "\n## "+heading+"\n")
	if err != nil || !found {
		t.Fatalf("docs/%s has no section %q (%v)", name, heading, err)
	}
	section, _, _ = strings.Cut(section, "\n## ")
	for _, block := range regexp.MustCompile("(?s)```sh\n(.*?)```").FindAllStringSubmatch(section, -1) {
		script += block[1]
	}
	return script
}

func TestTheManualsLabsRunAsWritten(t *testing.T) {
	testenv.NeedAll(t)
	testenv.NeedRoot(t)
	for _, example := range []struct{ page, heading, want string }{
		{"labs.md", "A first lab", "Epoch 3"}, {"tunnels.md", "Real programs on a flow", "receiver"},
	} {
		t.Run(example.heading, func(t *testing.T) {
			u := currentUser(t)
			if got := start(t, u.own(exec.Command("bash", "-euc", manualScript(t, example.page, example.heading)))).wait(t).ok(t); !strings.Contains(got, example.want) {
				t.Errorf("it printed:\n%s", got)
			}
			u.awaitNoProcesses()
		})
	}
}

func TestTheManualsDaemonsRunByHand(t *testing.T) {
	testenv.NeedAll(t)
	testenv.NeedProgram(t, "ip")
	testenv.NeedProgram(t, "curl")
	u := currentUser(t)
	// Namespaces of the test's own keep the example's `ip netns add` off the machine.
	command := u.own(exec.Command("bash", "-euc", "mount -t tmpfs none /run\n"+manualScript(t, "daemons.md", "A worked example")))
	command.SysProcAttr.Unshareflags = syscall.CLONE_NEWNS | syscall.CLONE_NEWNET
	if userns.Needed() {
		asRootInside(command)
	}
	got := start(t, command).wait(t).ok(t)
	rates := regexp.MustCompile(`(?m)^fairnet_flow_allowed\S* (\S+)$`).FindAllStringSubmatch(got, -1)
	for _, match := range rates {
		if bytesPerSecond, _ := strconv.ParseFloat(match[1], 64); !within(units.Rate(8*bytesPerSecond), 4.75e6, 0.001) {
			t.Errorf("%s, want 4.75 Mbit/s", match[0])
		}
	}
	if len(rates) != 2 {
		t.Errorf("it printed:\n%s", got)
	}
	u.awaitNoProcesses()
}

func TestSavedConfigsSuitTheirDaemons(t *testing.T) {
	u := currentUser(t)
	u.must("run charny-4 --set duration=100ms --out saved")
	requireSoundConfigs(t, u.home+"/saved")
}

func requireSoundConfigs(t *testing.T, run string) {
	t.Helper()
	configs, _ := filepath.Glob(run + "/daemons/*.yaml")
	for _, config := range configs {
		daemon, _, _ := strings.Cut(filepath.Base(config), "-")
		start(t, program(daemon, "--check", config)).wait(t).ok(t)
	}
	if len(configs) == 0 {
		t.Error("no config was saved")
	}
}
