//go:build linux

package e2e

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"fairnet/internal/tools/testenv"
	"fairnet/result"
	"fairnet/units"
)

// TestKubernetes starts one cluster for all its subtests. Those that judge timing have it to themselves.
func TestKubernetes(t *testing.T) {
	if !besideCluster(t) {
		return
	}
	addContexts(t)
	alone := func(name string, test func(*testing.T, tenant)) {
		t.Run(name, func(t *testing.T) { test(t, newTenant(t)) })
	}
	alone("rates", ratesAreThoseOfOneMachine)
	var lasting sync.WaitGroup
	lasting.Go(func() { alone("lease", aLabOutlastsItsFirstLease) })
	alone("capture", packetsCrossBetweenNodes)
	alone("lab", aLabIsChangedAndScraped)
	alone("loss", lossBetweenNodesFailsFidelity)
	alone("role", theRoleIsEnough)
	alone("rights", eachRightOfTheRoleIsNeeded)
	t.Run("uses", func(t *testing.T) {
		together(t, map[string]func(*testing.T, tenant){
			"two at once": twoRunsLeaveEachOtherAlone, "own scheme": anOwnSchemeRunsFromItsImage, "commands": otherCommandsUseTheCluster,
			"errors": errorsNameTheirCause,
		})
	})
	lasting.Wait()
	// The leases of the killed runs take 40 s to run out, in which the network may be broken for others.
	var leases, killing sync.WaitGroup
	defer leases.Wait()
	killing.Add(1)
	killed := sync.OnceFunc(killing.Done)
	leases.Go(func() {
		defer killed()
		t.Run("SIGKILL", func(t *testing.T) { aKilledRunRemovesItself(t, killed) })
	})
	together(t, map[string]func(*testing.T, tenant){"Ctrl-C": anInterruptedRunIsRemoved, "deleted pod": aDeletedPodEndsTheRun})
	killing.Wait()
	alone("blocked", blockedUDPIsNamed)
	alone("cut off", aNodeThatIsCutOffEndsTheRun)
}

// haltingScenario has fast links, so that the phase of its flows after a pause moves a round trip by well under 1 ms.
const haltingScenario = `
duration: 5.5s
flow_timeout: 300ms
defaults: {link: {capacity: 32Mbit/s, delay: 3ms}}
links: [{between: [a, b]}, {between: [b, c]}, {between: [c, d], capacity: 20Mbit/s}]
flows: [{name: long, from: a, to: d}, {name: bc, from: b, to: c}, {name: cd, from: c, to: d, count: 2}]
events:
  - {at: 1s, switch: b, state: killed}
  - {at: 2.2s, switch: b, state: running}
  - {at: 3.3s, switch: b, state: paused}
  - {at: 4.4s, switch: b, state: running}`

func ratesAreThoseOfOneMachine(t *testing.T, u tenant) {
	for _, name := range []string{"charny-5", "hou-mesh", "lossy", "killed"} {
		t.Run(name, func(t *testing.T) {
			scenario := name
			if name == "killed" {
				scenario = writeScenario(t, haltingScenario)
			}
			// On one machine, only the virtual clock is a fixed mark. A run on loopback has its own noise.
			exact := runOnce(t, scenario, "--net", "virtual")
			var spread *result.Summary
			forgivingOneStall(t, func() error {
				spread = runOnce(t, u.on("run", scenario)[1:]...)
				return cmp.Or(fidelityError(spread), compareRates(t, spread, exact))
			})
			if requireThreeNodes(t, spread); name != "killed" {
				requireExpected(t, name, spread, 0.001, 0)
			} else if packets := spread.Packets; len(spread.Epochs) != 5 || packets.Unaccounted != 0 || packets.Dropped.Killed == 0 {
				t.Errorf("%d epochs, packets %+v", len(spread.Epochs), packets)
			}
		})
	}
	u.requireEmpty(time.Now())
}

