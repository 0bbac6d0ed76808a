package plan

import (
	"cmp"
	"fmt"
	"math"
	"time"

	"fairnet/internal/schemes/registry"
	"fairnet/internal/spec"
	"fairnet/result"
	"fairnet/scheme"
	"fairnet/units"
)

// Forecast is what can be told about a run before it starts.
type Forecast struct {
	// Warnings says what is allowed, but unlikely to go as the user hopes.
	Warnings []string
	Epochs   int
	// PacketHops is the most datagrams a second that any epoch moves, and BusyPorts the most ports
	// that it keeps busy.
	PacketHops float64
	BusyPorts  int
}

const mostWarnings = 8

// Forecast solves every epoch.
func (p *Plan) Forecast() Forecast { return p.forecast(func(*Epoch) {}) }

// Prepare is Forecast for a plan that is about to run. It keeps the epochs, so that the run need not
// solve them again.
func (p *Plan) Prepare() Forecast {
	var solved []*Epoch
	forecast := p.forecast(func(epoch *Epoch) { solved = append(solved, epoch) })
	p.solved = solved
	return forecast
}

func (p *Plan) forecast(keep func(*Epoch)) Forecast {
	var forecast Forecast
	told := map[string]bool{}
	warn := func(topic, message string) {
		if !told[topic] && len(told) < mostWarnings {
			told[topic] = true
			forecast.Warnings = append(forecast.Warnings, message)
		}
	}
	_, forecast.Warnings = p.Scenario.Traces()
	forecast.Warnings = append(forecast.Warnings, p.schemeWarnings...)
	p.warnOfTunnels(warn)
	p.warnOfLateCarriers(warn)
	p.warnOfScrambles(warn)
	for epoch := range p.Epochs() {
		forecast.Epochs++
		keep(epoch)
		p.warnOfFaults(epoch, warn)
		p.warnOfIdleIntervals(epoch, warn)
		p.warnOfQueues(epoch, warn)
		p.warnOfSteps(epoch, warn)
		if epoch.stranded != "" {
			warn("detour", fmt.Sprintf("from %v, %s", epoch.Start, epoch.stranded))
		}
		if doubt := epoch.Estimated(); doubt != "" {
			warn("estimated", fmt.Sprintf("from %v, %s", epoch.Start, doubt))
		}
		offered, transferHops := p.offeredLoad(epoch, warn)
		control, hops := p.controlLoad(epoch, warn)
		hops += transferHops
		busy := 0
		for id := range epoch.Ports {
			port := &epoch.Ports[id]
			if control[id].rate+port.Load > 0 || offered[id].busy {
				busy++
			}
			if room := port.Link.Capacity - port.Load; control[id].rate > room && port.Link.Trace == nil {
				name, cure := p.Scenario.Ports[id].Name, fewerControlPackets(control[id].signal)
				if !p.Scheme.Standalone { // Only the ports heed utilization.
					cure = "lower utilization, or " + cure
				}
				warn(name, fmt.Sprintf("from %v, probes and answers need %v on port %s, which has %v to spare, so its queue will fill; %s",
					epoch.Start, control[id].rate, name, units.Rate(max(math.Round(float64(room)), 0)), cure))
			}
		}
		forecast.PacketHops, forecast.BusyPorts = max(forecast.PacketHops, hops), max(forecast.BusyPorts, busy)
	}
	return forecast
}

// unbudgeted is the control traffic at a port. The signal is that of the flow that sends the most of it.
type unbudgeted struct {
	rate, most units.Rate
	signal     scheme.Signal
}

func (u *unbudgeted) add(rate units.Rate, signal scheme.Signal) {
	if u.rate += rate; rate > u.most {
		u.most, u.signal = rate, signal
	}
}

