// Package metrics serves a snapshot to Prometheus, for one daemon or for a whole lab.
// docs/monitoring.md lists the series.
package metrics

import (
	"net/http"
	"strings"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"fairnet/result"
)

// Only the first MaxFlows flows and MaxPorts ports have series, and a port has at most
// MaxSchemeNumbers of its scheme's own. The first ones, not the busiest, so that series do not come and go.
const (
	MaxFlows         = 1000
	MaxPorts         = 2000
	MaxSchemeNumbers = 8
)

// concurrentScrapes bounds the work that scrapers can cause.
const concurrentScrapes = 8

// Handler serves metrics. It calls snapshot once a scrape, from any goroutine, and only reads what
// it gets. A nil snapshot, from something that is not ready, gives no series.
func Handler(snapshot func() *result.Snapshot, more ...prometheus.Collector) http.Handler {
	registry := prometheus.NewRegistry()
	registry.MustRegister(append(more, collector(snapshot))...)
	return promhttp.HandlerFor(registry, promhttp.HandlerOpts{
		ErrorHandling:       promhttp.ContinueOnError,
		MaxRequestsInFlight: concurrentScrapes,
	})
}

type collector func() *result.Snapshot

// Describe says nothing, because which series exist depends on the snapshot.
func (collector) Describe(chan<- *prometheus.Desc) {}

func (c collector) Collect(out chan<- prometheus.Metric) {
	snapshot := c()
	if snapshot == nil {
		return
	}
	collectLab(out, snapshot)
	if snapshot.Verdict != nil {
		collectTransfers(out, snapshot.Transfers)
	}
	for i := range snapshot.Machines {
		collectMachine(out, &snapshot.Machines[i])
	}
	for i := range min(len(snapshot.Ports), MaxPorts) {
		collectPort(out, &snapshot.Ports[i])
	}
	for i := range min(len(snapshot.Flows), MaxFlows) {
		collectFlow(out, &snapshot.Flows[i], snapshot.Verdict != nil)
	}
}

// family is the series that share a name.
type family struct {
	desc *prometheus.Desc
	kind prometheus.ValueType
}

func gauge(name, help string, labels ...string) family {
	return family{prometheus.NewDesc("fairnet_"+name, help, labels, nil), prometheus.GaugeValue}
}

func counter(name, help string, labels ...string) family {
	return family{prometheus.NewDesc("fairnet_"+name, help, labels, nil), prometheus.CounterValue}
}

func (f family) send(out chan<- prometheus.Metric, value float64, labels ...string) {
	for i, label := range labels {
		labels[i] = strings.ToValidUTF8(label, "\uFFFD")
	}
	out <- prometheus.MustNewConstMetric(f.desc, f.kind, value, labels...)
}

func truth(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}