// compareRates holds allowed rates to the optimum, and delivered ones and round trips to exact's.
func compareRates(t *testing.T, spread, exact *result.Summary) error {
	var allowed, delivered, roundTrip float64
	for i, epoch := range spread.Epochs {
		for name, got := range epoch.Flows {
			if got.Optimal > 0 {
				allowed = max(allowed, math.Abs(float64(got.Allowed/got.Optimal)-1))
				delivered = max(delivered, math.Abs(float64(got.Delivered/exact.Epochs[i].Flows[name].Delivered)-1))
				roundTrip = max(roundTrip, math.Abs(float64(got.RoundTrip-exact.Epochs[i].Flows[name].RoundTrip)))
			}
		}
	}
	worst := fmt.Errorf("at worst, allowed rates are %.4f%% off, delivered ones %.2f%%, and round trips %.3f ms", 100*allowed, 100*delivered, 1000*roundTrip)
	if t.Log(worst); allowed <= 0.001 && delivered <= 0.03 && roundTrip <= 0.001 {
		return nil
	}
	return worst
}

func requireThreeNodes(t *testing.T, summary *result.Summary) {
	t.Helper()
	nodes := map[string]bool{}
	for _, m := range summary.Machines {
		if nodes[m.Node] = true; len(m.Switches) == 0 || m.ClockError >= 0.001 || m.MTU != 1450 || m.Lost != 0 {
			t.Errorf("%+v", m)
		}
	}
	if len(nodes) != 3 {
		t.Errorf("the machines are %+v", summary.Machines)
	}
}

func packetsCrossBetweenNodes(t *testing.T, u tenant) {
	// Pods on node N have addresses in 10.210.N.0/24, and the device node2 is that node's cable.
	tap := start(t, exec.Command(testenv.NeedProgram(t, "tshark"), "-n", "-i", "node2", "-f", "udp and greater 1000", "-c", "200", "-T", "fields", "-e", "ip.src", "-e", "ip.dst"))
	eventually(t, "tshark", func() bool { return strings.Contains(tap.stderr.String(), "Capture started") })
	summary := u.fairnet(u.on("run charny-4 --set duration=1s --json --out saved --pcap")...).summary(t)
	crossing := regexp.MustCompile(`(?m)^10\.210\.(\d)\.\d+\t10\.210\.(\d)\.\d+$`)
	crossed := func(addresses string) (count int) {
		for _, nodes := range crossing.FindAllStringSubmatch(addresses, -1) {
			if nodes[1] != nodes[2] {
				count++
			}
		}
		return count
	}
	if seen := tap.wait(t).ok(t); crossed(seen) != 200 {
		t.Errorf("on the cable of node2:\n%s", seen)
	}
	files, _ := filepath.Glob(filepath.Join(u.home, "saved/*/*.pcap"))
	merged := filepath.Join(u.home, "all.pcap")
	start(t, exec.Command("mergecap", append([]string{"-w", merged}, files...)...)).wait(t).ok(t)
	saved := start(t, exec.Command("tshark", "-n", "-r", merged, "-T", "fields", "-e", "ip.src", "-e", "ip.dst")).wait(t).ok(t)
	if len(files) != 8 || crossed(saved) == 0 || int64(strings.Count(saved, "\n")) < summary.Packets.Delivered {
		t.Errorf("%d captures have %d packets, of which %d cross; %d were delivered", len(files), strings.Count(saved, "\n"), crossed(saved), summary.Packets.Delivered)
	}
	u.must("report saved")
}

func aLabIsChangedAndScraped(t *testing.T, u tenant) {
	testenv.NeedProgram(t, "prometheus")
	u.fairnet(u.on("up --listen 0", writeScenario(t, emptyChain))...).ok(t)
	server := monitor(t, strings.TrimPrefix(u.page("chain"), "http://"))
	nodes := map[string]bool{}
	for _, pod := range u.objects("pods") {
		if nodes[pod.Spec.NodeName] = true; pod.Spec.Containers[0].Resources.Requests["cpu"] == "" {
			t.Errorf("%s asks for no CPU", pod.Metadata.Name)
		}
	}
	if len(nodes) != 3 {
		t.Errorf("the pods are on %v", nodes)
	}
	u.must("add chain long from=a to=c")
	u.must("add chain short path=b,c")
	u.must("set chain link b c capacity=5Mbit/s")
	u.requireRates("chain", map[string]units.Rate{"long": 2e6, "short": 2e6})
	u.fails("add chain pipe from=a to=c tunnel=true", 2, "--net netns")
	u.fails("exec chain a -- true", 2, "--net netns")
	u.must("set chain switch b state=killed")
	u.must("set chain switch b state=running")
	u.must("remove chain short")
	u.requireRates("chain", map[string]units.Rate{"long": 4e6})
	delivered := dashboardQueries(t)["Delivered rate"][0]
	eventually(t, "Prometheus to compute the rate", func() bool { return within(units.Rate(server.query(t, delivered)["long"]), 4e6, 0.03) })
	if table := u.must("status chain"); !regexp.MustCompile(`a>b +10\.210\.\d\.\d+:\d+ +machine \d: pod fairnet-\w+-\d on node\d`).MatchString(table) {
		t.Errorf("status does not say where a port runs:\n%s", table)
	}
	summary := outcome{stdout: u.must("down chain --json --out saved")}.summary(t)
	if len(summary.Epochs) != 7 || !summary.Complete || summary.Packets.Unaccounted != 0 {
		t.Errorf("%d epochs, complete %v, packets %+v", len(summary.Epochs), summary.Complete, summary.Packets)
	}
	u.requireEmpty(time.Now())
}

