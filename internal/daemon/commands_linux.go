package daemon

import (
	"time"

	"fairnet/internal/core/sample"
	"fairnet/internal/daemon/control"
	"fairnet/units"
)

// beatsKept lets a daemon that has fallen behind still sample as its epoch asks.
const beatsKept = time.Minute

// order is a command of the lab's, with the device that came with it, or the failure to take that up.
type order struct {
	control.Command
	device *device
	err    error
}

// obey carries out one of the lab's commands.
func (l *loop) obey(command *order, now units.Time) error {
	if command.err != nil {
		return command.err
	}
	switch command.Verb {
	case control.Ping:
		l.reporter.submit(&l.shared.Report, nil)
		return nil
	case control.Steer:
		l.steer(command.Bearings)
		return nil
	case control.Pause:
		l.pauseFrom(command.At)
		return nil
	case control.Attach:
		return l.attach(command.device)
	case control.Detach:
		l.detach(command.Device)
		return nil
	case control.Update:
		l.shared.Grid.Replace(command.Update.Beats, now.Add(-2*l.grace()-beatsKept))
		l.reporter.gauges.name(command.Update.Hosts)
	}
	for _, s := range l.stations {
		switch command.Verb {
		case control.Update, control.Route:
			s.core.Update(command.Update)
		case control.Resume:
			s.pause.until = command.At
		case control.Halt:
			s.core.Halt(command.At)
		case control.Discard:
			s.core.Discard()
		}
		s.deadline = s.core.Deadline()
	}
	if command.Verb == control.Flush {
		l.report(l.shared.Grid.Around(now).At, true)
	}
	if command.Verb >= control.Count {
		l.advance(now)
		ledgers := make([]sample.Ledger, len(l.stations))
		for i, s := range l.stations {
			ledgers[i] = s.ledger()
		}
		l.reporter.submit(&l.shared.Report, ledgers)
	}
	return nil
}

func (l *loop) pauseFrom(at units.Time) {
	for _, s := range l.stations {
		s.pause = pause{from: at, until: units.Never}
	}
}

// report samples the stations that have had work, or all, up to a time, and passes the samples on.
func (l *loop) report(upTo units.Time, all bool) {
	for _, s := range l.stations {
		if s.sampling || all {
			s.sampling = s.core.Collect(upTo)
			s.deadline = s.core.Deadline()
			l.shared.Report.Sockets = append(l.shared.Report.Sockets, s.sample())
		}
	}
	if l.shared.Report.Len() > 0 {
		l.reporter.submit(&l.shared.Report, nil)
	}
}
