// Package grafana is the source of deploy/grafana/dashboards/fairnet.json. No binary imports it: its
// test writes the file, and fails when the two differ.
package grafana

//go:generate go test . -update

import (
	"encoding/json"

	"github.com/grafana/grafana-foundation-sdk/go/dashboard"
)

// perSecond is a counter's rate in scenario time.
func perSecond(counter string) string {
	return "rate(" + counter + "[$__rate_interval]) * on (instance) group_left () fairnet_slowdown"
}

// completed is the rate of a part of the histogram of completion times. The slowdown cancels in their ratios.
func completed(part string) string {
	return "rate(fairnet_transfer_completion_seconds_" + part + "[$__rate_interval])"
}

// bits turns bytes a second into the unit that scenarios use.
func bits(bytesPerSecond string) string { return "8 * " + bytesPerSecond }

// Dashboard is the dashboard's JSON. It has no variables, so that no name of a flow or a port is
// ever spliced into a query; a click on a legend picks one out.
func Dashboard() ([]byte, error) {
	fair := query{bits("fairnet_flow_optimal_bytes_per_second"), "{{flow}}" + referenceSuffix}
	expected := query{bits("fairnet_flow_expected_bytes_per_second"), "{{flow}}" + referenceSuffix}
	//nolint:staticcheck // Its successor needs a Grafana newer than most that are installed.
	built, err := dashboard.NewDashboardBuilder("fairnet").
		Uid("fairnet").Tags([]string{"fairnet"}).
		Description("Rates, queues and drops of a fairnet lab. All figures are in scenario time.").
		Refresh("1s").Time("now-2m", "now").Tooltip(dashboard.DashboardCursorSyncCrosshair).
		Timepicker(dashboard.NewTimePickerBuilder().RefreshIntervals([]string{"1s", "5s", "30s"})).
		WithPanel(yesOrNo("Shares", "fairnet_fair", "fair", "not fair")).
		WithPanel(yesOrNo("Rates", "fairnet_converged", "settled", "not settled")).
		WithPanel(yesOrNo("Machine", "fairnet_fidelity_ok", "keeps up", "not keeping up")).
		WithPanel(number("Fairness", "fairnet_fairness_ratio").Decimals(3)).
		WithPanel(number("Worst share", "fairnet_worst_share_ratio").Decimals(2)).
		WithPanel(number("Active flows", "sum by (instance) (fairnet_flow_active)")).
		WithPanel(number("Slowdown", "fairnet_slowdown")).
		WithPanel(number("Flows and ports not shown", "fairnet_flows_omitted + fairnet_ports_omitted")).
		WithRow(dashboard.NewRowBuilder("Flows")).
		WithPanel(graph("Allowed rate", "bps", query{bits("fairnet_flow_allowed_bytes_per_second"), "{{flow}}"}, fair)).
		WithPanel(graph("Delivered rate", "bps", query{bits(perSecond("fairnet_flow_delivered_bytes_total")), "{{flow}}"}, expected)).
		WithPanel(graph("Round trip", "s", query{"fairnet_flow_round_trip_seconds", "{{flow}}"})).
		WithPanel(graph("Fairness over time", "none", query{"fairnet_fairness_ratio", "Jain's index"}, query{"fairnet_worst_share_ratio", "worst share"})).
		WithPanel(graph("Wait at a tunnel's source", "s", query{"fairnet_flow_queue_wait_seconds", "{{flow}}"}).NoValue("no tunnels")).
		WithPanel(graph("Drops at a tunnel's source", "pps", query{perSecond("fairnet_flow_dropped_packets_total"), "{{flow}}"}).NoValue("no tunnels")).
		WithPanel(graph("TCP's window", "decbytes", query{"fairnet_flow_tcp_window_bytes", "{{flow}}"}).NoValue("no TCP")).
		WithPanel(graph("TCP's retransmissions", "pps", query{perSecond("fairnet_flow_tcp_retransmitted_packets_total"), "{{flow}}"}).NoValue("no TCP")).
		WithPanel(graph("Delivered at a tree's sinks", "bps",
			query{bits(perSecond("fairnet_flow_sink_delivered_bytes_total")), "{{flow}} to {{sink}}"},
			query{fair.expression + " and on (instance, flow) fairnet_flow_sink_cut_off", fair.legend}).NoValue("no trees")).
		WithPanel(graph("A tree's sinks that are cut off", "none", query{"fairnet_flow_sink_cut_off", "{{flow}} to {{sink}}"}).NoValue("no trees")).
		WithRow(dashboard.NewRowBuilder("Transfers")).
		WithPanel(graph("Completion time", "s",
			query{completed("sum") + " / (" + completed("count") + " > 0)", "{{workload}}"},
			query{"histogram_quantile(0.99, " + completed("bucket") + ")", "{{workload}} (99th percentile)"}).NoValue("no transfers")).
		WithPanel(graph("Transfers in progress", "none", query{"fairnet_transfers_in_progress", "{{workload}}"}).NoValue("no transfers")).
		WithRow(dashboard.NewRowBuilder("Ports")).
		WithPanel(graph("Load", "percentunit",
			query{perSecond("fairnet_port_sent_bytes_total") + " / (fairnet_port_capacity_bytes_per_second > 0)", "{{port}}"})).
		WithPanel(graph("Load from outside the scheme", "percentunit",
			query{perSecond("fairnet_port_sent_outside_bytes_total") + " / (fairnet_port_capacity_bytes_per_second > 0)", "{{port}}"})).
		WithPanel(graph("Queue", "decbytes", query{"fairnet_port_queue_bytes", "{{port}}"}, query{"fairnet_port_queue_peak_bytes", "{{port}} (peak)"})).
		WithPanel(graph("Advertised rate", "bps", query{bits("fairnet_port_advertised_bytes_per_second"), "{{port}}"})).
		WithPanel(graph("Flows known and marked", "none",
			query{"fairnet_port_flows_known", "{{port}}"}, query{"fairnet_port_flows_marked", "{{port}} (marked)"})).
		WithPanel(graph("Drops", "pps", query{perSecond("fairnet_port_dropped_packets_total") + " > 0", "{{port}}: {{reason}}"}).NoValue("no drops")).
		WithPanel(graph("ECN marks", "pps", query{perSecond("fairnet_port_ecn_marked_packets_total"), "{{port}}"})).
		WithPanel(graph("Lateness, 99th percentile", "s", query{"fairnet_port_lateness_seconds", "{{port}}"})).
		WithRow(dashboard.NewRowBuilder("The scheme's own state")).
		WithPanel(graph("Scheme rates", "bps", query{bits("fairnet_port_scheme_bytes_per_second"), "{{port}}: {{name}}"}).NoValue("none in this scheme")).
		WithPanel(graph("Scheme numbers", "none", query{"fairnet_port_scheme_value", "{{port}}: {{name}}"}).NoValue("none in this scheme")).
		Build()
	if err != nil {
		return nil, err
	}
	text, err := json.MarshalIndent(built, "", "  ")
	return append(text, '\n'), err
}
