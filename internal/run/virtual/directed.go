package virtual

import (
	"time"

	"fairnet/internal/core/node"
	"fairnet/internal/core/sample"
	"fairnet/topology"
	"fairnet/units"
)

// The methods of this file make the network a director.Network.

func (n *network) Kill(id topology.SwitchID, _ units.Time) {
	n.report(n.now)
	for _, s := range n.portsAt[id] {
		n.director.Judge.Killed(topology.PortID(s.index), sample.Span{Since: n.now, At: n.now})
		s.core, s.paused, s.buffered = nil, false, node.FIFO{}
		s.reschedule()
	}
}

func (n *network) Restart(id topology.SwitchID, _ units.Time) error {
	n.shared.Start = n.now
	for _, s := range n.portsAt[id] {
		s.core = s.build()
		s.reschedule()
	}
	return nil
}

func (n *network) Pause(id topology.SwitchID, _ units.Time) {
	n.report(n.now)
	for _, s := range n.portsAt[id] {
		n.director.Judge.Paused(topology.PortID(s.index), n.now)
		s.paused = true
		s.reschedule()
	}
}

func (n *network) Resume(id topology.SwitchID, _ units.Time) {
	for _, s := range n.portsAt[id] {
		n.director.Judge.Resumed(topology.PortID(s.index), n.now)
		s.paused = false
		for packet := s.buffered.Pop(); packet != nil; packet = s.buffered.Pop() {
			n.inFlight = append(n.inFlight, packet)
		}
		s.reschedule()
	}
}

func (n *network) Halt(at units.Time) {
	n.halted = at
	for _, s := range n.stations {
		if s.core != nil {
			s.core.Halt(at)
			s.reschedule()
		}
	}
}

// sampledDrain is how much of the drain is reported. More would only crowd out the run's own samples.
const sampledDrain = time.Second

func (n *network) Wait(most time.Duration) time.Duration {
	began := n.now
	if n.deliver(); began == n.halted {
		for until := began.Add(min(most, sampledDrain)); !n.runUntil(until); {
		}
		n.report(n.now)
	} else {
		n.runUntil(began.Add(most))
		n.reportSteps()
	}
	return n.now.Sub(began)
}

// reportSteps hands the collector the steps of followed packets, and drops all other samples.
func (n *network) reportSteps() {
	n.director.Judge.Add(&sample.Report{Steps: n.shared.Report.Steps})
	n.shared.Report.Reset()
}

func (n *network) Count() (ledgers []sample.Ledger) {
	n.deliver()
	for _, s := range n.stations {
		if s.core != nil {
			ledgers = append(ledgers, s.ledger())
		}
	}
	return ledgers
}

func (n *network) Discard() []sample.Ledger {
	for _, s := range n.stations {
		if s.core != nil {
			s.core.Discard()
			n.deliver()
		}
	}
	return n.Count()
}

func (n *network) Flush() []sample.Ledger {
	defer n.reportSteps()
	return n.Count()
}
