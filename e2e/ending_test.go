//go:build linux

package e2e

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"fairnet/internal/tools/testenv"
)

// slowDrain ends with a queue that would take 100 s to empty.
const slowDrain = `
name: slow
duration: 0.6s
links: [{between: [a, b], capacity: 10Mbit/s, delay: 5ms}]
flows: [{name: f, path: [a, b]}]
events: [{at: 0.3s, link: [a, b], capacity: 10kbit/s}]`

func TestWhatCannotDrainInAFewSecondsIsUnfinished(t *testing.T) {
	scenario, nets := writeScenario(t, slowDrain), []string{"virtual"}
	if testenv.All() {
		nets = append(nets, "loopback")
	}
	for _, net := range nets {
		// The queue holds 104 full packets, and 3 s at 10 kbit/s take 3 of them away.
		packets := fairnet(t, "run", scenario, "--json", "--net", net).summary(t).Packets
		if dropped := packets.Dropped; dropped.Unfinished < 95 || dropped.Down != 0 || packets.Unaccounted != 0 {
			t.Errorf("%s: %+v", net, packets)
		}
	}
}

func awaitTraffic(t *testing.T, running *job) {
	t.Helper()
	eventually(t, "traffic", func() bool {
		return regexp.MustCompile(`(?m)^fairnet_flow_delivered_bytes_total.* [1-9]`).MatchString(running.metrics())
	})
}

// pester signals a job's process group, as a terminal does, until the job has ended.
func pester(running *job, signals ...syscall.Signal) {
	for i := 0; ; i++ {
		_ = syscall.Kill(-running.Process.Pid, signals[i%len(signals)])
		select {
		case <-running.ended:
			return
		case <-time.After(2 * time.Millisecond):
		}
	}
}

var everyKindOfSignal = []syscall.Signal{
	syscall.SIGQUIT, syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGPIPE, syscall.SIGUSR1, syscall.SIGUSR2,
	syscall.SIGALRM, syscall.SIGABRT, syscall.SIGSEGV, syscall.SIGSYS, syscall.SIGXCPU,
}

func (u *user) requireSavedReport() {
	u.t.Helper()
	if _, err := os.Stat(filepath.Join(u.home, "saved", "report.html")); err != nil {
		u.t.Error(err)
	}
}

func TestNoSignalLosesWhatARunMeasured(t *testing.T) {
	run := func(t *testing.T, u *user, net string) {
		running := u.start("run", writeScenario(t, slowDrain), "--set", "duration=1h", "--net", net, "--json", "--out", "saved", "--listen", "127.0.0.1:0")
		awaitTraffic(t, running)
		pester(running, everyKindOfSignal...)
		result := running.wait(t)
		if summary := result.summary(t); result.status != 0 || summary.Packets.Sent == 0 || summary.Packets.Unaccounted != 0 {
			t.Errorf("exit status %d, packets %+v\n%s", result.status, summary.Packets, result.stderr)
		}
		u.requireSavedReport()
	}
	t.Run("loopback", func(t *testing.T) { run(t, currentUser(t), "loopback") })
	asRootAndUser(t, func(t *testing.T, u *user) { run(t, u, "netns") })
}

func TestCtrlCShortensTheDrain(t *testing.T) {
	testenv.NeedAll(t)
	// Packets are 2.5 s on their way, so only a whole drain delivers any.
	scenario := writeScenario(t, "{duration: 0.2s, links: [{between: [a, b], capacity: 1Mbit/s, delay: 2.5s}], flows: [{name: f, path: [a, b]}]}")
	running := currentUser(t).start("run", scenario, "--json", "--listen", "127.0.0.1:0")
	eventually(t, "the start", func() bool { return strings.Contains(running.metrics(), "fairnet_scenario_time_seconds") })
	time.Sleep(600 * time.Millisecond) // into the drain
	pester(running, syscall.SIGINT)
	if summary := running.wait(t).summary(t); !summary.Complete || summary.Packets.Delivered != 0 || summary.Packets.Dropped.Unfinished == 0 {
		t.Errorf("complete %v, packets %+v", summary.Complete, summary.Packets)
	}
}

func TestNoSignalLosesAComparison(t *testing.T) {
	u := currentUser(t)
	running := u.start("compare", "charny-1", "--repeat", "1000", "--net", "virtual", "--out", "saved")
	eventually(t, "a second run", func() bool { return strings.Contains(running.stderr.String(), "Run 2 of") })
	pester(running, everyKindOfSignal...)
	running.wait(t).ok(t)
	u.requireSavedReport()
}

func TestClosedPipesLoseNoSavedRun(t *testing.T) {
	u := currentUser(t)
	reader, writer, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer writer.Close()
	reader.Close()
	command := u.own(program("fairnet", "compare", "charny-1", "--repeat", "2", "--net", "virtual", "--out", "saved"))
	command.Stdout, command.Stderr = writer, writer
	if _ = command.Run(); command.ProcessState.ExitCode() != 128+int(syscall.SIGPIPE) {
		t.Errorf("it ended with %v", command.ProcessState)
	}
	u.requireSavedReport()
}

func TestNoSignalLosesWhatALabMeasured(t *testing.T) {
	testenv.NeedAll(t)
	u, scenario := currentUser(t), writeScenario(t, slowDrain)
	up := func() (supervisor int) {
		u.must("up --out saved --force", scenario)
		eventually(t, "a queue at the slowed port", func() bool {
			port := u.status("slow").Ports[0]
			return port.Capacity == 10e3 && port.Queue > 50_000
		})
		return u.status("slow").PID
	}
	requireKept := func(cause string) {
		u.awaitNoProcesses()
		u.requireSavedReport()
		if result := u.fairnet("down", "slow", "--json"); result.summary(t).Packets.Sent == 0 || !strings.Contains(result.stderr, cause) {
			t.Errorf("%+v", result)
		}
	}
	supervisor := up()
	for _, signal := range everyKindOfSignal {
		_ = syscall.Kill(supervisor, signal)
	}
	requireKept("signal")

	up()
	down := u.start("down", "slow")
	time.Sleep(1500 * time.Millisecond) // into the drain, which takes 3 s
	pester(down, syscall.SIGINT)
	requireKept("interrupted")
}

func TestHungDaemonsAreWaitedForTogether(t *testing.T) {
	testenv.NeedAll(t)
	u := currentUser(t)
	running := u.start("run", longChain(t), "--json", "--listen", "127.0.0.1:0")
	u.awaitPause()
	for _, process := range u.running("switchd") {
		_ = syscall.Kill(process, syscall.SIGSTOP)
	}
	// One after another, 14 daemons would take over a minute, and eventually would give up.
	_ = running.Process.Signal(syscall.SIGINT)
	u.awaitNoProcesses()
	if result := running.wait(t); result.status != 1 || result.summary(t).Complete || !strings.Contains(result.stderr, "did not answer") {
		t.Errorf("%+v", result)
	}
}
