package plan

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"time"

	"fairnet/result"
	"fairnet/scheme"
	"fairnet/topology"
	"fairnet/units"
)

// offerStep is a carrier's traffic as it begins, or, with negative figures, as it ends.
type offerStep struct {
	at units.Time
	// until is when the traffic that begins is to end.
	until   units.Time
	carrier *Carrier
	rate    units.Rate
	// starts is in transfers a second.
	starts float64
}

// shortestBurst is about as long as a daemon may fall behind and still catch up.
const shortestBurst = 100 * time.Millisecond

// datagramsToOpenAndClose is for a transfer of any size: it asks for a rate, gets its answer, and is closed.
const datagramsToOpenAndClose = 4

// offers yields the traffic of each of the epoch's carriers as it begins. A
// workload offers its mean rate, and a flow with a size the rate that it would have alone.
func (e *Epoch) offers() iter.Seq[offerStep] {
	return func(yield func(offerStep) bool) {
		for i := range e.Carriers {
			carrier := &e.Carriers[i]
			t := carrier.Transfers
			rate, starts, stop := units.Rate(t.Arrivals*t.Size.Mean.Bits()), t.Arrivals, cmp.Or(t.Stop, units.Never)
			if t.Arrivals == 0 {
				rate = min(t.Size.Mean.Per(shortestBurst), carrier.Demand.Peak)
				for _, port := range carrier.Path {
					rate = min(rate, e.Ports[port].Link.Usable())
				}
				span := rate.TimeFor(t.Size.Mean)
				starts, stop = 1/span.Seconds(), t.Start.Add(span)
			}
			from, to := max(t.Start, e.Start), min(stop, e.End)
			if from < to && carrier.LimitedBy != result.ByBreak && !yield(offerStep{from, to, carrier, rate, starts}) {
				return
			}
		}
	}
}

// offerSteps lists, in order, when the epoch's carriers begin and end to offer traffic.
func (e *Epoch) offerSteps() (steps []offerStep) {
	for begin := range e.offers() {
		steps = append(steps, begin, offerStep{begin.until, begin.until, begin.carrier, -begin.rate, -begin.starts})
	}
	slices.SortStableFunc(steps, func(a, b offerStep) int { return cmp.Or(cmp.Compare(a.at, b.at), cmp.Compare(a.starts, b.starts)) })
	return steps
}

// offeredPort is what carriers put on one port at some instant.
type offeredPort struct {
	// lasting is the part of rate that comes from workloads, and reserved the sum of all minimums.
	rate, lasting, reserved units.Rate
	// heedless is the part of lasting whose scheme knows nothing of the link's utilization.
	heedless units.Rate
	// capacity is the mean of what the latest workload to begin meets in its whole life.
	capacity scheme.Capacity
	// datagrams is how many a second the rate makes, with their answers.
	datagrams float64
	// told is set once the user has been warned of the port.
	busy, told bool
}

// moved is the datagrams that the port has room for beside its long-lived flows.
func (o *offeredPort) moved(port *PortLoad) float64 {
	if room := max(port.Link.Usable()-port.Load, 0); o.rate > room {
		return o.datagrams * float64(room/o.rate)
	}
	return o.datagrams
}

