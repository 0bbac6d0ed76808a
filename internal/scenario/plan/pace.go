package plan

import (
	"cmp"
	"time"

	"fairnet/internal/spec"
	"fairnet/scheme"
	"fairnet/units"
)

func (p *Plan) controlInterval(share *Share) time.Duration {
	return cmp.Or(share.ControlInterval, p.Scenario.Network.ControlInterval)
}

// Pace is the longest that a flow's rate waits for a timer: its source's, or that of a port on its way.
func (p *Plan) Pace(epoch *Epoch, share *Share) time.Duration {
	pace := p.controlInterval(share)
	if share.Algorithm.Own == "" {
		for _, id := range share.Path {
			pace = max(pace, epoch.Ports[id].period)
		}
	}
	return pace
}

// notePeriods gives each port the longest of its scheme's timers.
func (p *Plan) notePeriods(epoch *Epoch) {
	periods := map[spec.Parameters]time.Duration{}
	for id := range epoch.Ports {
		own := epoch.Ports[id].Link.Parameters
		period, known := periods[own]
		if !known {
			values, _ := p.common.AtPort(own) // They were checked.
			for _, parameter := range p.Scheme.Parameters {
				if parameter.PerPort && parameter.Kind == scheme.Duration {
					period = max(period, values.Duration(parameter.Name))
				}
			}
			periods[own] = period
		}
		epoch.Ports[id].period = period
	}
}

// noteProbes works out how much of each flow's optimum is control packets, if some fault tells them from data.
func (p *Plan) noteProbes(epoch *Epoch) {
	if !epoch.somePort(func(l *spec.Link) bool { return l.FaultsOn.Include(spec.Data) != l.FaultsOn.Include(spec.Probe) }) {
		return
	}
	for i := range epoch.Flows {
		share := &epoch.Flows[i]
		signal := share.Algorithm.Scheme.Signal
		asksWithData := signal == scheme.Acknowledged || signal == scheme.Flagged && p.dataGap(share) < p.controlInterval(share)
		if share.Optimal > 0 && !asksWithData {
			share.probes = units.Fraction(min(p.ControlRate(epoch, share)/share.Optimal, 1))
		}
	}
}

// dataGap is the time in which a flow sends feedback_every data packets at its optimum.
func (p *Plan) dataGap(share *Share) time.Duration {
	network := &p.Scenario.Network
	return share.Optimal.TimeFor(units.Size(network.FeedbackEvery) * network.PacketSize)
}
