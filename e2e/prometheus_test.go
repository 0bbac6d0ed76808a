//go:build linux

package e2e

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net"
	"net/url"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"fairnet/internal/run/namespaces"
	"fairnet/internal/tools/testenv"
	"fairnet/result"
	"fairnet/units"
)

func promtool(t *testing.T, input string, arguments ...string) {
	t.Helper()
	command := exec.Command(testenv.NeedProgram(t, "promtool"), arguments...)
	command.Stdin = strings.NewReader(input)
	start(t, command).wait(t).ok(t)
}

func TestPromtoolAcceptsTheConfigAndTheRules(t *testing.T) {
	promtool(t, "", "check", "config", "../deploy/prometheus/prometheus.yml")
	promtool(t, "", "test", "rules", "../deploy/prometheus/alerts_test.yml")
}

// prometheus is the address of a server's API.
type prometheus string

func sparePort(t *testing.T) string {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	return strconv.Itoa(listener.Addr().(*net.TCPAddr).Port)
}

// monitor starts Prometheus as users do, and checks that it ends with the script.
func monitor(t *testing.T, target string) prometheus {
	t.Helper()
	port := sparePort(t)
	command := exec.Command("../scripts/monitor", "--installed", target)
	command.Env = append(os.Environ(), "FAIRNET_PROMETHEUS_PORT="+port, "FAIRNET_GRAFANA_PORT="+sparePort(t))
	script, server := start(t, command), "http://127.0.0.1:"+port
	t.Cleanup(func() {
		_ = script.Process.Signal(syscall.SIGTERM) // If it has ended, its status says why.
		if script.wait(t).ok(t); fetch(server+"/-/ready") != "" {
			t.Error("Prometheus outlived scripts/monitor")
		}
	})
	eventually(t, "Prometheus", func() bool { return strings.Contains(fetch(server+"/-/ready"), "Ready") })
	return prometheus(server + "/api/v1/")
}

// query evaluates an expression as Grafana would, and gives the value for each flow, or for "".
func (p prometheus) query(t *testing.T, expression string) map[string]float64 {
	t.Helper()
	var answer struct {
		Status, Error string
		Data          struct {
			Result []struct {
				Metric struct{ Flow string }
				Value  [2]json.Number
			}
		}
	}
	body := fetch(string(p) + "query?query=" + url.QueryEscape(strings.ReplaceAll(expression, "$__rate_interval", "4s")))
	if err := json.Unmarshal([]byte(body), &answer); err != nil || answer.Status != "success" {
		t.Fatalf("%s: %v\n%s", expression, err, body)
	}
	values := map[string]float64{}
	for _, series := range answer.Data.Result {
		values[series.Metric.Flow], _ = series.Value[1].Float64()
	}
	return values
}

// dashboardQueries gives the queries of each panel, by its title.
func dashboardQueries(t *testing.T) map[string][]string {
	t.Helper()
	var dashboard struct {
		Panels []struct {
			Title   string
			Targets []struct{ Expr string }
		}
	}
	if err := json.Unmarshal([]byte(textOf(t, "../deploy/grafana/dashboards/fairnet.json")), &dashboard); err != nil {
		t.Fatal(err)
	}
	queries := map[string][]string{}
	for _, panel := range dashboard.Panels {
		for _, target := range panel.Targets {
			queries[panel.Title] = append(queries[panel.Title], target.Expr)
		}
	}
	return queries
}

func (p prometheus) requireQuietRules(t *testing.T) {
	t.Helper()
	var answer struct {
		Data struct {
			Groups []struct {
				Rules []struct{ Name, Health, State, LastError string }
			}
		}
	}
	if err := json.Unmarshal([]byte(fetch(string(p)+"rules")), &answer); err != nil || len(answer.Data.Groups) != 1 {
		t.Fatalf("rules: %+v, %v", answer, err)
	}
	rules := answer.Data.Groups[0].Rules
	if want := strings.Count(textOf(t, "../deploy/prometheus/alerts.yml"), "- alert:"); len(rules) != want {
		t.Errorf("%d rules are loaded, of %d", len(rules), want)
	}
	for _, rule := range rules {
		// Whether the machine keeps up is not ours to say.
		if rule.Health != "ok" || rule.State == "firing" && rule.Name != "FairnetFidelityLost" {
			t.Errorf("%+v", rule)
		}
	}
}

