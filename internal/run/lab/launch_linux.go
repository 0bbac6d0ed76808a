package lab

import (
	"context"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"fairnet/internal/core/config"
	"fairnet/internal/daemon/capture"
	"fairnet/internal/daemon/clock"
	"fairnet/internal/daemon/control"
	"fairnet/internal/run/machine"
	"fairnet/internal/scenario/plan"
	"fairnet/topology"
	"fairnet/units"
)

// daemon is one group's place in the lab, which outlives its process.
type daemon struct {
	group
	// metrics is a URL, from the first launch on.
	metrics atomic.Pointer[string]
	// process is nil before the first launch, and while the switch is killed.
	process *process
	// doomed is the life that the scenario last killed, at killedAt.
	doomed   *process
	killedAt units.Time
	paused   bool
	// resumeAt is when a paused daemon is to run again.
	resumeAt units.Time
	// devices wait for the process to start.
	devices []handover
}

// readyWithin is generous: a thousand processes may start on two cores.
const readyWithin = 2 * time.Minute

// launchAll starts every daemon that has work, and waits until they are ready.
func (l *Lab) launchAll(ctx context.Context, state *topology.State) error {
	launching, failed := errgroup.WithContext(ctx)
	launching.SetLimit(2 * runtime.NumCPU())
	for i, d := range l.daemons {
		launching.Go(func() error {
			daemon := l.configure(d, state, l.script)
			if failed.Err() != nil || len(d.Ports)+len(d.devices) == 0 && !hasFlows(daemon.Hosts) {
				return ctx.Err()
			}
			if err := l.save(i, d, daemon); err != nil {
				return err
			}
			return l.launch(d, daemon, 0)
		})
	}
	if err := launching.Wait(); err != nil {
		return err
	}
	deadline := time.After(readyWithin)
	for _, d := range l.live() {
		select {
		case <-d.process.ready:
		case <-l.running.Done():
			return context.Cause(l.running)
		case <-ctx.Done():
			return ctx.Err()
		case <-deadline:
			return fmt.Errorf("%s was not ready after %v", l.title(d), readyWithin)
		}
	}
	return nil
}

func hasFlows(hosts []config.Host) bool {
	return slices.ContainsFunc(hosts, func(host config.Host) bool { return len(host.Sources)+len(host.Sinks) > 0 })
}

func (l *Lab) configure(d *daemon, state *topology.State, script *plan.Script) *config.Daemon {
	daemon := l.configurer.Config(d.Group, state, script)
	if l.options.Tick == 0 {
		daemon.Tick = tickOf(&d.group, state, l.tick, l.options.Slowdown)
	}
	return daemon
}

// save keeps a config as a file from which the daemon can be started by hand.
func (l *Lab) save(index int, d *daemon, daemon *config.Daemon) error {
	if l.options.SaveConfig == nil {
		return nil
	}
	data, err := daemon.Marshal()
	if err != nil {
		return err
	}
	name := strings.TrimSuffix(capture.FileName(index, d.name), ".pcap")
	return l.options.SaveConfig(d.program()+"-"+name+".yaml", data)
}

// launch starts a daemon's process at an instant, and sends it its config.
func (l *Lab) launch(d *daemon, daemon *config.Daemon, at clock.Monotonic) (err error) {
	if l.options.CaptureDir != "" {
		for i, id := range d.Ports {
			daemon.Ports[i].Capture = capture.FileName(int(id), daemon.Ports[i].Name())
		}
	}
	p := l.newProcess(d, at)
	launch := machine.Launch{Program: d.program(), Name: d.name, Sockets: l.site.sockets(&d.group), At: at}
	if p.Process, err = l.site.machines[d.machine].Start(launch, p); err != nil {
		return fmt.Errorf("start %s: %w", l.title(d), err)
	}
	d.process = p
	p.Send(&control.Command{Verb: control.Configure, Config: daemon})
	return nil
}

// title names a daemon in a message.
func (l *Lab) title(d *daemon) string {
	title := d.program() + " for " + d.name
	if on := l.site.machines[d.machine].Describe(); on.Name != "" {
		title += " on " + on.String()
	}
	return title
}

// live lists the daemons that have a process.
func (l *Lab) live() []*daemon { return withProcess(l.daemons) }

func withProcess(daemons []*daemon) []*daemon {
	return slices.DeleteFunc(slices.Clone(daemons), func(d *daemon) bool { return d.process == nil })
}

func (l *Lab) broadcast(command *control.Command) {
	for _, d := range l.live() {
		d.process.Send(command)
	}
}

func (l *Lab) collect(message *control.Message) {
	l.director.Judge.Add(&message.Report)
	if l.director.Transcript.Add(message.News); message.News.Failure != nil {
		l.end(nil)
	}
	if len(message.Wanted) > 0 {
		go l.answerRoutes(message.Wanted) // The lock may be held by one who waits for this daemon's next message.
	}
}