// controlLoad is the traffic on each port that the scheme does not budget for, and the datagrams
// that the whole network moves in a second.
func (p *Plan) controlLoad(epoch *Epoch, warn func(topic, message string)) (loads []unbudgeted, hops float64) {
	network := p.Scenario.Network
	loads = make([]unbudgeted, len(epoch.Ports))
	for _, share := range epoch.Flows {
		if share.LimitedBy == result.ByBreak {
			continue
		}
		algorithm, roundTrip := share.Algorithm, share.RoundTrip
		signal := algorithm.Scheme.Signal
		if roundTrip >= network.FlowTimeout && registry.FallsSilent(algorithm.Scheme) {
			warn("timeout", fmt.Sprintf("the round trip of flow %q (%v) is longer than flow_timeout (%v), so it will start late; raise flow_timeout",
				share.Name, roundTrip.Round(time.Millisecond), network.FlowTimeout))
		}
		packets := float64(share.Optimal) / network.PacketSize.Bits()
		header, answers := p.controlSize(&share), p.answersAt(&share, share.Optimal, packets, roundTrip)
		if answers*network.FlowTimeout.Seconds() <= 1 && signal != scheme.Circulating && share.Optimal > 0 && registry.FallsSilent(algorithm.Scheme) {
			warn("gap", fmt.Sprintf("flow %q gets its answers further apart than flow_timeout (%v), so it will keep falling silent; "+
				"raise flow_timeout, or lower control_interval", share.Name, network.FlowTimeout))
		}
		back := units.Rate(answers*p.answerSize(header, algorithm).Bits()) - share.Optimal*units.Rate(p.feedbackShare(&share))
		out := units.Rate(answers*header.Bits()) - share.Optimal
		unhindered := p.ControlRate(epoch, &share)
		if share.Optimal > 0 && unhindered > share.Optimal*units.Rate(1+algorithm.Tolerance) && !algorithm.Scheme.OpenLoop {
			warn("overshoot", fmt.Sprintf("the control packets of flow %q alone can take %v, which is more than its fair rate of %v; %s",
				share.Name, unhindered, share.Optimal, fewerControlPackets(signal)))
		}
		for _, port := range share.Path {
			loads[port].add(max(out, 0), signal)
			if back > share.Optimal*scheme.Epsilon {
				loads[port.Reverse()].add(back, signal)
			}
		}
		hops += (packets + 3*answers) * float64(len(share.Path)+share.LegCount())
	}
	return loads, hops
}

// ControlRate is what a flow's own control packets take on an empty path.
func (p *Plan) ControlRate(epoch *Epoch, share *Share) units.Rate {
	network, algorithm := p.Scenario.Network, share.Algorithm
	header := p.controlSize(share)
	var loop time.Duration
	if algorithm.Scheme.Signal == scheme.Circulating {
		// A bare header comes back sooner than a data packet would.
		for _, id := range share.Path {
			loop += crossing(header, &epoch.Ports[id].Link, spec.Probe) + crossing(header, &epoch.Ports[id.Reverse()].Link, spec.Answer)
		}
	}
	return units.Rate(p.answersAt(share, share.Optimal, float64(share.Optimal)/network.PacketSize.Bits(), loop) * header.Bits())
}

// fewerControlPackets names the keys that lower answerRate.
func fewerControlPackets(signal scheme.Signal) string {
	switch signal {
	case scheme.Acknowledged:
		return "raise packet_size"
	case scheme.Circulating:
		return "lengthen the algorithm's round, and keep flow_timeout at twice that or more"
	case scheme.Periodic:
		return "raise control_interval"
	default:
		return "raise control_interval or feedback_every"
	}
}

// answerRate is how many answers a second a flow gets that sends the given packets a second.
func (p *Plan) answerRate(share *Share, packets float64, roundTrip time.Duration) float64 {
	network := p.Scenario.Network
	probes := 1 / p.controlInterval(share).Seconds()
	switch share.Algorithm.Scheme.Signal {
	case scheme.Acknowledged:
		// With no data to send, it probes.
		return cmp.Or(packets, probes)
	case scheme.Circulating:
		return 1 / roundTrip.Seconds()
	case scheme.Periodic:
		return probes
	default:
		return max(packets/float64(network.FeedbackEvery), probes)
	}
}