// The lab is slowed, so rates match only if the dashboard corrects for that. It has some loss, a tunnel, a TCP
// flow and a scheme with numbers of its own, so that every panel has something to show.
func TestPrometheusWatchesANamespaceLab(t *testing.T) {
	testenv.NeedAll(t)
	testenv.NeedProgram(t, "prometheus")
	testenv.Need(t, namespaces.CheckTunnels() == nil, "/dev/net/tun")
	const idleTunnel = "  - {name: tunnel, path: [a, ../b], tunnel: true, peak: 1Mbit/s}\n"
	const tcpFlow = "  - {name: tcp, path: [../b, a], algorithm: reno, peak: 200kbit/s}\n"
	queries := dashboardQueries(t)
	var computed map[string]float64
	summary := faithful(t, func() *result.Summary {
		run, address, _ := listen(t, writeScenario(t, awkwardScenario+idleTunnel+tcpFlow), "--net", "netns", "--slowdown", "2", "--algorithm", "erica",
			"--set", "duration=5min", "--set", "links.0.loss=1%", "--set", "links.0.capacity=40Mbit/s")
		server := monitor(t, address)
		eventually(t, "six scrapes", func() bool { return server.query(t, "count_over_time(fairnet_slowdown[1m])")[""] >= 6 })
		promtool(t, fetch(fmt.Sprintf("http://%s/metrics", address)), "check", "metrics")
		for title, expressions := range queries {
			for _, expression := range expressions {
				if !isOfTransfers(expression) && !isOfTrees(expression) && len(server.query(t, expression)) == 0 {
					t.Errorf("panel %q has no data: %s", title, expression)
				}
			}
		}
		server.requireQuietRules(t)
		computed = server.query(t, queries["Delivered rate"][0])
		if err := run.Process.Signal(os.Interrupt); err != nil {
			t.Fatal(err)
		}
		return run.wait(t).summary(t)
	})
	for _, name := range awkwardNames {
		flow, active := summary.Epochs[0].Flows[name]
		if !active || flow.Delivered == 0 || !within(units.Rate(computed[name]), flow.Delivered, 0.03) {
			t.Fatalf("%s: Prometheus computes %v, and the summary has %+v", name, units.Rate(computed[name]), flow.FlowOutcome)
		}
		t.Logf("%s: Prometheus %v, summary %v", name, units.Rate(computed[name]), flow.Delivered)
	}
}

func isOfTransfers(expression string) bool { return strings.Contains(expression, "fairnet_transfer") }

// Transfers have a lab of their own, since with them the panels of verdicts have nothing to show.
func TestPrometheusWatchesTransfers(t *testing.T) {
	testenv.NeedAll(t)
	testenv.NeedProgram(t, "prometheus")
	run, address, _ := listen(t, writeScenario(t, `
duration: 5min
links: [{between: [a, b], capacity: 10Mbit/s, delay: 20ms}]
workloads: [{name: 'a"b', from: a, to: b, arrivals: 40/s, size: 3kB}]
`), "--slowdown", "2")
	server := monitor(t, address)
	eventually(t, "four scrapes", func() bool { return server.query(t, "count_over_time(fairnet_transfers_started_total[1m])")[""] >= 4 })
	promtool(t, fetch(fmt.Sprintf("http://%s/metrics", address)), "check", "metrics")
	queries := dashboardQueries(t)
	for title, expressions := range queries {
		for _, expression := range expressions {
			if isOfTransfers(expression) && len(server.query(t, expression)) == 0 {
				t.Errorf("panel %q has no data: %s", title, expression)
			}
		}
	}
	server.requireQuietRules(t)
	computed := server.query(t, queries["Completion time"][0])[""]
	if err := run.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	// The two cover different times, and a slowdown that was wrongly applied would double one.
	if mean := run.wait(t).summary(t).AllTransfers.Mean; mean == nil || !within(units.Rate(computed), units.Rate(*mean), 0.4) {
		t.Errorf("Prometheus computes a mean of %vs, and the summary has %v", computed, *cmp.Or(mean, new(units.Seconds)))
	}
}

func isOfTrees(expression string) bool { return strings.Contains(expression, "fairnet_flow_sink_") }

// Trees have a lab of their own, since few schemes take them.
func TestPrometheusWatchesATreesSinks(t *testing.T) {
	testenv.NeedAll(t)
	testenv.NeedProgram(t, "prometheus")
	run, address, _ := listen(t, writeScenario(t, `
algorithm: gmm
duration: 5min
links: [{between: [a, b], capacity: 4Mbit/s}, {between: [a, c], capacity: 1Mbit/s, down: true}]
flows: [{name: tv, from: a, to: [b, c]}, {name: other, from: a, to: b}]
`), "--slowdown", "2")
	server := monitor(t, address)
	eventually(t, "six scrapes", func() bool { return server.query(t, "count_over_time(fairnet_slowdown[1m])")[""] >= 6 })
	queries := dashboardQueries(t)
	rates, cutOff := queries["Delivered at a tree's sinks"], queries["A tree's sinks that are cut off"][0]
	at := func(expression, sink string) map[string]float64 {
		return server.query(t, fmt.Sprintf("(%s) and on (sink) fairnet_flow_sink_cut_off{sink=%q}", expression, sink))
	}
	if got := server.query(t, rates[1]); len(got) != 1 || !within(units.Rate(got["tv"]), 1.9e6, 1e-9) {
		t.Errorf("the fair rates of trees are %v", got)
	}
	// The band is wide enough for a busy machine, and still shows a slowdown that was not corrected for.
	if b, c := at(rates[0], "b"), at(rates[0], "c"); !within(units.Rate(b["tv"]), 1.9e6, 0.3) || len(c) != 1 || c["tv"] != 0 {
		t.Errorf("b receives %v, and c %v", b, c)
	}
	if b, c := at(cutOff, "b"), at(cutOff, "c"); len(b) != 1 || b["tv"] != 0 || c["tv"] != 1 {
		t.Errorf("cut off: b %v, and c %v", b, c)
	}
	if err := run.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	run.wait(t)
}
