package daemon

import (
	"maps"
	"net"
	"net/http"
	"net/netip"
	"slices"
	"sync"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"fairnet/internal/core/config"
	"fairnet/internal/core/sample"
	"fairnet/internal/daemon/metrics"
	"fairnet/result"
	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

// gauges keeps the newest samples, for the daemon's own /metrics.
type gauges struct {
	mutex    sync.Mutex
	heading  result.Snapshot
	ports    []portGauge
	byID     map[int32]*portGauge
	bySocket map[netip.AddrPort]*portGauge
	flows    scheme.Table[flowGauge]
}

type portGauge struct {
	result.LivePort
	newest sample.Port
	socket sample.Socket
	// peakAt is when QueuePeak was reached.
	peakAt time.Time
}

type flowGauge struct {
	result.LiveFlow
	source sample.Source
}

// peakLasts is how long a queue's peak is shown.
const peakLasts = time.Second

func newGauges(daemon *config.Daemon) *gauges {
	g := &gauges{
		heading: result.Snapshot{Algorithm: daemon.Algorithm, Slowdown: daemon.Slowdown},
		ports:   make([]portGauge, len(daemon.Ports)), byID: map[int32]*portGauge{}, bySocket: map[netip.AddrPort]*portGauge{},
	}
	addresses := daemon.Addresses()
	for i, port := range daemon.Ports {
		g.ports[i].LivePort = result.LivePort{Name: port.Name(), From: port.From, To: port.To, Capacity: port.Link.Capacity}
		g.byID[port.ID], g.bySocket[addresses[i]] = &g.ports[i], &g.ports[i]
	}
	g.name(daemon.Hosts)
	return g
}

// name adds the flows that start or end at hosts, and drops those that are removed.
func (g *gauges) name(hosts []config.Host) {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	flow := func(id wire.FlowID, name string) *flowGauge {
		gauge, added := g.flows.Ensure(id)
		if added {
			gauge.LiveFlow = result.LiveFlow{Name: name, Active: true, NoSource: true, NoSink: true}
		}
		return gauge
	}
	for _, host := range hosts {
		for _, source := range host.Sources {
			if flow(source.ID, source.Name).NoSource = false; config.RemovedAt(source.Changes) > 0 {
				g.flows.Delete(source.ID)
			}
		}
		for _, sink := range host.Sinks {
			if flow(sink.ID, sink.Name).NoSink = false; sink.RemovedAt > 0 {
				g.flows.Delete(sink.ID)
			}
		}
	}
}

func (g *gauges) add(report *sample.Report) {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	now := time.Now()
	for _, s := range report.Ports {
		port := g.byID[s.ID]
		if port.newest, port.Capacity = s, s.Capacity; s.QueueMax >= port.QueuePeak || now.Sub(port.peakAt) > peakLasts {
			port.QueuePeak, port.peakAt = s.QueueMax, now
		}
	}
	for _, s := range report.Sockets {
		if port := g.bySocket[s.Address]; port != nil {
			port.socket = s
		}
	}
	for _, change := range report.Rates {
		if flow := g.flows.Get(change.Flow); flow != nil {
			flow.Allowed = change.Allowed
		}
	}
	for _, s := range report.Sources {
		if flow := g.flows.Get(s.Flow); flow != nil {
			flow.addSource(s)
		}
	}
	for _, s := range report.Sinks {
		if flow := g.flows.Get(s.Flow); flow != nil {
			flow.addSink(s)
		}
	}
}

func (f *flowGauge) addSink(s sample.Sink) {
	if f.DeliveredBytes = s.Delivered; s.Switch == "" {
		return
	}
	if f.Sinks == nil {
		f.Sinks = map[string]result.Sink{}
	}
	f.Sinks[s.Switch] = result.Sink{SinkOutcome: &result.SinkOutcome{DeliveredBytes: s.Delivered}}
	for _, sink := range f.Sinks {
		f.DeliveredBytes = min(f.DeliveredBytes, sink.DeliveredBytes)
	}
}

func (f *flowGauge) addSource(s sample.Source) {
	if answers := s.Answers - f.source.Answers; answers > 0 {
		f.RoundTrip = units.SecondsOf((s.RoundTrips - f.source.RoundTrips) / time.Duration(answers))
	}
	if now, before := s.Tunnel, f.source.Tunnel; now != (sample.Tunnel{}) {
		wait := (now.Waited - before.Waited) / time.Duration(max(now.Carried-before.Carried, 1))
		f.TunnelQueue = &result.TunnelQueue{Bytes: now.Queue, Max: now.QueueMax, Wait: units.SecondsOf(wait), Dropped: now.Dropped}
	}
	if s.TCP != (scheme.TCPState{}) || f.TCP != nil {
		f.TCP = &result.TCP{Window: s.TCP.Window, RoundTrip: units.SecondsOf(s.TCP.RoundTrip), Retransmitted: s.TCP.Retransmitted}
	}
	f.source = s
}

func (g *gauges) snapshot() *result.Snapshot {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	snapshot := g.heading
	for _, port := range g.ports {
		port.newest.Show(&port.socket, &port.LivePort)
		port.LateP99 = units.SecondsOf(port.socket.Late.Quantile(0.99))
		if time.Since(port.peakAt) > peakLasts {
			port.QueuePeak = port.Queue
		}
		snapshot.Ports = append(snapshot.Ports, port.LivePort)
	}
	snapshot.Flows = slices.Grow(snapshot.Flows, g.flows.Len())
	for _, flow := range g.flows.All() {
		live := flow.LiveFlow
		live.Sinks = maps.Clone(live.Sinks)
		snapshot.Flows = append(snapshot.Flows, live)
	}
	return &snapshot
}

func (g *gauges) serve(listener net.Listener, more ...prometheus.Collector) {
	// Most daemons are never scraped, and hundreds start in a run.
	handler := sync.OnceValue(func() http.Handler { return metrics.Handler(g.snapshot, more...) })
	routes := http.NewServeMux()
	routes.HandleFunc("GET /metrics", func(w http.ResponseWriter, r *http.Request) { handler().ServeHTTP(w, r) })
	server := http.Server{Handler: routes, ReadHeaderTimeout: 10 * time.Second}
	_ = server.Serve(listener) // Packets matter more than their metrics.
}
