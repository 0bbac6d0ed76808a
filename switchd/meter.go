package switchd

import (
	"fairnet/internal/core/sample"
	"fairnet/units"
)

// meter keeps a port's counters.
type meter struct {
	sample.Port
	interval sample.Interval
	// queueSince is how far QueueArea has been summed.
	queueSince units.Time
	// sampled says that the table may differ from the one last reported.
	sampled bool
}

// tableRows is how much of a scheme's table the live page gets.
const tableRows = 32

func (m *meter) setQueue(bytes units.Size, now units.Time) {
	m.QueueArea += float64(m.Queue) * float64(now-m.queueSince) * 1e-9
	m.Queue, m.QueueMax, m.queueSince = bytes, max(m.QueueMax, bytes), now
}

// touch notes that the counters are about to move.
func (p *port) touch() { p.touchAt(p.clock) }

func (p *port) touchAt(t units.Time) {
	if interval := &p.meter.interval; !interval.Open {
		interval.Reach(p.Grid, t)
		p.nextTimer = min(p.nextTimer, interval.At)
	}
}

func (p *port) takeSample() {
	m := &p.meter
	m.setQueue(m.Queue, p.clock)
	m.ID, m.Span, m.State, m.Discipline = p.id, m.interval.Span, p.half.state(0), p.link.Discipline.Name
	if m.Capacity = p.link.Capacity; p.link.Trace != nil {
		m.Capacity = p.link.Trace.Mean(m.Since, m.At)
	}
	p.Report.Ports = append(p.Report.Ports, m.Port)
	m.QueueMax, m.interval.Open, m.sampled = m.Queue, false, true
	if p.queue.packets > 0 {
		p.touch()
	}
}

func (p *port) Collect(upTo units.Time) bool {
	p.catchUp(upTo)
	if p.meter.sampled {
		p.meter.sampled = false
		p.Report.Tables = append(p.Report.Tables, sample.Table{Port: p.id, Rows: p.half.state(tableRows).Table})
	}
	return p.meter.interval.Open || p.flows.Len() > 0 || p.inbox.len() > 0
}
