package lab

import (
	"fmt"
	"sync/atomic"

	"fairnet/internal/core/sample"
	"fairnet/internal/daemon/clock"
	"fairnet/internal/daemon/control"
	"fairnet/internal/run/machine"
)

// process is one life of a daemon. It is that life's machine.Listener.
type process struct {
	machine.Process
	lab    *Lab
	daemon *daemon
	pid    atomic.Int64

	ready   chan struct{}
	ledgers chan []sample.Ledger
	// heard is when the last message came, as a clock.Monotonic, and busy says that it had samples. asked is
	// when the lab last asked for a sign of life.
	heard atomic.Int64
	busy  atomic.Bool
	asked clock.Monotonic
	// dismissed is set before the lab ends the process itself, and doomed if the scenario kills it.
	dismissed, doomed atomic.Bool
	// gone is closed, and exit set, once the process has ended.
	gone chan struct{}
	exit machine.Exit
}

func (l *Lab) newProcess(d *daemon, at clock.Monotonic) *process {
	p := &process{lab: l, daemon: d, ready: make(chan struct{}), ledgers: make(chan []sample.Ledger, 1), gone: make(chan struct{})}
	p.heard.Store(int64(max(at, clock.Now())))
	return p
}

func (p *process) Started(identity machine.Identity) {
	p.pid.Store(int64(identity.PID))
	p.daemon.metrics.Store(&identity.Metrics)
}

func (p *process) Heard(message *control.Message) {
	p.heard.Store(int64(clock.Now()))
	p.busy.Store(message.Ready || message.Report.Len() > 0)
	if message.Ready {
		close(p.ready)
		return
	}
	p.lab.collect(message)
	if message.Ledgers != nil {
		select {
		case p.ledgers <- message.Ledgers:
		default:
		}
	}
}

// Ended ends the lab too, if nobody asked for it.
func (p *process) Ended(exit machine.Exit) {
	p.exit = exit
	if p.doomed.Load() {
		p.lab.noteDeath(p.daemon)
	} else if !p.dismissed.Load() && !exit.Lost {
		p.lab.end(p.obituary("ended unasked"))
	}
	close(p.gone)
}

// obituary names the daemon, and shows its last output.
func (p *process) obituary(what string) error {
	return fmt.Errorf("%s (pid %d) %s: %v", p.lab.title(p.daemon), p.pid.Load(), what, p.exit)
}

func (p *process) kill(at clock.Monotonic) {
	p.dismissed.Store(true)
	p.Signal(machine.Kill, at)
}
