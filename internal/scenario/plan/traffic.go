package plan

import (
	"time"

	"fairnet/result"
	"fairnet/scheme"
	"fairnet/units"
)

// Traffic is what an epoch is expected to move, as a mean over its length: data, probes and answers.
type Traffic struct {
	// Ports has what each port sends.
	Ports []Stream
	// Hosts has, for each switch, the packets a second that its host sends and receives.
	Hosts []float64
}

// Stream is packets that go one way.
type Stream struct {
	// Packets is a number a second.
	Packets float64
	Rate    units.Rate
}

// Add adds a multiple of another stream.
func (s *Stream) Add(other Stream, times float64) {
	s.Packets += other.Packets * times
	s.Rate += other.Rate * units.Rate(times)
}

// Traffic assumes that transfers get what they offer, as far as their ports have room, and that
// long-lived flows get their fair share of the rest.
func (p *Plan) Traffic(epoch *Epoch) Traffic {
	traffic := Traffic{Ports: make([]Stream, len(epoch.Ports)), Hosts: make([]float64, len(p.Scenario.Switches))}
	carried := p.addTransfers(&traffic, epoch)
	for i := range epoch.Flows {
		share := &epoch.Flows[i]
		if share.LimitedBy == result.ByBreak {
			continue
		}
		rate := share.Optimal
		for _, id := range share.Path {
			if port := &epoch.Ports[id]; carried[id] > 0 && port.Load > 0 {
				rate = min(rate, share.Optimal*max(port.Link.Usable()-carried[id], 0)/port.Load)
			}
		}
		out, back := p.streams(share, rate)
		traffic.add(share, out, back, 1)
		if share.Algorithm.Scheme.OpenLoop && share.unchecked > rate {
			// The excess is sent too, and dropped on the way.
			traffic.Hosts[share.From] += float64(share.unchecked-rate) / share.Packet.Bits()
		}
	}
	return traffic
}

// addTransfers returns the rate of the transfers at each port.
func (p *Plan) addTransfers(traffic *Traffic, epoch *Epoch) (carried []units.Rate) {
	// offer is a carrier's traffic, which lasts for a part of the epoch.
	type offer struct {
		offerStep
		part float64
	}
	var offers []offer
	offered, carried := make([]units.Rate, len(epoch.Ports)), make([]units.Rate, len(epoch.Ports))
	for begin := range epoch.offers() {
		part := max(min(begin.until, epoch.SolvedTo).Sub(begin.at), 0).Seconds() / epoch.SolvedTo.Sub(epoch.Start).Seconds()
		offers = append(offers, offer{begin, part})
		for _, id := range begin.carrier.Path {
			offered[id] += begin.rate * units.Rate(part)
		}
	}
	for _, offer := range offers {
		share, fits := &offer.carrier.Share, 1.0
		for _, id := range share.Path {
			if usable := epoch.Ports[id].Link.Usable(); offered[id] > usable {
				fits = min(fits, float64(usable/offered[id]))
			}
		}
		out, back := p.streams(share, offer.rate)
		out.Packets += offer.starts * datagramsToOpenAndClose / 2
		back.Packets += offer.starts * datagramsToOpenAndClose / 2
		traffic.add(share, out, back, offer.part*fits)
		for _, id := range share.Path {
			carried[id] += offer.rate * units.Rate(offer.part*fits)
		}
	}
	return carried
}

// streams is what a flow sends at a rate, and what comes back.
func (p *Plan) streams(share *Share, rate units.Rate) (out, back Stream) {
	header := p.controlSize(share)
	out = Stream{Packets: float64(rate) / share.Packet.Bits(), Rate: rate}
	answers := p.answersAt(share, rate, out.Packets, share.RoundTrip)
	back = Stream{Packets: answers, Rate: units.Rate(answers * p.answerSize(header, share.Algorithm).Bits())}
	signal := share.Algorithm.Scheme.Signal
	asksWithData := signal == scheme.Acknowledged || signal == scheme.Flagged && out.Packets >= answers*float64(p.Scenario.Network.FeedbackEvery)*(1-scheme.Epsilon)
	if rate == 0 || !asksWithData {
		probes := units.Rate(answers * header.Bits())
		out = Stream{Packets: float64(max(rate-probes, 0))/share.Packet.Bits() + answers, Rate: max(rate, probes)}
	}
	return out, back
}

// answersAt is how many answers a second a flow gets at a rate that makes the given packets a second.
func (p *Plan) answersAt(share *Share, rate units.Rate, packets float64, roundTrip time.Duration) float64 {
	var gap time.Duration
	if algorithm := share.Algorithm; algorithm.Scheme.ControlGap != nil {
		gap = algorithm.Scheme.ControlGap(algorithm.Values, scheme.Network(p.Scenario.Network), p.controlSize(share), rate)
	}
	return p.answerRate(share, packets, max(roundTrip, gap))
}

func (p *Plan) answerSize(header units.Size, algorithm *Algorithm) units.Size {
	if p.Objective.Counts != scheme.DataOnly && algorithm.Own == "" {
		return max(header, p.Scenario.Network.FeedbackSize)
	}
	return header
}

// add counts one stream of answers at each port of a tree too, since its switches merge them.
func (t *Traffic) add(share *Share, out, back Stream, times float64) {
	for _, id := range share.Path {
		t.Ports[id].Add(out, times)
		t.Ports[id.Reverse()].Add(back, times)
	}
	both := (out.Packets + back.Packets) * times
	t.Hosts[share.From] += both
	for leg := range share.Legs() {
		if leg.LimitedBy != result.ByBreak {
			t.Hosts[leg.To] += both
		}
	}
}