func aLabOutlastsItsFirstLease(t *testing.T, u tenant) {
	u.fairnet(u.beside("up --machines 1", writeScenario(t, emptyChain))...).ok(t)
	time.Sleep(45 * time.Second)
	u.must("add chain f from=a to=c")
	if summary := (outcome{stdout: u.must("down chain --json")}).summary(t); !summary.Complete {
		t.Error("the lab was cut short")
	}
	u.requireEmpty(time.Now())
}

// dropUDP loses a part of the datagrams on their way to the pods of node2, and nothing else.
func dropUDP(t *testing.T, part string) {
	testenv.NeedProgram(t, "iptables")
	rule := " FORWARD -p udp -d 10.210.2.0/24 -m statistic --mode random --probability " + part + " -j DROP"
	network(t, "iptables -A"+rule, "iptables -D"+rule)
}

func lossBetweenNodesFailsFidelity(t *testing.T, u tenant) {
	dropUDP(t, "0.02")
	got := u.fairnet(u.on("run charny-4 --set duration=2s --json --check")...)
	summary := got.summary(t)
	reasons, packets := fmt.Sprint(summary.Fidelity.Reasons), summary.Packets
	if got.status != 3 || summary.Fidelity.OK || !strings.Contains(reasons, "lost") || packets.Unaccounted != 0 || packets.Dropped.Loss != 0 || packets.Dropped.BetweenMachines == 0 {
		t.Errorf("exit status %d, packets %+v, and the reasons %s", got.status, packets, reasons)
	}
	t.Log(reasons)
}

func blockedUDPIsNamed(t *testing.T, u tenant) {
	dropUDP(t, "1")
	u.failsWithin(30*time.Second, u.on("run charny-4"), "UDP", "node2")
	u.requireEmpty(time.Now())
}

// failsWithin runs a command that has to fail in time, with status 1, and say some things.
func (u tenant) failsWithin(limit time.Duration, arguments []string, says ...string) {
	u.t.Helper()
	began := time.Now()
	got := u.fairnet(arguments...)
	requireFailure(u.t, got, says...)
	if took := time.Since(began); took > limit {
		u.t.Errorf("it took %v, and may take %v", took, limit)
	}
}

func requireFailure(t *testing.T, got outcome, says ...string) {
	t.Helper()
	_, complaint, _ := strings.Cut(got.stderr, "fairnet: ")
	for _, words := range says {
		if got.status != 1 || !strings.Contains(complaint, words) {
			t.Errorf("want exit status 1 and %q, but it is %d", words, got.status)
		}
	}
	t.Log(got.stderr)
}

func twoRunsLeaveEachOtherAlone(t *testing.T, u tenant) {
	// This one looks like a run's, but is somebody else's.
	kubectl(t, `{"apiVersion": "batch/v1", "kind": "Job",
		"metadata": {"name": "fairnet-bystander", "labels": {"app.kubernetes.io/name": "fairnet"}},
		"spec": {"parallelism": 0, "template": {"spec": {"restartPolicy": "Never", "containers": [{"name": "c", "image": "none"}]}}}}`,
		"--namespace", u.namespace, "create", "--validate=false", "-f", "-")
	short, long := u.start(u.beside("run charny-4 --json --set duration=2s")...), u.start(u.beside("run charny-4 --json --set duration=6s")...)
	for _, run := range []*job{short, long} {
		got := run.wait(t)
		got.ok(t)
		requireExpected(t, "charny-4", got.summary(t), 0.001, 0)
	}
	u.requireEmpty(time.Now(), "fairnet-bystander")
}

