package judge

import (
	"fairnet/internal/core/sample"
	"fairnet/internal/scenario/plan"
	"fairnet/result"
	"fairnet/topology"
	"fairnet/units"
)

// Halt notes that the sources stopped at now. Snapshots show that moment from then on.
func (c *Collector) Halt(now, heard units.Time) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.last = c.snapshot(now, heard)
}

// Finish sums up a run whose current epoch turned out as last.
func (c *Collector) Finish(last *plan.Epoch, complete bool, ledgers []sample.Ledger) *result.Recording {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	end := last.End
	if c.current().Epoch, c.finished = *last, true; end == last.Start && len(c.open) > 1 {
		c.open = c.open[:len(c.open)-1]
	}
	for len(c.open) > 0 {
		c.closeOldest(!complete && len(c.open) == 1)
	}

	summary := heading(c.plan)
	losses := c.countRealLosses(ledgers)
	summary.Epochs, summary.EpochsOmitted, summary.Packets = c.closed, c.omitted, c.balance(ledgers, losses)
	machines := c.sumUpMachines(losses.to)
	account := c.transfers.Close(last)
	summary.Transfers, summary.AllTransfers = account.Summary, account.All
	c.inspectTransfers(&account, summary.Packets)
	summary.Conditions = &result.Conditions{
		Net: c.setup.Net, Processes: c.setup.Processes, Seed: c.plan.Scenario.Network.Seed, Slowdown: c.setup.Slowdown,
		Tolerance: c.plan.Tolerance, JudgedBy: c.judgedBy(), Complete: complete, Fidelity: c.fidelity(&c.troubles), Machines: machines,
	}
	recording := &result.Recording{Summary: summary, Transfers: account.Transfers, Switches: c.switches(last), Flows: c.flows.record(end)}
	for id, port := range c.plan.Scenario.Ports {
		recording.Ports = append(recording.Ports, result.PortSeries{
			Name: port.Name, From: c.switchName(port.From), To: c.switchName(port.To), Points: c.ports[id].record(end),
			Capacity: c.ports[id].capacity,
		})
	}
	return recording
}

func (c *Collector) judgedBy() string {
	if c.plan.Scheme.Judge.ByDelivery {
		return "delivered"
	}
	return "allowed"
}

func (c *Collector) switchName(id topology.SwitchID) string { return c.plan.Scenario.Switches[id].Name }

func (c *Collector) switches(epoch *plan.Epoch) []result.Switch {
	switches := make([]result.Switch, len(c.plan.Scenario.Switches))
	for id, s := range c.plan.Scenario.Switches {
		switches[id] = result.Switch{Name: s.Name, State: string(epoch.Switches[id])}
		if s.Located {
			switches[id].Latitude, switches[id].Longitude = &s.Latitude, &s.Longitude
		}
	}
	return switches
}

// instants is the times of a series' points within a window, with both of its ends.
func (s *series[P]) instants(w window) []units.Time {
	within := s.times[s.from(w.from):s.from(w.to)]
	times := append(make([]units.Time, 0, len(within)+2), w.from)
	for _, t := range within {
		if t > times[len(times)-1] {
			times = append(times, t)
		}
	}
	return append(times, w.to)
}

func (t *portTrack) record(end units.Time) (points []result.PortPoint) {
	times := t.instants(window{0, max(end, 1)})
	points = make([]result.PortPoint, 0, len(times)-1)
	before := t.at(times[0])
	for i, to := range times[1:] {
		p, after := window{times[i], to}, t.at(to)
		gained := after.with(before, difference, nothing)
		points = append(points, result.PortPoint{
			At: to, Sent: p.rate(gained.sent), QueueMean: meanQueue(gained.queueArea, p),
			QueueMax: units.Size(t.peaks(p).queueMax), Advertised: units.Rate(after.advertised),
			Dropped: int64(gained.dropped), Outside: p.rate(gained.outside), ECNMarks: int64(gained.ecnMarks),
		})
		before = after
	}
	return points
}
