package metrics

import (
	"maps"
	"slices"
	"strings"

	"github.com/prometheus/client_golang/prometheus"

	"fairnet/result"
	"fairnet/units"
)

var (
	portUp         = gauge("port_up", "0 while the port is down.", "port")
	portCapacity   = gauge("port_capacity_bytes_per_second", "The port's capacity.", "port")
	portSent       = counter("port_sent_bytes_total", "UDP payload that the port has sent.", "port")
	portOutside    = counter("port_sent_outside_bytes_total", "The part of what the port has sent that came from outside the scheme.", "port")
	portECNMarks   = counter("port_ecn_marked_packets_total", "Packets that the queue discipline marked instead of dropping them.", "port")
	portNotices    = counter("port_notices_total", "Notices that the port has sent straight back to sources.", "port")
	portDiscipline = gauge("port_discipline_info", "1, with the name of the port's queue discipline.", "port", "discipline")
	portQueue      = gauge("port_queue_bytes", "The queue now.", "port")
	portQueuePeak  = gauge("port_queue_peak_bytes", "The longest queue in about the last second.", "port")
	portAdvertised = gauge("port_advertised_bytes_per_second", "The rate that the port offers a flow.", "port")
	portKnown      = gauge("port_flows_known", "Flows in the port's table.", "port")
	portMarked     = gauge("port_flows_marked", "Flows that the scheme has marked in the port's table.", "port")
	portDropped    = counter("port_dropped_packets_total", "Packets dropped at the port.", "port", "reason")
	portRejected   = counter("port_rejected_datagrams_total", "Datagrams that did not decode.", "port")
	portLateness   = gauge("port_lateness_seconds", "99th percentile of how late packets left, in about the last second.", "port")
	schemeRate     = gauge("port_scheme_bytes_per_second", "A rate that the scheme keeps at the port.", "port", "name")
	schemeNumber   = gauge("port_scheme_value", "Any other number that the scheme keeps at the port.", "port", "name")
)

func collectPort(out chan<- prometheus.Metric, p *result.LivePort) {
	portUp.send(out, truth(!p.Down), p.Name)
	portCapacity.send(out, bytesPerSecond(p.Capacity), p.Name)
	portSent.send(out, float64(p.Sent), p.Name)
	portOutside.send(out, float64(p.SentOutside), p.Name)
	portECNMarks.send(out, float64(p.ECNMarks), p.Name)
	portNotices.send(out, float64(p.Notices), p.Name)
	portDiscipline.send(out, 1, p.Name, p.Discipline)
	portQueue.send(out, float64(p.Queue), p.Name)
	portQueuePeak.send(out, float64(p.QueuePeak), p.Name)
	portAdvertised.send(out, bytesPerSecond(p.Advertised), p.Name)
	portKnown.send(out, float64(p.Known), p.Name)
	portMarked.send(out, float64(p.Marked), p.Name)
	portRejected.send(out, float64(p.Rejected), p.Name)
	portLateness.send(out, float64(p.LateP99), p.Name)
	for reason, count := range p.Dropped.All() {
		portDropped.send(out, float64(count), p.Name, reason)
	}
	names := slices.Sorted(maps.Keys(p.State))
	for _, name := range names[:min(len(names), MaxSchemeNumbers)] {
		if stem, isRate := strings.CutSuffix(name, "_bps"); isRate {
			schemeRate.send(out, bytesPerSecond(units.Rate(p.State[name])), p.Name, stem)
		} else {
			schemeNumber.send(out, p.State[name], p.Name, name)
		}
	}
}

func bytesPerSecond(rate units.Rate) float64 { return float64(rate) / 8 }
