package judge

import (
	"math"
	"net/netip"
	"testing"
	"time"

	"fairnet/internal/core/sample"
	"fairnet/internal/scenario/plan"
	"fairnet/internal/schemes/registry"
	"fairnet/result"
	"fairnet/topology"
	"fairnet/units"
)

const (
	ms     = units.Time(time.Millisecond)
	second = 1000 * ms
	// fair is the optimal rate of oneFlow.
	fair    = units.Rate(8e6)
	oneLink = "links: [{between: [a, b], capacity: 8Mbit/s, utilization: 1}]\n"
	oneFlow = oneLink + "duration: 4s\nflows: [{name: f, path: [a, b]}]\n"
)

var (
	portAB, portBA = netip.MustParseAddrPort("127.0.0.1:1"), netip.MustParseAddrPort("127.0.0.1:2")
	hostA, hostB   = netip.MustParseAddrPort("127.0.0.1:3"), netip.MustParseAddrPort("127.0.0.1:4")
)

// rig feeds a collector made-up samples of the link from a to b. A scenario may have one more.
type rig struct {
	*Collector
	timeline *plan.Timeline
	now      units.Time
	counters
}

// counters are those of the first flow, and of port a>b and its socket.
type counters struct {
	source sample.Source
	sink   sample.Sink
	port   sample.Port
	socket sample.Socket
}

func newRig(t *testing.T, scenario string, endless bool) *rig {
	t.Helper()
	p, err := plan.Parse(registry.Registry{}, "x.yaml", []byte(scenario), topology.Overrides{})
	if err != nil {
		t.Fatal(err)
	}
	addresses := plan.Addresses{Ports: []netip.AddrPort{portAB, portBA}, Hosts: []netip.AddrPort{hostA, hostB}}
	if len(p.Scenario.Switches) > 2 {
		silent := func(port uint16) netip.AddrPort { return netip.AddrPortFrom(hostA.Addr(), port) }
		addresses.Ports, addresses.Hosts = append(addresses.Ports, silent(5), silent(6)), append(addresses.Hosts, silent(7))
	}
	timeline := p.Timeline(endless)
	return &rig{timeline: timeline, Collector: New(p, timeline.Next(), Setup{End: timeline.End(), Tick: time.Millisecond, UsualLateness: 20 * time.Millisecond, Patience: 5 * time.Second,
		ReportEvery: 100 * time.Millisecond, Addresses: addresses})}
}

func (r *rig) reach(now units.Time) {
	for r.timeline.NextAt() <= now {
		ended := r.timeline.Ending(r.timeline.NextAt())
		r.Open(ended, r.timeline.Next())
	}
	r.Reach(now)
}

func (r *rig) allow(at units.Time, rate units.Rate) {
	r.reach(at)
	r.Add(&sample.Report{Rates: []sample.RateChange{{At: at, Allowed: rate}}})
}

// carry samples every 10 ms a flow at a rate, with a round trip of 30 ms and an answer each time.
// A spoiler may add to each sample.
func (r *rig) carry(until units.Time, rate units.Rate, spoilers ...func(*counters)) {
	for r.now < until {
		r.step(10*ms, rate, spoilers...)
	}
}

func (r *rig) step(length units.Time, rate units.Rate, spoilers ...func(*counters)) {
	span, bytes := sample.Span{Since: r.now, At: r.now + length}, rate.SizeIn(time.Duration(length))
	r.now = span.At
	r.source.Span, r.sink.Span, r.port.Span, r.sink.Lag = span, span, span, 0
	r.source.Sent += bytes
	r.source.Asks++
	r.source.Answers++
	r.source.RoundTrips += 30 * time.Millisecond
	r.sink.Delivered += bytes
	r.port.Sent += bytes
	r.socket.Address, r.socket.At, r.socket.Received = portAB, span.At, r.socket.Received+10_000
	for _, spoil := range spoilers {
		spoil(&r.counters)
	}
	r.reach(r.now)
	r.Add(&sample.Report{
		Sources: []sample.Source{r.source}, Sinks: []sample.Sink{r.sink}, Ports: []sample.Port{r.port}, Sockets: []sample.Socket{r.socket},
	})
}

func (r *rig) summary(ledgers ...sample.Ledger) result.Summary {
	return r.Finish(r.timeline.Ending(r.now), true, ledgers).Summary
}

// settleOf is -1 for an epoch that did not converge.
func settleOf(epoch result.Epoch) units.Seconds {
	if epoch.Settle == nil {
		return -1
	}
	return *epoch.Settle
}

func about[Number ~float64](got, want Number) bool {
	return math.Abs(float64(got-want)) <= 1e-6*float64(want)
}
