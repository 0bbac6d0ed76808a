//go:build linux

package e2e

import (
	"fmt"
	"math"
	"math/rand/v2"
	"net"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"testing"
	"time"

	"github.com/gopacket/gopacket/pcapgo"

	"fairnet/internal/tools/testenv"
	"fairnet/result"
	"fairnet/units"
	"fairnet/wire"
)

// onBothNets runs a test on loopback and in namespaces.
func onBothNets(t *testing.T, test func(t *testing.T, u *user, net string)) {
	for _, net := range []string{"loopback", "netns"} {
		t.Run(net, func(t *testing.T) {
			needNamespaces(t)
			test(t, ordinaryUser(t), net)
		})
	}
}

func TestRatesSurviveLossAndOutage(t *testing.T) {
	testenv.NeedAll(t)
	onBothNets(t, func(t *testing.T, u *user, net string) {
		for _, example := range []string{"lossy", "outage"} {
			requireExpected(t, example, u.runFaithfully(example, "--net", net), 0.001, 0)
		}
	})
}

func TestRatesRecoverFromAnyState(t *testing.T) {
	testenv.NeedAll(t)
	scenario := writeScenario(t, `
duration: 7s
flow_timeout: 300ms
defaults: {link: {capacity: 8Mbit/s, delay: 3ms}}
links: [{between: [a, b]}, {between: [b, c]}, {between: [c, d], capacity: 5Mbit/s}]
flows: [{name: long, from: a, to: d}, {name: bc, from: b, to: c}, {name: cd, from: c, to: d, count: 2}]
events:
  - {at: 1s, switch: b, state: killed}
  - {at: 2.2s, switch: b, state: running}
  - {at: 3.2s, port: [c, d], scramble: true}
  - {at: 4.6s, switch: b, state: paused}
  - {at: 5.8s, switch: b, state: running}`)
	onBothNets(t, func(t *testing.T, u *user, net string) {
		summary := u.runFaithfully(scenario, "--net", net)
		for i, epoch := range summary.Epochs {
			for name, flow := range epoch.Flows {
				if !within(flow.Allowed, flow.Optimal, 0.001) {
					t.Errorf("epoch %d, flow %s: allowed %v, want %v", i, name, flow.Allowed, flow.Optimal)
				}
			}
		}
		if packets := summary.Packets; len(summary.Epochs) != 6 || packets.Unaccounted != 0 || packets.Dropped.Killed == 0 {
			t.Errorf("%d epochs, packets %+v", len(summary.Epochs), packets)
		}
	})
}

// The flow's first probe meets b at the instant of its return, and the next is 400 ms later.
func TestASwitchReturnsAtItsTimeHoweverLongItsProcessTakesToStart(t *testing.T) {
	summary := runFaithfully(t, writeScenario(t, `
duration: 1.5s
control_interval: 400ms
defaults: {link: {capacity: 2Mbit/s, delay: 20ms}}
links: [{between: [a, b]}, {between: [b, c]}]
flows: [{name: f, path: [b, c], start: 0.5s}]
events: [{at: 0.2s, switch: b, state: killed}, {at: 0.5s, switch: b, state: running}]`))
	if packets := summary.Packets; packets.Dropped.Killed != 0 || packets.Delivered == 0 || packets.Delivered != packets.Sent {
		t.Errorf("nothing was sent while b was dead, but the packets are %+v", packets)
	}
}

// A gmm source that hears an answer goes straight back to its minimum, so this shows even one answer
// that is dated too early.
func TestNothingLeavesASwitchBeforeItsPauseEnds(t *testing.T) {
	summary := runFaithfully(t, writeScenario(t, `
algorithm: gmm
duration: 1.5s
flow_timeout: 300ms
defaults: {link: {capacity: 20Mbit/s, delay: 3ms}}
links: [{between: [a, b]}, {between: [b, c]}]
flows: [{name: f, from: a, to: c, count: 10, min: 1Mbit/s}]
events: [{at: 0.4s, switch: b, state: paused}, {at: 1s, switch: b, state: running}]`))
	for name, flow := range summary.Epochs[1].Flows {
		if after := summary.Epochs[2].Flows[name].Allowed; flow.Allowed != 0 || !within(after, 1.9e6, 0.001) {
			t.Errorf("%s is allowed %v as the pause ends, and %v after it", name, flow.Allowed, after)
		}
	}
}

// arrivals is what a capture shows of one flow's forward packets, as parts of those that were sent.
type arrivals struct{ lost, run, overtaken, repeated, damaged float64 }

func readArrivals(t *testing.T, pattern string) (a arrivals) {
	t.Helper()
	paths, _ := filepath.Glob(pattern)
	if len(paths) != 1 {
		t.Fatalf("%s matches %v", pattern, paths)
	}
	file, err := os.Open(paths[0])
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	reader, err := pcapgo.NewReader(file)
	if err != nil {
		t.Fatal(err)
	}
	seen, newest := map[wire.Sequence]bool{}, wire.Sequence(0)
	for data, _, err := reader.ReadPacketData(); err == nil; data, _, err = reader.ReadPacketData() {
		const ipAndUDP = 28
		var header wire.Header
		switch {
		case header.Decode(data[ipAndUDP:]) != nil:
			a.damaged++
			continue
		case header.Type != wire.Forward:
			continue
		case seen[header.Sequence]:
			a.repeated++
		case header.Sequence < newest:
			a.overtaken++
		}
		seen[header.Sequence], newest = true, max(newest, header.Sequence)
	}
	runs := 0.0
	for sequence := wire.Sequence(1); sequence < newest; sequence++ {
		if !seen[sequence] {
			if a.lost++; seen[sequence+1] {
				runs++
			}
		}
	}
	sent := float64(newest)
	return arrivals{a.lost / sent, a.lost / max(runs, 1), a.overtaken / sent, a.repeated / sent, a.damaged / sent}
}

