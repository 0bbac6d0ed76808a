package metrics

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/prometheus/client_golang/prometheus/testutil/promlint"

	"fairnet/internal/view/viewtest"
	"fairnet/result"
)

func scrape(t *testing.T, s *result.Snapshot) string {
	t.Helper()
	response := httptest.NewRecorder()
	Handler(func() *result.Snapshot { return s }).ServeHTTP(response, httptest.NewRequest(http.MethodGet, "/metrics", nil))
	if response.Code != http.StatusOK {
		t.Fatalf("status %d: %s", response.Code, response.Body)
	}
	return response.Body.String()
}

func TestNamesFollowTheConventions(t *testing.T) {
	problems, err := promlint.New(strings.NewReader(scrape(t, viewtest.Snapshot(viewtest.Awkward)))).Lint()
	if err != nil || len(problems) > 0 {
		t.Errorf("error %v, problems %v", err, problems)
	}
}

func expect(t *testing.T, text string, present bool, lines ...string) {
	t.Helper()
	for _, line := range lines {
		if strings.Contains(text, "\n"+line) != present {
			t.Errorf("present should be %v: %s", present, line)
		}
	}
}

func TestLabIsInBaseUnits(t *testing.T) {
	expect(t, scrape(t, viewtest.Snapshot([]string{"x", "y"})), true,
		`fairnet_port_capacity_bytes_per_second{port="a>b"} 1e+06`,
		`fairnet_port_dropped_packets_total{port="a>b",reason="loss"} 3`,
		`fairnet_port_scheme_bytes_per_second{name="spare",port="a>b"} 100`,
		`fairnet_port_scheme_value{name="gain",port="a>b"} 0.5`,
		`fairnet_flow_optimal_bytes_per_second{flow="y"} 500000`,
		"fairnet_slowdown 2", "fairnet_converged 1", "fairnet_fidelity_ok 1", "fairnet_epoch_age_seconds 0.5")
}

func TestDaemonReportsOnlyWhatItKnows(t *testing.T) {
	s := viewtest.Snapshot([]string{"sent", "received"})
	s.Verdict, s.Flows[0].NoSink, s.Flows[1].NoSource = nil, true, true
	text := scrape(t, s)
	expect(t, text, true, `fairnet_flow_allowed_bytes_per_second{flow="sent"}`, `fairnet_flow_delivered_bytes_total{flow="received"}`)
	expect(t, text, false, `fairnet_flow_allowed_bytes_per_second{flow="received"}`, `fairnet_flow_delivered_bytes_total{flow="sent"}`,
		"fairnet_flow_optimal", "fairnet_converged", "fairnet_fidelity_ok")
}

func TestAwkwardNamesStayLabels(t *testing.T) {
	expect(t, scrape(t, viewtest.Snapshot(append([]string{"bad\xff"}, viewtest.Awkward...))), true,
		`fairnet_flow_active{flow="a\"b"} 1`, `fairnet_flow_active{flow="<script>alert(1)</script>"} 1`, "fairnet_flow_active{flow=\"bad\uFFFD\"} 1")
}

func TestSeriesAreCapped(t *testing.T) {
	text := scrape(t, viewtest.Snapshot(viewtest.Names(MaxFlows+25)))
	expect(t, text, true, "fairnet_flows_omitted 25")
	if got := strings.Count(text, "\nfairnet_flow_active{"); got != MaxFlows {
		t.Errorf("%d flows have series, want %d", got, MaxFlows)
	}
}

func TestNothingBeforeTheStart(t *testing.T) {
	if text := scrape(t, nil); text != "" {
		t.Errorf("got %q", text)
	}
}

func TestTransfersHaveAHistogramAndACap(t *testing.T) {
	s := viewtest.Snapshot([]string{"x"})
	s.Transfers = viewtest.LiveTransfers(append([]string{"web", "bad\xff"}, viewtest.Names(MaxWorkloads)...))
	text := scrape(t, s)
	expect(t, text, true, `fairnet_transfers_started_total{workload="web"} 5`, `fairnet_transfers_in_progress{workload="web"} 2`,
		`fairnet_transfer_completion_seconds_bucket{workload="web",le="0.02"} 0`, `fairnet_transfer_completion_seconds_bucket{workload="web",le="0.05"} 3`,
		`fairnet_transfer_completion_seconds_sum{workload="web"} 0.12`, `fairnet_transfer_completion_seconds_count{workload="web"} 3`, "fairnet_workloads_omitted 2")
	if got := strings.Count(text, "\nfairnet_transfers_in_progress{"); got != MaxWorkloads {
		t.Errorf("%d workloads have series, want %d", got, MaxWorkloads)
	}
	if problems, err := promlint.New(strings.NewReader(text)).Lint(); err != nil || len(problems) > 0 {
		t.Errorf("error %v, problems %v", err, problems)
	}
}

func TestEachMachineHasItsSeries(t *testing.T) {
	s := viewtest.Snapshot([]string{"x"})
	expect(t, scrape(t, s), false, "fairnet_machine_")
	s.Machines = []result.Machine{{Name: "machine 1", Node: "n1"}, {Name: "machine 2", Node: "n2", ClockError: 0.25, Received: 9, Lost: 3, ControlBytes: 700}}
	text := scrape(t, s)
	expect(t, text, true, `fairnet_machine_info{machine="machine 1",node="n1"} 1`, `fairnet_machine_clock_error_seconds{machine="machine 2"} 0.25`,
		`fairnet_machine_received_packets_total{machine="machine 2"} 9`, `fairnet_machine_lost_packets{machine="machine 2"} 3`,
		`fairnet_machine_control_bytes_total{machine="machine 2"} 700`)
	if problems, err := promlint.New(strings.NewReader(text)).Lint(); err != nil || len(problems) > 0 {
		t.Errorf("error %v, problems %v", err, problems)
	}
}
