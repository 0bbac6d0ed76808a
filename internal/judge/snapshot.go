package judge

import (
	"math"
	"time"

	"fairnet/internal/scenario/plan"
	"fairnet/result"
	"fairnet/units"
)

// recent is the most that a snapshot's rates cover.
const recent = time.Second

// Snapshot is the run as it is now. Samples are complete up to heard, which is a little earlier.
func (c *Collector) Snapshot(now, heard units.Time) *result.Snapshot {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.last != nil {
		return c.last
	}
	return c.snapshot(now, heard)
}

func (c *Collector) snapshot(now, heard units.Time) *result.Snapshot {
	epoch := c.current()
	// Reports come in bursts. Read at a steady lag, a counter rises smoothly.
	c.heardUpTo = max(c.heardUpTo, min(heard, c.setup.End))
	heard = max(epoch.Beat.Floor(min(heard, epoch.End)), epoch.Start)
	last, a := window{max(heard.Add(-recent), epoch.Start), heard}, c.assess(epoch, heard, false)
	snapshot := &result.Snapshot{
		Scenario: c.plan.Scenario.Name, Algorithm: c.plan.Scheme.Name, Time: max(min(now, c.setup.End), 0).Seconds(),
		Slowdown: c.setup.Slowdown, Switches: c.switches(&epoch.Epoch), Verdict: c.liveVerdict(a, last),
		Ports: make([]result.LivePort, len(c.ports)), Flows: c.liveFlows(a, last),
	}
	snapshot.Transfers, snapshot.Machines = c.transfers.Live(), c.liveMachines()
	for id := range c.ports {
		snapshot.Ports[id] = c.livePort(id, last)
	}
	return snapshot
}

func (c *Collector) liveVerdict(a *assessment, last window) *result.Verdict {
	var found troubles
	found.add(&a.troubles, a.epoch.Start)
	verdict := &result.Verdict{
		Epoch: c.opened - 1, EpochStart: a.epoch.Start.Seconds(), Changes: append([]string{}, a.epoch.Changes...),
		Outcome: a.Outcome, Tolerance: c.plan.Tolerance, JudgedBy: c.judgedBy(),
		Window: units.Seconds(last.seconds()), Fidelity: c.fidelity(&found), Pending: a.spared && a.UnjudgedKind == result.TooShort,
	}
	if verdict.Steady = a.steady < last.to; verdict.Steady {
		verdict.SteadyAfter, verdict.ConvergedFor = (a.steady - a.epoch.Start).Seconds(), (last.to - a.steady).Seconds()
	}
	return verdict
}

func (c *Collector) liveFlows(a *assessment, last window) []result.LiveFlow {
	solved := &a.epoch.Epoch
	if c.closeUp != nil {
		solved = c.closeUp
	}
	flows, active := make([]result.LiveFlow, 0, len(c.flows.places)), 0
	judged := a.flows
	for _, track := range c.flows.places {
		if track == nil || track.Removed {
			continue
		}
		live := result.LiveFlow{
			Name: track.Name, Algorithm: string(track.Algorithm), Active: track.Active,
			Allowed: track.allowedBefore(units.Never), RoundTrip: units.SecondsOf(track.roundTrip(last)),
			TCP: track.tcpOver(window{0, c.heardUpTo}),
		}
		if track.tunnel != nil {
			live.TunnelQueue = track.tunnelQueue(last, window{0, c.heardUpTo})
		}
		if track.Active {
			share := &solved.Flows[active]
			c.showLegs(&live, solved, share, judged[:share.LegCount()], last)
			live.Optimal, live.LimitedBy, judged = solved.OptimalOver(share, last.from, last.to), share.LimitedBy, judged[share.LegCount():]
			if !solved.Varying { // Otherwise it is the epoch's mean, and Optimal that of the last moments.
				live.Unstepped = share.Unstepped
			}
			live.ControlInterval = units.SecondsOf(share.ControlInterval)
			if share.Tunnel && live.TunnelQueue == nil {
				live.TunnelQueue = &result.TunnelQueue{}
			}
			if active++; share.Bottleneck >= 0 {
				live.Bottleneck = c.plan.Scenario.Ports[share.Bottleneck].Name
			}
		} else {
			c.showLegs(&live, solved, idleShare(track), nil, last)
		}
		flows = append(flows, live)
	}
	return flows
}

// showLegs gives a flow its ways and what it has received of late, beside the verdicts on its legs if it has any.
func (c *Collector) showLegs(live *result.LiveFlow, solved *plan.Epoch, share *plan.Share, judged []reception, last window) {
	legs := make([]reception, 0, share.LegCount())
	live.DeliveredBytes = math.MaxInt64
	for leg := range share.Legs() {
		now := c.receive(solved, leg, last)
		if now.unheld = now.unheld || judged == nil; judged != nil {
			now.fair = judged[len(legs)].fair
		}
		legs, live.DeliveredBytes = append(legs, now), min(live.DeliveredBytes, units.Size(c.sinkOf(leg).at(c.heardUpTo).delivered))
	}
	live.Delivered, live.Expected, live.Fair = least(legs)
	live.Path, live.Sinks = describeWay(c.plan.Scenario, share)
	c.fillSinks(live.Sinks, legs, c.heardUpTo)
}

func (c *Collector) livePort(id int, last window) result.LivePort {
	port, track, socket := &c.plan.Scenario.Ports[id], &c.ports[id], c.sockets[c.setup.Addresses.Ports[id]]
	link, capacity := &c.current().Ports[id].Link, c.current().Ports[id].Capacity(last.from, last.to)
	live := result.LivePort{
		Name: port.Name, From: c.switchName(port.From), To: c.switchName(port.To), Capacity: capacity,
		Delay: units.SecondsOf(link.DelayAt(last.to)), Loss: link.LossAt(last.to).Chance, Down: link.Down,
		FaultsOn: string(link.FaultsOn), Parameters: c.plan.OwnParameters(link),
		Load: partOf(last.rate(track.gain(last).sent), capacity), QueuePeak: units.Size(track.peaks(last).queueMax),
		LateP99:     units.SecondsOf(time.Duration(socket.peaks(last).late)),
		OutsideLoad: partOf(last.rate(track.gain(last).outside), capacity),
	}
	if link.Burst == 0 {
		// A short window may hold the ends of more packets than fit in it.
		live.Load, live.OutsideLoad = min(live.Load, 1), min(live.OutsideLoad, 1)
	}
	track.newest.Show(&socket.newest, &live)
	live.Discipline = link.Discipline.Name.String()
	heard := track.at(c.heardUpTo)
	live.Sent, live.SentOutside = units.Size(heard.sent), units.Size(heard.outside)
	for _, row := range track.table {
		name := "(garbage)"
		if flow := c.flows.find(row.Flow); flow != nil && flow.Name != "" {
			name = flow.Name
		}
		live.Table = append(live.Table, result.TableRow{Flow: name, Recorded: row.Recorded, Marked: row.Marked, Feedback: row.Feedback})
	}
	return live
}
