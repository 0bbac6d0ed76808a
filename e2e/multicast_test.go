//go:build linux

package e2e

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"fairnet/internal/tools/testenv"
	"fairnet/result"
	"fairnet/units"
	"fairnet/wire"
)

// slowBranch has a sink on the way to another, and a distant one behind a slow link.
const slowBranch = `
algorithm: gafni
duration: 6s
flow_timeout: 400ms
control_interval: 10ms
defaults: {link: {capacity: 12.5Mbit/s, delay: 3ms, utilization: 0.8}}
links:
  - {between: [a, b]}
  - {between: [b, c]}
  - {between: [c, d]}
  - {between: [b, e], capacity: 2.5Mbit/s, delay: 20ms}
  - {between: [e, f]}
flows:
  - {name: tv, from: a, to: [c, d, f]}
  - {name: near, from: a, to: d}
events:
  - {at: 3s, link: [e, f], down: true}
`

func TestATreeGetsItsSlowBranchsShareUntilThatFails(t *testing.T) {
	scenario := writeScenario(t, slowBranch)
	// Under gafni a port's level falls as it fills, so near gets what the tree leaves less a larger headroom.
	for algorithm, near := range map[string]units.Rate{"gafni": 7e6, "gmm": 8e6} {
		t.Run(algorithm, func(t *testing.T) {
			if algorithm != "gafni" {
				testenv.NeedAll(t)
			}
			dir := t.TempDir()
			summary := runFaithfully(t, scenario, "--algorithm", algorithm, "--pcap", "--out", dir)
			for i, want := range []map[string]units.Rate{{"c": 2e6, "d": 2e6, "f": 2e6, "near": near}, {"c": 5e6, "d": 5e6, "f": 0, "near": 5e6}} {
				epoch := summary.Epochs[i]
				got := map[string]units.Rate{"near": epoch.Flows["near"].Delivered}
				for name, sink := range epoch.Flows["tv"].Sinks {
					got[name] = sink.Delivered
				}
				t.Logf("epoch %d: %v", i+1, got)
				for name, rate := range want {
					if !within(got[name], rate, 0.03) || epoch.Failed() {
						t.Errorf("epoch %d: %s received %v, want %v; %+v", i+1, name, got[name], rate, *epoch.Outcome)
					}
				}
				for name, port := range epoch.Ports {
					if port.State["recorded_peak_ratio"] > 1+1e-9 {
						t.Errorf("epoch %d: port %s gave out %g of its capacity", i+1, name, port.State["recorded_peak_ratio"])
					}
				}
			}
			if p := summary.Packets; p.Unaccounted != 0 || p.Rejected != 0 || p.Duplicated == 0 || p.Merged == 0 || p.Dropped.Total() != p.Dropped.Down {
				t.Errorf("packets: %+v", *p)
			}
			requireOneAnswerEach(t, dir, summary)
		})
	}
}

// requireOneAnswerEach reads the first link's captures.
func requireOneAnswerEach(t *testing.T, dir string, summary *result.Summary) {
	t.Helper()
	asked, answers := 0, map[wire.Sequence]int{}
	for _, h := range decodeCapture(t, filepath.Join(dir, "captures", "000-a-to-b.pcap")) {
		if h.Route.Tree && h.Ask {
			asked++
		}
	}
	for _, h := range decodeCapture(t, filepath.Join(dir, "captures", "001-b-to-a.pcap")) {
		if h.Route.Tree {
			answers[h.Sequence]++
		}
	}
	t.Logf("the source asked %d times, and %d of those were answered; %+v", asked, len(answers), *summary.Packets)
	for sequence, count := range answers {
		if count > 1 {
			t.Errorf("packet %d was answered %d times", sequence, count)
		}
	}
	if len(answers) > asked || len(answers) < asked*9/10 {
		t.Errorf("%d of %d packets were answered", len(answers), asked)
	}
}

func TestATreeIsAddedToALabAndOutlivesAJunction(t *testing.T) {
	testenv.NeedAll(t)
	u := currentUser(t)
	u.must("up --name tree --listen 127.0.0.1:0 --algorithm gmm", writeScenario(t, slowBranch[:strings.Index(slowBranch, "flows:")]))
	reaches := func(rate units.Rate, cutOff ...string) {
		t.Helper()
		eventually(t, fmt.Sprint("a tree at ", rate), func() bool {
			flow := u.status("tree").Flows[0]
			for name, sink := range flow.Sinks {
				if lost := slices.Contains(cutOff, name); sink.CutOff != lost || !lost && !within(sink.Delivered, rate, 0.1) {
					return false
				}
			}
			return len(flow.Sinks) == 3 && within(flow.Allowed, rate, 0.01)
		})
	}
	u.must("add tree tv from=b to=a,d,f")
	reaches(2e6)
	u.must("set tree switch e state=killed")
	u.must("set tree flow tv peak=6Mbit/s")
	reaches(6e6, "f")
	metrics := fetch(u.page("tree") + "/metrics")
	for _, want := range []string{`fairnet_flow_sink_cut_off{flow="tv",sink="f"} 1`, `fairnet_flow_sink_delivered_bytes_total{flow="tv",sink="d"}`} {
		if !strings.Contains(metrics, want) {
			t.Errorf("the metrics lack %s", want)
		}
	}
	u.must("set tree switch e state=running")
	reaches(2e6)
	u.must("remove tree tv")
	if packets := u.fairnet("down", "tree", "--json").summary(t).Packets; packets.Unaccounted != 0 || packets.Rejected != 0 {
		t.Errorf("packets: %+v", *packets)
	}
}

func TestLivePageDrawsATree(t *testing.T) {
	b, _, _ := watch(t, writeScenario(t, slowBranch), "--set", "events=[{at: 0s, link: [e, f], down: true}]")
	b.holds(`document.querySelectorAll("#map .tree .sink").length === 3 && document.querySelectorAll("#map .tree .cut-off").length === 1`)
	b.holds(`/to.f:.cut.off · to.c:.\d/.test(document.querySelector("#flows .sinks").textContent)`)
}

func TestWiresharkReadsATree(t *testing.T) {
	testenv.NeedProgram(t, "tshark")
	dir := t.TempDir()
	fairnet(t, "run", writeScenario(t, slowBranch), "--net", "virtual", "--set", "duration=4s", "--pcap", "--out", dir).ok(t)
	lines := dissect(t, filepath.Join(dir, "captures", "001-b-to-a.pcap"), "fairnet.checksum_ok", "fairnet.type", "fairnet.route.parent", "fairnet.route.sink", "fairnet.route.standing", "fairnet.extra_size")
	// The first answers, the wait for f, and then answers without it.
	for _, want := range []string{"1 3 0,1,2,1,4 0,1,1,0,1 0,0,0,0,0 13", "1 8 0,1,2,1,4 0,1,1,0,1 0,0,0,0,0 13", "1 3 0,1,2,1,4 0,1,1,0,1 0,0,0,3,3 13"} {
		if !slices.Contains(lines, want) {
			t.Errorf("tshark reads no %q, but %q", want, slices.Compact(slices.Sorted(slices.Values(lines))))
		}
	}
}
