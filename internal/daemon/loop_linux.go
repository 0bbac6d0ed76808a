package daemon

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"net/netip"
	"os"
	"sync/atomic"
	"time"

	"fairnet/internal/core/config"
	"fairnet/internal/core/guard"
	"fairnet/internal/core/node"
	"fairnet/internal/daemon/capture"
	"fairnet/internal/daemon/clock"
	"fairnet/internal/daemon/greet"
	"fairnet/internal/daemon/tun"
	"fairnet/internal/daemon/udp"
	"fairnet/internal/schemes/registry"
	"fairnet/units"
)

// loop drives all of a process's cores from one goroutine.
type loop struct {
	config *config.Daemon
	shared *node.Shared
	clock  clock.Scenario
	// usual is the lateness beyond which the process has stalled.
	usual time.Duration
	// sharedClock says that every neighbour runs on this same scenario clock.
	sharedClock bool
	// hosts is those among the neighbours.
	neighbours, hosts map[netip.AddrPort]bool
	// greeter is nil in a lab, which gives all of its daemons the same settings.
	greeter *greet.Greeter

	stations []*station
	// readers has one for each descriptor that the waiter watches.
	readers map[int32]func()
	waiter  *udp.Waiter
	reader  *udp.Reader
	pace    pace

	deviceReader tun.Reader
	deviceWriter tun.Writer
	// staging is all zeros, except while a train is being sent from it.
	staging []byte
	// loaded lists the lanes that have packets to send.
	loaded []*lane

	commands chan *order
	quitting atomic.Bool
	reporter *reporter
	reportAt clock.Monotonic
	// printed counts the scheme's lines, in a daemon that is on its own.
	printed int
}

func newLoop(schemes registry.Registry, daemon *config.Daemon, sockets []*os.File, reporter *reporter) (*loop, error) {
	shared, err := node.NewShared(schemes, daemon)
	if err != nil {
		return nil, err
	}
	askForShortSlices()
	waiter, err := udp.NewWaiter()
	if err != nil {
		return nil, err
	}
	l := &loop{
		config: daemon, shared: shared, clock: clock.Scenario{Slowdown: daemon.Slowdown}, neighbours: daemon.Neighbours(), waiter: waiter, reader: udp.NewReader(),
		hosts: map[netip.AddrPort]bool{}, pace: pace{tick: daemon.Tick}, staging: make([]byte, 1<<16),
		commands: make(chan *order, 16), readers: map[int32]func(){}, reporter: reporter,
		usual: cmp.Or(daemon.UsualLateness, daemon.Forgiven),
	}
	if err := l.reader.Expect(maps.Keys(l.neighbours)); err != nil {
		return nil, err
	}
	for _, at := range daemon.Switches {
		l.hosts[at.Host] = true
	}
	directory := daemon.Directory()
	for i, address := range daemon.Addresses() {
		s := &station{loop: l, address: address, socket: udp.NewSocket(sockets[i], socketOptions(daemon)), peers: map[netip.AddrPort]*peer{}}
		l.stations = append(l.stations, s)
		if i < len(daemon.Ports) && daemon.Ports[i].Capture != "" {
			s.capture, err = capture.CreateForPort(daemon.Ports[i].Capture, directory.Label(&daemon.Ports[i]))
		}
		if err = errors.Join(err, l.watch(s.socket.Descriptor(), s.read)); err != nil {
			return nil, err
		}
	}
	return l, nil
}

func (l *loop) watch(descriptor int, read func()) error {
	l.readers[int32(descriptor)] = read
	return l.waiter.Watch(descriptor, int32(descriptor))
}

func (l *loop) unwatch(descriptor int) {
	delete(l.readers, int32(descriptor))
	l.waiter.Forget(descriptor, int32(descriptor))
}

