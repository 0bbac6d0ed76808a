package judge

import (
	"time"

	"fairnet/internal/core/sample"
	"fairnet/result"
	"fairnet/topology"
	"fairnet/units"
)

// Machine is one of the machines of a run that is spread over several.
type Machine struct {
	Name, Node string
	Switches   []topology.SwitchID
	// MTU is the smallest towards a machine that it shares a link with, or 0.
	MTU units.Size
}

// machineTrack is what has been heard of one machine, and of the real network towards it.
type machineTrack struct {
	// shown is what a snapshot has, but for the arrivals. The worst fields are for the summary.
	shown                  result.Machine
	worstClock, worstDelay units.Seconds
	arrivals               sample.Arrivals
	arrived                series[arrivalPoint]
	// paths has the machines that it shares a link with.
	paths map[int]*pathTrack
}

type pathTrack struct{ delay, jitter, skew, silence readings }

func (m *machineTrack) title() string { return m.shown.Name + " (" + m.shown.Node + ")" }

type arrivalPoint struct{ received, lost, disordered float64 }

func (p arrivalPoint) with(o arrivalPoint, level, _ combiner) arrivalPoint {
	return arrivalPoint{received: level(p.received, o.received), lost: level(p.lost, o.lost), disordered: level(p.disordered, o.disordered)}
}

// readings is a span of time that a machine measures again and again.
type readings struct {
	series[readingPoint]
}

type readingPoint struct{ count, sum, highest float64 }

func (p readingPoint) with(o readingPoint, level, peak combiner) readingPoint {
	return readingPoint{count: level(p.count, o.count), sum: level(p.sum, o.sum), highest: peak(p.highest, o.highest)}
}

// readingRoom is small, since a run on 100 machines has thousands of such series.
var readingRoom = room{points: 256}

// take adds a reading that covers the time since the one before.
func (r *readings) take(at units.Time, reading time.Duration) {
	last := r.last()
	r.add(&readingRoom, at, readingPoint{last.count + 1, last.sum + float64(reading), float64(reading)})
}

// mean is that over a window, or the newest reading if none covers the window yet.
func (r *readings) mean(w window) time.Duration {
	if gained := r.gain(w); gained.count > 0 {
		return time.Duration(gained.sum / gained.count)
	}
	return time.Duration(r.last().highest)
}

func (c *Collector) trackMachines() {
	if len(c.setup.Machines) == 0 {
		return
	}
	c.machineOf = make([]int, len(c.plan.Scenario.Switches))
	for place, machine := range c.setup.Machines {
		track := &machineTrack{shown: result.Machine{Name: machine.Name, Node: machine.Node, MTU: machine.MTU}, paths: map[int]*pathTrack{}}
		for _, id := range machine.Switches {
			c.machineOf[id], track.shown.Switches = place, append(track.shown.Switches, c.switchName(id))
		}
		c.machines = append(c.machines, track)
	}
	for id, address := range c.setup.Addresses.Ports {
		c.sockets[address].machine = c.machines[c.machineOf[c.plan.Scenario.Ports[id].From]]
	}
	for id, address := range c.setup.Addresses.Hosts {
		c.sockets[address].machine = c.machines[c.machineOf[id]]
	}
}

// AddMachine takes the report of the machine at a place in Setup.Machines, whose control stream has carried so much.
func (c *Collector) AddMachine(place int, now units.Time, report *sample.Machine, control units.Size) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.finished {
		return
	}
	m := c.machines[place]
	m.shown.ClockError, m.shown.RealDelay = units.SecondsOf(report.ClockError), 0
	m.shown.ControlBytes, m.shown.AgentCPU = control, units.SecondsOf(report.CPU)
	for _, path := range report.Paths {
		if m.paths[path.To] == nil {
			m.paths[path.To] = new(pathTrack)
		}
		track := m.paths[path.To]
		track.delay.take(now, path.Delay)
		track.jitter.take(now, path.Jitter)
		track.skew.take(now, path.Skew)
		track.silence.take(now, path.Silence)
		m.shown.RealDelay = max(m.shown.RealDelay, units.SecondsOf(path.Delay))
	}
	m.worstClock, m.worstDelay = max(m.worstClock, m.shown.ClockError), max(m.worstDelay, m.shown.RealDelay)
}

// noteArrivals adds to a machine's counts what one of its sockets has counted since its last sample.
func (c *Collector) noteArrivals(t *socketTrack, s *sample.Socket) {
	if s.Arrivals = s.Arrivals.Plus(t.base.Arrivals); s.Arrivals == t.newest.Arrivals {
		return
	}
	m := t.machine
	m.arrivals = m.arrivals.Plus(s.Arrivals.Minus(t.newest.Arrivals))
	m.arrived.addSpan(&c.portRoom, sample.Span{Since: max(s.At.Add(-c.setup.ReportEvery), 0), At: s.At}, arrivalPoint{
		received: float64(m.arrivals.Received), lost: float64(m.arrivals.Lost), disordered: float64(m.arrivals.Reordered + m.arrivals.Duplicated),
	})
}

// liveMachines is nil for a run on one machine.
func (c *Collector) liveMachines() (machines []result.Machine) {
	for _, m := range c.machines {
		shown, arrivals := m.shown, m.arrivals
		shown.Received, shown.Lost, shown.Reordered, shown.Duplicated = arrivals.Received, arrivals.Lost, arrivals.Reordered, arrivals.Duplicated
		machines = append(machines, shown)
	}
	return machines
}

// sumUpMachines takes what was lost on the way to each socket, from the final balance.
func (c *Collector) sumUpMachines(lost map[*socketTrack]int64) []result.Machine {
	for _, m := range c.machines {
		m.arrivals.Lost, m.shown.ClockError, m.shown.RealDelay = 0, m.worstClock, m.worstDelay
	}
	for socket, count := range lost {
		socket.machine.arrivals.Lost += count
	}
	c.troubles.worst[realLoss] = finding{}
	c.inspectLoss(&c.troubles, func(m *machineTrack) arrivalPoint {
		return arrivalPoint{received: float64(m.arrivals.Received), lost: float64(m.arrivals.Lost)}
	})
	return c.liveMachines()
}
