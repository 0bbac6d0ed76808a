package switchd

import (
	"fairnet/internal/core/config"
	"fairnet/scheme"
	"fairnet/units"
)

// A port's timers change its state but send nothing, so none of them wakes it: they run, in order,
// when the next packet or sample needs them to have run.

// admitUntil handles the packets in the inbox that arrived by t.
func (p *port) admitUntil(t units.Time) {
	for packet := p.inbox.take(t); packet != nil; packet = p.inbox.take(t) {
		p.arrive(packet)
	}
}

// catchUp handles everything up to t.
func (p *port) catchUp(t units.Time) {
	p.admitUntil(t)
	p.runUntil(t)
}

// runUntil handles the departures and timers up to t.
func (p *port) runUntil(t units.Time) {
	for {
		switch q := &p.queue; {
		case q.serving != nil && q.finish <= t && q.finish < p.nextTimer:
			p.clock = max(p.clock, q.finish)
			p.depart(p.dequeue())
		case p.nextTimer <= t:
			p.clock = max(p.clock, p.nextTimer)
			p.fireTimers(t)
			p.schedule()
		default:
			return
		}
	}
}

func (p *port) schedule() {
	p.nextTimer = min(p.nextSweep, p.nextMeasure)
	if p.meter.interval.Open {
		p.nextTimer = min(p.nextTimer, p.meter.interval.At)
	}
	if len(p.changes) > 0 {
		p.nextTimer = min(p.nextTimer, p.changes[0].At)
	}
	if p.half.timed != nil {
		p.nextTimer = min(p.nextTimer, p.half.timed.Deadline())
	}
}

// fireTimers runs the timers that are due, on the way to target.
func (p *port) fireTimers(target units.Time) {
	if p.meter.interval.Ended(p.clock) {
		p.takeSample()
	}
	for len(p.changes) > 0 && p.changes[0].At <= p.clock {
		p.apply(p.changes[0])
		p.changes = p.changes[1:]
	}
	if p.nextSweep <= p.clock {
		p.sweep()
	}
	if p.flows.Len() == 0 && p.queue.packets == 0 && !p.meter.interval.Open {
		// Nothing would come of the periodic work that a port slept through, perhaps for days.
		if len(p.changes) > 0 {
			target = min(target, p.changes[0].At)
		}
		p.clock = max(p.clock, target)
	}
	if p.nextMeasure <= p.clock {
		p.half.SetCapacity(p.measureCapacity())
	}
	if p.half.timed != nil && p.half.timed.Deadline() <= p.clock {
		p.half.timed.Tick(p.clock)
	}
}

func (p *port) apply(change config.PortChange) {
	old, q := p.link, &p.queue
	p.link = change.Link
	p.touch()
	if p.link.Down && !old.Down {
		p.cut(&p.meter.Dropped.Down)
	}
	if p.link.Discipline != old.Discipline {
		p.setDiscipline(p.link.Discipline)
	}
	if p.link.FaultsOn != old.FaultsOn {
		// Packets that change lanes must not pass those of their own kind.
		p.line.holdUntil(max(p.line.direct.latest, p.line.spared.latest))
	}
	if p.link.Parameters != old.Parameters {
		p.half.Port.(scheme.Tunable).Tune(p.values(), p.clock)
	}
	rateChanged := p.link.Capacity != old.Capacity || (p.link.Trace == nil) != (old.Trace == nil)
	if rateChanged && q.serving != nil && q.finish > p.clock {
		left := float64(q.left) * float64(q.finish-p.clock) / float64(q.finish-q.start)
		p.bucket = bucket{paidUntil: p.clock}
		p.serve(q.serving, units.Size(left))
	}
	if rateChanged || p.link.Utilization != old.Utilization || p.link.Yield != old.Yield {
		p.half.SetCapacity(p.measureCapacity())
	}
	if change.Scramble {
		p.scramble()
	}
}