// start builds the cores. After a restart, at is later than 0.
func (l *loop) start(program Program, origin clock.Monotonic, at units.Time) {
	l.clock.Start = origin
	l.shared.Start, l.shared.Slack = at, min(max(l.usual/4, l.clock.Span(4*l.config.Tick)), l.config.Forgiven)
	if l.sharedClock {
		l.shared.Skew = l.clock.Span(2 * l.config.Tick)
	}
	for i, s := range l.stations {
		if at > 0 {
			s.drops = s.socket.Drops() // The socket may have filled while the switch was dead.
		}
		s.core = program.Build(l.shared, l.config, i, s.dial)
		if l.config.End > 0 {
			s.core.Halt(l.config.End)
		}
		s.sampling, s.deadline = true, s.core.Deadline()
	}
	go l.reporter.run()
}

// wasDead reports whether a time lies before the switch's restart. What came then is thrown away. What came
// later has waited in the socket for the process to start, and is caught up with as after a stall.
func (l *loop) wasDead(at units.Time) bool { return at < l.shared.Start && l.shared.Start > 0 }

// post hands the loop a command, from another goroutine.
func (l *loop) post(command *order) {
	l.commands <- command
	l.waiter.Poke()
}

func (l *loop) quit() {
	l.quitting.Store(true)
	l.waiter.Poke()
}

func (l *loop) run() error {
	for !l.quitting.Load() {
		// The time is read first, so that everything sent before it has been received.
		woke := clock.Now()
		now := l.clock.At(woke)
		for _, token := range l.waiter.Ready() {
			l.readers[token]()
		}
		deadline, sampling := l.advance(now)
		if err := l.passOnNews(); err != nil {
			return errors.Join(err, l.close())
		}
		if len(l.commands) > 0 {
			for len(l.commands) > 0 {
				if err := l.obey(<-l.commands, now); err != nil {
					return errors.Join(err, l.close())
				}
			}
			deadline, sampling = l.advance(now)
		}
		if woke >= l.reportAt && now >= 0 {
			l.report(now.Add(-l.grace()), false)
			l.reportAt = woke.Add(l.config.Sampling.ReportEvery)
			deadline, sampling = l.advance(now)
		}
		if len(l.shared.Report.Steps) > 0 {
			// They do not wait for the next report, which a killed switch would never make.
			l.reporter.submit(&l.shared.Report, nil)
		}
		if l.shared.Guard.HasNews() {
			deadline = now // Commands and reports run the scheme too.
		}
		wake := l.clock.When(deadline)
		if sampling {
			wake = min(wake, max(l.reportAt, l.clock.When(0)))
		}
		if l.greeter != nil {
			wake = min(wake, l.greet(woke))
		}
		l.waiter.Wait(l.pace.next(woke, wake))
	}
	return l.close()
}

// passOnNews tells the lab what the scheme has printed, and whether it has failed. A daemon that is on its
// own prints the lines itself, and ends with the failure.
func (l *loop) passOnNews() error {
	if !l.shared.Guard.HasNews() {
		return nil
	}
	news := l.shared.Guard.Take()
	if l.reporter.lab != nil {
		l.reporter.tell(news)
		return nil
	}
	for _, line := range news.Lines {
		if l.printed++; l.printed > guard.MostLines {
			fmt.Fprintln(os.Stderr, guard.LeftOut)
		} else {
			fmt.Fprintln(os.Stderr, line)
		}
	}
	if news.Failure != nil {
		return news.Failure
	}
	return nil
}

// advance sends all that is due, and returns the next deadline.
func (l *loop) advance(now units.Time) (deadline units.Time, sampling bool) {
	deadline = units.Never
	for _, s := range l.stations {
		if s.deadline <= now {
			s.noteLate(s.deadline, now)
			s.core.Advance(now)
			s.deadline, s.sampling = s.core.Deadline(), true
		}
		deadline, sampling = min(deadline, s.deadline), sampling || s.sampling
	}
	for _, lane := range l.loaded {
		lane.flush()
		lane.listed = false
	}
	l.loaded = l.loaded[:0]
	l.deviceWriter.Flush()
	return deadline, sampling
}

// grace is how long after its time a packet may still be received as if on time.
func (l *loop) grace() time.Duration {
	return max(l.config.Forgiven, l.usual) + l.clock.Span(2*l.config.Tick)
}

func (l *loop) close() (err error) {
	for _, s := range l.stations {
		if s.capture != nil {
			err = errors.Join(err, s.capture.Close())
		}
	}
	return err
}
