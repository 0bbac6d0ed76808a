package agent

import (
	"syscall"
	"time"

	"fairnet/internal/daemon/clock"
	"fairnet/internal/daemon/control"
	"fairnet/internal/run/machine"
	"fairnet/internal/run/survey"
)

// own turns an instant on the first machine's clock into one on this machine's. It leaves 0, which means at once.
func (a *agent) own(at clock.Monotonic) clock.Monotonic {
	if at == 0 {
		return 0
	}
	a.mutex.Lock()
	defer a.mutex.Unlock()
	return a.bearings.Correction.Local(at)
}

// steer passes the surveyor's findings to the daemons that are running.
func (a *agent) steer(bearings control.Bearings) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	a.bearings = &bearings
	for number := range a.steered {
		a.processes[number].Send(&control.Command{Verb: control.Steer, Bearings: a.bearings})
	}
}

// beginSteering gives a daemon that is about to start its first bearings.
func (a *agent) beginSteering(number int, process machine.Process) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	if a.processes[number] != nil {
		a.steered[number] = true
		process.Send(&control.Command{Verb: control.Steer, Bearings: a.bearings})
	}
}

// survey answers a call with the first measurements, and goes on measuring.
func (a *agent) survey(call int, setup survey.Setup) {
	limits, err := a.surveyor.Begin(a.serving, setup)
	if err != nil {
		a.report(&Report{Call: call, Measured: &Measured{Blocked: err.Error()}})
		return
	}
	a.report(&Report{Call: call, Measured: &Measured{Limits: limits}})
	if err := a.surveyor.Watch(a.serving); err != nil {
		blocked := err.Error()
		a.blocked.Store(&blocked)
	}
}

func (a *agent) measure() *Measured {
	measured := &Measured{Machine: a.surveyor.Report()}
	if blocked := a.blocked.Load(); blocked != nil {
		measured.Blocked = *blocked
	}
	var usage syscall.Rusage
	if syscall.Getrusage(syscall.RUSAGE_SELF, &usage) == nil {
		measured.CPU = time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
	}
	return measured
}