// offeredLoad warns of the ports that an epoch's transfers overload. It gives what they put on each
// port, and the most datagrams a second that they add to the whole network's.
func (p *Plan) offeredLoad(epoch *Epoch, warn func(topic, message string)) (ports []offeredPort, mostHops float64) {
	ports = make([]offeredPort, len(epoch.Ports))
	if len(epoch.Carriers) == 0 {
		return ports, 0
	}
	for i := range epoch.Flows {
		for _, id := range epoch.Flows[i].Path {
			ports[id].reserved += epoch.Flows[i].Demand.Min
		}
	}
	var hops float64
	overloaded := false
	steps := epoch.offerSteps()
	for i, step := range steps {
		carrier, sign := step.carrier, units.Rate(1)
		if step.starts < 0 {
			sign = -1
		}
		packets := float64(sign*step.rate) / p.Scenario.Network.PacketSize.Bits()
		datagrams := float64(sign) * (packets + 3*p.answerRate(&carrier.Share, packets, carrier.RoundTrip))
		length := float64(len(carrier.Path))
		hops += datagramsToOpenAndClose * step.starts * (length + 1)
		for _, id := range carrier.Path {
			port, offered := &epoch.Ports[id], &ports[id]
			hops -= offered.moved(port)
			offered.rate, offered.reserved, offered.busy = offered.rate+step.rate, offered.reserved+sign*carrier.Demand.Min, true
			offered.datagrams += datagrams * (length + 1) / length
			if hops += offered.moved(port); carrier.Transfers.Arrivals > 0 {
				if offered.lasting += step.rate; carrier.Algorithm.heedless() {
					offered.heedless += step.rate
				}
			}
			if sign > 0 && (carrier.Transfers.Arrivals > 0 || offered.capacity.Utilization == 0) {
				// An outage that fills one short epoch is no overload.
				t, end := carrier.Transfers, max(epoch.SolvedTo, units.Time(p.Scenario.Duration))
				offered.capacity = scheme.Capacity{Raw: port.Capacity(t.Start, min(cmp.Or(t.Stop, end), end)), Utilization: port.Link.Utilization}
			}
			overloaded = overloaded || sign > 0 && offered.overloads()
		}
		if i+1 < len(steps) && steps[i+1].at == step.at {
			continue
		}
		if mostHops = max(mostHops, hops); overloaded {
			p.warnOfOverload(ports, step.at, warn)
			overloaded = false
		}
	}
	return ports, mostHops
}

// Overloaded lists the ports to which an epoch's workloads offer, at some time, all of their usable capacity or more.
func (p *Plan) Overloaded(epoch *Epoch) (ids []topology.PortID) {
	ports, _ := p.offeredLoad(epoch, func(_, _ string) {})
	for id := range ports {
		if ports[id].told {
			ids = append(ids, topology.PortID(id))
		}
	}
	return ids
}

func (o *offeredPort) overloads() bool {
	return !o.told && o.lasting+o.reserved > 0 && o.lasting+o.reserved >= o.usable()*(1-scheme.Epsilon)
}

// usable is what the port can carry of its offer. Heedless traffic may also take what utilization leaves.
func (o *offeredPort) usable() units.Rate {
	return min(o.capacity.Usable()+o.heedless, o.capacity.Raw)
}

// warnOfOverload names the fullest of the ports that have just become overloaded.
func (p *Plan) warnOfOverload(ports []offeredPort, at units.Time, warn func(topic, message string)) {
	fullest, most, count := 0, units.Rate(0), 0
	for id := range ports {
		if offered := &ports[id]; offered.busy && offered.overloads() {
			offered.told, count = true, count+1
			if fill := (offered.lasting + offered.reserved) / offered.usable(); fill > most {
				fullest, most = id, fill
			}
		}
	}
	if count == 0 {
		return
	}
	offered, name := &ports[fullest], p.Scenario.Ports[fullest].Name
	if usable := offered.capacity.Usable(); offered.reserved > 0 && offered.reserved >= usable*(1-scheme.Epsilon) {
		warn("overload "+name, fmt.Sprintf("from %v, the minimums on port %s sum to %v with those of flows that have a size, "+
			"and its usable capacity is %v, so they cannot all be kept; lower them, or start those flows further apart", at, name, offered.reserved, usable))
		return
	}
	others := ""
	if count > 1 {
		others = fmt.Sprintf(" (the fullest of %d such ports)", count)
	}
	warn("overload "+name, fmt.Sprintf("from %v, workloads offer %v to port %s%s, which has %v of usable capacity for them, "+
		"so transfers will pile up, and their times will grow with the length of the run; lower load or arrivals",
		at, offered.lasting, name, others, offered.usable()-offered.reserved))
}

// warnOfLateCarriers names a flow or a workload whose transfers would begin when the run is over.
func (p *Plan) warnOfLateCarriers(warn func(topic, message string)) {
	for i := range p.Scenario.Flows {
		if t := p.Scenario.Flows[i].Settings.Transfers; t != nil && t.Start >= units.Time(p.Scenario.Duration) {
			warn("late", fmt.Sprintf("%q starts at %v, and the run ends at %v, so it will send nothing; raise duration", t.Name, t.Start, p.Scenario.Duration))
			return
		}
	}
}
