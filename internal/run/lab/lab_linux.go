package lab

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"fairnet/internal/core/config"
	"fairnet/internal/core/sample"
	"fairnet/internal/daemon/clock"
	"fairnet/internal/daemon/control"
	"fairnet/internal/judge"
	"fairnet/internal/run/director"
	"fairnet/internal/run/namespaces"
	"fairnet/internal/scenario/plan"
	"fairnet/internal/schemes/registry"
	"fairnet/result"
	"fairnet/topology"
	"fairnet/units"
)

// Lab is a running network. Its methods may be called at the same time.
type Lab struct {
	plan       *plan.Plan
	options    Options
	site       *site
	configurer *plan.Configurer
	sampling   config.Sampling
	tick       time.Duration
	clock      clock.Scenario
	// beat is the time between samples in the current epoch.
	beat atomic.Int64

	// directing is held to use the director or its timeline, and to start, signal or command daemons.
	// Samples go straight to the judge, without it.
	directing        sync.Mutex
	director         *director.Director
	timeline         *plan.Timeline
	daemons          []*daemon
	script           *plan.Script
	started, stopped bool
	// hosts has the daemon of each switch's host. Those in joined carry IP, by routes.
	hosts   map[topology.SwitchID]*daemon
	joined  map[topology.SwitchID]bool
	routes  *plan.IPRoutes
	tunnels map[string]tunnelEnds
	// kernels holds the hosts that have a device for the kernel's TCP.
	kernels map[topology.SwitchID]bool
	// orderedTo is the time of the last kill, pause or restart that the machines have been told of.
	orderedTo units.Time
	// waited is when the drain last paused.
	waited time.Time
	// listened is when the lab last looked for daemons that are silent.
	listened clock.Monotonic
	needed   needed

	// rescheduled wakes the conductor, and end stops it, with the cause if a daemon failed.
	rescheduled chan struct{}
	running     context.Context
	end         context.CancelCauseFunc
	done        chan struct{}
	recording   *result.Recording
	err         error
}

// Start builds a lab, and starts its flows once every daemon is ready. Ending ctx gives up the
// set-up; after that only Stop ends the lab. If it fails, nothing is left behind.
func Start(ctx context.Context, p *plan.Plan, options Options) (*Lab, error) {
	l := &Lab{
		plan: p, options: options, timeline: p.Timeline(options.Endless),
		hosts: map[topology.SwitchID]*daemon{}, joined: map[topology.SwitchID]bool{}, routes: p.IPRoutes(), tunnels: map[string]tunnelEnds{},
		site:    &site{network: namespaces.Loopback(), place: make([]int, len(p.Scenario.Switches))},
		kernels: map[topology.SwitchID]bool{}, rescheduled: make(chan struct{}, 1), done: make(chan struct{}),
	}
	l.running, l.end = context.WithCancelCause(context.Background())
	if err := l.build(ctx); err != nil {
		l.end(nil)
		lost, dismantling := l.dismantle()
		return nil, errors.Join(cmp.Or(lost, err), dismantling)
	}
	// The start is far enough ahead for every daemon to have heard of it.
	lead := l.site.lead + 5*time.Millisecond + time.Duration(len(l.daemons))*100*time.Microsecond + time.Duration(len(l.script.Flows))*5*time.Microsecond
	l.clock = clock.StartingIn(lead, options.Slowdown, l.site.steering)
	l.directing.Lock()
	defer l.directing.Unlock()
	l.started = true
	l.broadcast(&control.Command{Verb: control.Start, Origin: l.clock.Start})
	for _, d := range l.live() {
		d.handOver()
	}
	l.watchMachines()
	go l.conduct()
	return l, nil
}

func (l *Lab) build(ctx context.Context) (err error) {
	scenario := l.plan.Scenario
	l.script = l.timeline.Script()
	used := l.script.Hosts()
	hosts := used
	if l.options.Endless {
		hosts = make([]topology.SwitchID, len(scenario.Switches))
		for id := range hosts {
			hosts[id] = topology.SwitchID(id)
		}
	}
	if l.options.Cluster != nil {
		err = l.useCluster(ctx, used)
	} else {
		err = l.site.useThisMachine(ctx, scenario, used, hosts, l.options)
	}
	if err != nil {
		return err
	}
	if err := l.site.open(scenario, hosts, l.options); err != nil {
		return err
	}
	machines, err := l.surveyCluster(ctx)
	if err != nil {
		return err
	}
	for _, g := range divide(scenario, hosts, l.options.Processes, l.site.place, l.site.cores()) {
		d := &daemon{group: g}
		l.daemons = append(l.daemons, d)
		for _, id := range g.Hosts {
			l.hosts[id] = d
		}
	}
	if err := errors.Join(l.matchTunnels(l.timeline.State, slices.Sorted(maps.Keys(l.script.Flows))), l.joinSmallLab(), l.joinKernels()); err != nil {
		return err
	}
	groups := divide(scenario, used, l.options.Processes, l.site.place, l.site.cores())
	l.chooseTiming(countBusy(groups, len(l.site.machines), l.timeline.State, l.options.Endless))
	scale := clock.Scenario{Slowdown: l.options.Slowdown}
	// The director moves the timeline into its first epoch, and the first configs are from before that.
	before := l.timeline.State.Clone()
	l.director = director.New(l.plan, l.timeline, l.script, (*directed)(l), judge.Setup{
		Net: string(l.options.Net), Processes: string(l.options.Processes), Slowdown: l.options.Slowdown,
		Tick: scale.Span(l.tick), ReportEvery: scale.Span(l.sampling.ReportEvery), Patience: patience,
		UsualLateness: l.usualLateness(), Forgive: l.options.Forgive,
		Addresses: l.site.addresses, Machines: machines,
	})
	l.director.Ahead = scale.Span(l.site.lead + notice/2) // A switch must hear of its pause before it is stopped.
	return l.launchAll(ctx, before)
}