func anOwnSchemeRunsFromItsImage(t *testing.T, u tenant) {
	u.programs = filepath.Join(binDir, "own")
	scenario := writeScenario(t, ownScenario)
	got := u.fairnet(u.beside("run --json --set duration=2s --image", ownImage, scenario)...)
	got.ok(t)
	if flows := got.summary(t).Epochs[0].Flows; !within(flows["f"].Allowed, 4e6, 0.001) || flows["other"].Delivered == 0 || strings.Contains(got.stderr, "another build") {
		t.Errorf("%+v\n%s", flows, got.stderr)
	}
	u.failsWithin(time.Minute, u.beside("run", scenario), stockImage, "no schemes", `"mine"`)
}

func otherCommandsUseTheCluster(t *testing.T, u tenant) {
	script := filepath.Join(u.home, "copy.star")
	if err := os.WriteFile(script, []byte(textOf(t, "../topology/examples/charny.star")), 0o644); err != nil {
		t.Fatal(err)
	}
	table := u.fairnet(u.beside("compare charny-4 --set duration=1s --machines 2 --algorithms", "gmm,"+script)...).ok(t)
	if !strings.Contains(table, "kubernetes net") || !strings.Contains(table, "gmm") || !strings.Contains(table, "copy") {
		t.Errorf("the comparison:\n%s", table)
	}
	if trips := u.fairnet(u.beside("explain charny-4 s1")...).ok(t); !strings.Contains(trips, "kubernetes net") || !strings.Contains(trips, "d>e") {
		t.Errorf("the explanation:\n%s", trips)
	}
	u.requireEmpty(time.Now())
}

// measuring starts a long run, and returns when it has been in its second epoch for a while.
func (u tenant) measuring(more ...string) *job {
	u.t.Helper()
	port, scenario := sparePort(u.t), writeScenario(u.t, `
duration: 10min
defaults: {link: {capacity: 1Mbit/s, delay: 5ms, utilization: 0.8}}
links: [{between: [a, b]}, {between: [b, c]}]
flows: [{name: f, from: a, to: c}, {name: g, from: a, to: c, start: 2s}]`)
	run := u.start(u.beside("run --json --listen "+port, append(more, scenario)...)...)
	late := regexp.MustCompile(`(?m)^fairnet_scenario_time_seconds ([5-9]|\d\d)`)
	for deadline := time.Now().Add(time.Minute); !late.MatchString(fetch("http://127.0.0.1:" + port + "/metrics")); time.Sleep(200 * time.Millisecond) {
		if time.Now().After(deadline) {
			u.t.Fatalf("the run did not start\n%s", run.stderr.String())
		}
	}
	return run
}

// requireKept checks what a run of measuring has to show when it was cut short.
func requireKept(t *testing.T, summary *result.Summary) {
	t.Helper()
	if summary.Complete || len(summary.Epochs) != 2 {
		t.Fatalf("complete %v, with %d epochs", summary.Complete, len(summary.Epochs))
	}
	for i, want := range []units.Rate{800e3, 400e3} {
		if f := summary.Epochs[i].Flows["f"]; !within(f.Allowed, want, 0.001) || !within(f.Delivered, want, 0.1) {
			t.Errorf("epoch %d: allowed %v and delivered %v, want %v", i, f.Allowed, f.Delivered, want)
		}
	}
}