func TestFaultsAreWhatWasAskedFor(t *testing.T) {
	testenv.NeedAll(t)
	text := "duration: 3s\npacket_size: 300\ndefaults: {link: {capacity: 20Mbit/s, delay: 10ms}}\nlinks:\n"
	flows := "flows:\n"
	for _, link := range [][2]string{
		{"loss", "loss: 10%"}, {"bursts", "loss: {chance: 10%, run: 5}"}, {"reorder", "reorder: 5%"},
		{"duplicate", "duplicate: 5%"}, {"corrupt", "corrupt: 5%"}, {"jitter", "jitter: 10ms"}, {"far", "delay: 150ms"},
	} {
		text += fmt.Sprintf("  - {between: [%s, %[1]s2], %s}\n", link[0], link[1])
		flows += fmt.Sprintf("  - {name: %s, path: [%[1]s, %[1]s2]}\n", link[0])
	}
	u := currentUser(t)
	summary := u.runFaithfully(writeScenario(t, text+flows), "--processes", "core", "--pcap", "--out", "saved", "--force")
	captured := func(link string) arrivals { return readArrivals(t, u.home+"/saved/*/*-"+link+"-to-*.pcap") }
	measured := summary.Epochs[0].Flows
	// Each margin is about four standard deviations, for 23,000 packets.
	for _, c := range []struct {
		what              string
		got, want, margin float64
	}{
		{"independent loss", captured("loss").lost, 0.10, 0.008},
		{"its runs", captured("loss").run, 1 / 0.9, 0.04},
		{"loss in bursts", captured("bursts").lost, 0.10, 0.023},
		{"their length", captured("bursts").run, 5, 0.85},
		{"reordering", captured("reorder").overtaken, 0.05, 0.006},
		{"loss under reordering", captured("reorder").lost, 0, 0},
		{"duplication", captured("duplicate").repeated, 0.05, 0.006},
		{"corruption", captured("corrupt").damaged, 0.05, 0.006},
		{"reordering under jitter", captured("jitter").overtaken, 0, 0},
		{"a round trip with jitter", float64(measured["jitter"].RoundTrip), 0.035, 0.005},
		{"a round trip of 300ms", float64(measured["far"].RoundTrip), 0.300, 0.003},
		{"the rate of the far link", float64(measured["far"].Delivered), 19e6, 0.01 * 19e6},
	} {
		if math.Abs(c.got-c.want) > c.margin {
			t.Errorf("%s: measured %.4f, want %.4f", c.what, c.got, c.want)
		}
	}
	if p := summary.Packets; p.Unaccounted != 0 || p.Rejected != p.Dropped.Corrupt || min(p.Dropped.Loss, p.Dropped.Corrupt, p.Duplicated) == 0 {
		t.Errorf("packets %+v", p)
	}
}

func residentKiB(t *testing.T, process int) int {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", process))
	match := regexp.MustCompile(`VmRSS:\s+(\d+)`).FindSubmatch(status)
	if match == nil {
		t.Fatalf("process %d has gone", process)
	}
	size, _ := strconv.Atoi(string(match[1]))
	return size
}

// sendGarbage sends random datagrams and truncated headers in turn, 20,000 a second.
func sendGarbage(t *testing.T, address string, count int) {
	conn, err := net.Dial("udp", address)
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	header := wire.Header{Type: wire.Forward, Route: wire.NewRoute([]wire.Label{0})}
	sound, noise := make([]byte, header.Size()), make([]byte, 1400)
	header.Encode(sound)
	source := rand.NewChaCha8([32]byte{})
	random, began := rand.New(source), time.Now()
	for i := range count {
		datagram := sound[:random.IntN(len(sound))]
		if i%2 == 0 {
			datagram = noise[:random.IntN(len(noise))]
			_, _ = source.Read(datagram)
		}
		if _, err := conn.Write(datagram); err != nil {
			t.Fatal(err)
		}
		time.Sleep(time.Until(began.Add(time.Duration(i) * 50 * time.Microsecond)))
	}
}

func TestGarbageIsCountedAndDropped(t *testing.T) {
	testenv.NeedAll(t)
	const garbage = 100_000
	u := currentUser(t)
	scenario := writeScenario(t, "algorithm: gmm\nlinks: [{between: [a, b], capacity: 20Mbit/s}]\nflows: [{name: f, path: [a, b], count: 2}]")
	summary := faithful(t, func() *result.Summary {
		u.must("up --name lab", scenario)
		u.must("wait lab")
		port := u.status("lab").Processes[0]
		before := residentKiB(t, port.PID)
		sendGarbage(t, port.Nodes[0].Address, garbage)
		if after := residentKiB(t, port.PID); after > before+5<<10 {
			t.Errorf("the port grew from %d to %d KiB", before, after)
		}
		return outcome{stdout: u.must("down lab --json")}.summary(t)
	})
	epoch := summary.Epochs[0]
	for name, flow := range epoch.Flows {
		const share units.Rate = 9.5e6
		if !within(flow.Allowed, share, 0.001) || !within(flow.Delivered, share, 0.01) || !*epoch.Converged || *epoch.Settle > 1 {
			t.Errorf("%s: allowed %v, delivered %v, %+v", name, flow.Allowed, flow.Delivered, epoch.Outcome)
		}
	}
	if p := summary.Packets; p.Rejected != garbage || p.Unaccounted != 0 {
		t.Errorf("packets %+v", p)
	}
}