// patience is how long after its end an epoch waits for samples from a stalled daemon.
const patience = 5 * time.Second

// chooseTiming takes the number of busy processes on each machine.
func (l *Lab) chooseTiming(busy []int) {
	if l.tick = l.options.Tick; l.tick == 0 {
		l.tick = l.site.tickFor(busy)
		isCarrier := func(flow topology.Flow) bool { return flow.Settings.Transfers != nil }
		if l.plan.Scheme.Backward && slices.ContainsFunc(l.plan.Scenario.Flows, isCarrier) {
			// A call sees its port as it was two ticks ago, and transfers come and go within that.
			l.tick /= 4
		} else if l.plan.Uses(registry.SelfClocked) {
			l.tick = tickForSelfClocking(l.timeline.State, l.tick, l.options.Slowdown)
		}
	}
	processes := 0
	for _, count := range busy {
		processes += count
	}
	l.sampling.ReportEvery = chooseReportEvery(processes, len(l.plan.Scenario.Ports))
	l.sampling.Noise = l.options.Forgive != nil
	template := config.Daemon{
		Tick: l.tick, Slowdown: l.options.Slowdown, Sampling: l.sampling, Forgiven: l.forgiven(), UsualLateness: l.usualLateness(),
		ReceiveBuffer: l.options.ReceiveBuffer, NoOffload: l.options.NoOffload, Spread: len(l.site.remotes) > 1,
	}
	if !l.options.Endless {
		template.End = l.timeline.End()
	}
	l.configurer = l.plan.Configurer(template, l.site.addresses)
}

// forgivenTicks covers the longest run of hops with no delay between them: port, sink, port, port, source.
const forgivenTicks = 8

// usualLateness is how late a process may be on a machine that keeps up. More is a stall, however much is forgiven.
func (l *Lab) usualLateness() time.Duration {
	return max(config.LeastForgiven, time.Duration(forgivenTicks*float64(l.tick)/l.options.Slowdown))
}

func (l *Lab) forgiven() time.Duration {
	if l.options.Forgive != nil {
		return *l.options.Forgive
	}
	return l.usualLateness()
}

// Done is closed when the lab has ended: at its duration, by Stop, or because a daemon died or the scheme failed.
func (l *Lab) Done() <-chan struct{} { return l.done }

// Stop drains and ends the lab, if it has not ended, and returns what it measured. That is there
// even with an error.
func (l *Lab) Stop() (*result.Recording, error) {
	l.end(nil)
	<-l.done
	return l.recording, l.err
}

// Steps lists what has been reported of the packets that the plan follows.
func (l *Lab) Steps() []sample.Step { return l.director.Judge.Steps() }

// Printed is what the scheme has printed so far.
func (l *Lab) Printed() []string { return l.director.Transcript.Lines() }

// Snapshot is the lab as it is now.
func (l *Lab) Snapshot() *result.Snapshot {
	now := l.clock.Now()
	return l.director.Judge.Snapshot(now, l.heardBy(now))
}

// heardBy is the time up to which samples should be complete.
func (l *Lab) heardBy(now units.Time) units.Time {
	return now.Add(-l.clock.Span(l.sampling.ReportEvery+4*l.tick+l.site.lead) - time.Duration(l.beat.Load()) - 2*max(l.forgiven(), l.usualLateness()))
}

// Network is where the lab's sockets live.
func (l *Lab) Network() namespaces.Network { return l.site.network }

// Processes lists the daemons that have been started.
func (l *Lab) Processes() (processes []Process) {
	l.directing.Lock()
	defer l.directing.Unlock()
	for _, d := range l.daemons {
		metrics := d.metrics.Load()
		if metrics == nil {
			continue
		}
		on := l.site.machines[d.machine].Describe()
		process := Process{Name: d.name, Kind: d.program(), Metrics: *metrics, Machine: on.Name, Pod: on.Pod, Node: on.Node}
		if d.process != nil {
			process.PID = int(d.process.pid.Load())
		}
		for _, id := range d.Ports {
			process.Nodes = append(process.Nodes, Node{l.plan.Scenario.Ports[id].Name, l.site.addresses.Ports[id].String()})
		}
		for _, id := range d.Hosts {
			process.Nodes = append(process.Nodes, Node{l.plan.Scenario.Switches[id].Name, l.site.addresses.Hosts[id].String()})
		}
		processes = append(processes, process)
	}
	return processes
}