func aKilledRunRemovesItself(t *testing.T, allKilled func()) {
	kill := func(run *job) {
		_ = run.Process.Kill()
		run.wait(t)
	}
	told := func(run *job) *job {
		eventually(t, "the Job", func() bool { return strings.Contains(run.stderr.String(), "Starting") })
		return run
	}
	moments := map[string]func(*testing.T, tenant){
		"running": func(_ *testing.T, u tenant) { kill(u.measuring()) },
		"lab": func(t *testing.T, u tenant) {
			u.fairnet(u.beside("up", writeScenario(t, emptyChain))...).ok(t)
			_ = syscall.Kill(u.status("chain").PID, syscall.SIGKILL)
		},
		"before its pods": func(_ *testing.T, u tenant) { kill(told(u.start(u.beside("run charny-4")...))) },
	}
	for name, flags := range map[string]string{"starting": "", "pending": "--machine-cpu 999", "unpullable": "--image localhost/absent:1"} {
		moments[name] = func(t *testing.T, u tenant) {
			run := told(u.start(u.beside("run charny-4 --machines 1 --set duration=1min " + flags)...))
			eventually(t, "a pod", func() bool { return len(u.objects("pods")) > 0 || strings.Contains(run.stderr.String(), "fairnet: ") })
			kill(run)
		}
	}
	var killed atomic.Int64
	for name, killAt := range moments {
		moments[name] = func(t *testing.T, u tenant) {
			if killAt(t, u); int(killed.Add(1)) == len(moments) {
				allKilled()
			}
			u.requireEmpty(time.Now())
		}
	}
	together(t, moments)
}

func anInterruptedRunIsRemoved(t *testing.T, u tenant) {
	pending := u.start(u.on("run charny-4 --machine-cpu 999")...)
	eventually(t, "the Job", func() bool { return strings.Contains(pending.stderr.String(), "Starting") })
	_ = syscall.Kill(-pending.Process.Pid, syscall.SIGINT)
	requireFailure(t, pending.wait(t), "interrupted")
	run := u.measuring()
	_ = syscall.Kill(-run.Process.Pid, syscall.SIGINT)
	got := run.wait(t)
	got.ok(t)
	if requireKept(t, got.summary(t)); got.summary(t).Packets.Unaccounted != 0 {
		t.Errorf("packets: %+v", got.summary(t).Packets)
	}
	if jobs := u.objects("jobs"); len(jobs) > 0 {
		t.Errorf("left to their lease: %+v", jobs)
	}
	u.requireEmpty(time.Now())
}

func aDeletedPodEndsTheRun(t *testing.T, u tenant) {
	run := u.measuring("--out", "saved")
	pod := u.objects("pods")[1]
	kubectl(t, "", "--namespace", u.namespace, "delete", "pod", pod.Metadata.Name)
	got := run.wait(t)
	requireFailure(t, got, "machine 2", pod.Metadata.Name, pod.Spec.NodeName, "was deleted")
	requireKept(t, got.summary(t))
	u.must("report saved")
	u.requireEmpty(time.Now())
}

func aNodeThatIsCutOffEndsTheRun(t *testing.T, u tenant) {
	run := u.measuring()
	network(t, "ip link set node2 down", "ip link set node2 up")
	cut := time.Now()
	got := run.wait(t)
	if requireFailure(t, got, "lost machine", "node node2 may be cut off"); time.Since(cut) > 20*time.Second {
		t.Errorf("the run went on for %v", time.Since(cut))
	}
	requireKept(t, got.summary(t))
	u.requireEmpty(cut)
}

func errorsNameTheirCause(t *testing.T, _ tenant) {
	fails := func(limit time.Duration, flags string, says ...string) func(*testing.T, tenant) {
		return func(_ *testing.T, u tenant) {
			u.failsWithin(limit, u.beside("run charny-4 --machines 1 "+flags), says...)
			u.requireEmpty(time.Now())
		}
	}
	together(t, map[string]func(*testing.T, tenant){
		"out of reach": fails(20*time.Second, "--context absent", "the cluster is out of reach"),
		"no right":     fails(20*time.Second, "--context guest", "lack the right to create jobs"),
		"no namespace": fails(20*time.Second, "--namespace absent", `"absent" not found`),
		"unpullable":   fails(time.Minute, "--image localhost/absent:1", "cannot pull the image localhost/absent:1"),
		"no node":      fails(time.Minute, "--machine-cpu 999", "found no node in 20s", "999 cores", "Insufficient cpu"),
		"version":      fails(time.Minute, "--image "+otherImage, otherImage, `has fairnet "0.0.1-other"`),
		"not fairnet":  fails(time.Minute, "--image "+wrongImage, wrongImage, "must hold this version of fairnet"),
	})
}
