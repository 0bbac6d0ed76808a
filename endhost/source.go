package endhost

import (
	"math/rand/v2"
	"time"

	"fairnet/internal/core/config"
	"fairnet/internal/core/guard"
	"fairnet/internal/core/sample"
	"fairnet/internal/schemes/registry"
	"fairnet/internal/spec"
	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

// source is the sending end of one flow.
type source struct {
	host *host
	// name is the flow's. A transfer has its carrier's.
	name string
	// wake is when the source next acts, and number its item on the host's agenda.
	wake   units.Time
	number int
	// clock is the time of the last thing that the source did.
	clock  units.Time
	random *rand.Rand

	settings config.FlowChange
	changes  []config.FlowChange
	turns    spec.Turns

	// life is the current incarnation, while the flow is active, and leaving those that have ended
	// but whose last packet is not yet answered.
	life         *life
	leaving      []*life
	incarnations wire.Incarnation
	// connected is the latest incarnation that ran the kernel's TCP, whose route its closing packets still take.
	connected *life
	// silent sources have heard nothing since heard, for flow_timeout or more.
	silent bool
	heard  units.Time

	pacer pacer
	// dataAt is when the next data packet may go, and chores the earliest of all other work.
	dataAt, chores units.Time

	// backlog is a tunnel's, metered its length as the host knows it, and overflowedAt when it was last full.
	backlog      backlog
	metered      int
	overflowedAt units.Time

	// A carrier starts transfers, and a transfer ends when its sink has all of it. Neither is sampled.
	carrier  *carrier
	transfer *transfer

	counters sample.Source
	interval sample.Interval
	// listed says that the source is among the host's movingSources.
	listed  bool
	allowed units.Rate
	rates   rateLog
}

func (s *source) init(h *host, flow wire.FlowID, name string) {
	*s = source{
		host: h, name: name, wake: units.Never, clock: h.Start, incarnations: h.Incarnations, turns: spec.Voice{}.Turns(h.Network),
		random: h.Network.Random(spec.SourceStream, uint64(flow)), counters: sample.Source{Flow: flow},
	}
}

// plan works out when the source must next act.
func (s *source) plan() {
	s.chores, s.dataAt = units.Never, units.Never
	if len(s.changes) > 0 {
		s.chores = s.changes[0].At
	}
	if s.released() {
		s.chores = min(s.chores, s.transfer.askAt)
	}
	if s.transfer != nil && s.transfer.closingUntil > 0 {
		s.chores = min(s.chores, s.transfer.closingUntil)
	}
	if s.carrier != nil {
		s.chores = min(s.chores, s.carrier.arrivals.At)
	}
	for _, l := range s.leaving {
		s.chores = min(s.chores, l.probeAt)
	}
	if l := s.life; l != nil {
		s.chores = min(s.chores, s.turns.Until, s.silenceAt(), s.controlAt())
		if l.timed != nil {
			s.chores = min(s.chores, l.timed.Deadline())
		}
		if (l.window == nil || l.window.Open()) && (!s.settings.Flow.Tunnel || s.backlog.packets > 0) {
			s.dataAt = s.pacer.readyAt()
		}
	}
	if s.transfer != nil {
		s.dataAt = max(s.dataAt, s.transfer.readyAt())
	}
	s.wake = max(min(s.chores, s.dataAt), s.clock)
}

// dueAt is when the host should take the source's next step. On a short path a timeout waits a little
// longer, because the answer that it misses may be on time on the timeline, and only held up by the
// machine. On a long one the timeout has that margin itself, and waiting would only make packets late.
func (s *source) dueAt() units.Time {
	if l := s.life; l != nil && l.window != nil && l.timed != nil && l.timed.Deadline() <= s.wake {
		return s.wake.Add(max(s.host.Slack-l.roundTrip, 0))
	}
	return s.wake
}

// catchUpLimit is how far behind a source may fall before it gives up what was due.
const catchUpLimit = 100 * time.Millisecond

// step does the one thing that is due at wake.
func (s *source) step(now units.Time) {
	s.reach(s.wake)
	switch {
	case s.chores <= s.clock:
		s.doChore(now)
		s.adjust()
	case now.Sub(s.clock) > catchUpLimit && s.transfer != nil:
		// Nothing of a transfer is given up, only put off.
		s.transfer.late += now.Sub(s.clock) - catchUpLimit/2
		s.clock = now.Add(-catchUpLimit / 2)
	case now.Sub(s.clock) > catchUpLimit:
		s.counters.Skipped += s.pacer.skip(s.clock, min(now.Add(-catchUpLimit/2), s.chores, s.interval.At))
	default:
		s.sendData()
	}
	s.plan()
}

func (s *source) doChore(now units.Time) {
	l := s.life
	switch {
	case len(s.changes) > 0 && s.changes[0].At <= s.clock:
		change := s.changes[0]
		if s.changes = s.changes[1:]; change.Flow.Transfers != nil {
			s.carry(change)
		} else {
			s.apply(change)
		}
	case s.carrier != nil:
		s.startTransfer()
	case s.transfer != nil && s.transfer.closingUntil > 0 && s.transfer.closingUntil <= s.clock:
		s.transfer.closingUntil = 0
	case s.repeatLast():
	case s.released():
		s.askAfterRelease(now)
	case s.turns.Until <= s.clock:
		s.turns.Reach(s.clock)
		l.half.SetDemand(s.demand(), s.clock)
	case l.timed != nil && l.timed.Deadline() <= s.clock:
		l.timed.Tick(s.clock)
	case s.silenceAt() <= s.clock:
		s.begin(true)
	default:
		s.sendControl(now)
	}
}

// demand is what the source asks for now.
func (s *source) demand() scheme.Demand {
	if s.silent || !s.turns.Talking {
		return scheme.Demand{}
	}
	return scheme.Demand(s.settings.Flow.Demand)
}

// adjust takes up the half's rate, after anything that may have changed it.
func (s *source) adjust() {
	var allowed, pace units.Rate
	if l := s.life; l != nil && !s.silent && s.turns.Talking {
		allowed = l.half.Allowed()
		if pace = allowed; l.window != nil {
			pace = l.window.Pace()
		}
	}
	s.pacer.setRate(pace*units.Rate(s.settings.Flow.Cheat), s.clock)
	if allowed != s.allowed {
		s.changeRate(allowed)
	}
}

func (s *source) silenceAt() units.Time {
	if s.silent || !registry.FallsSilent(s.life.Scheme) {
		return units.Never
	}
	return s.heard.Add(s.host.Network.FlowTimeout)
}

func (s *source) controlInterval() time.Duration {
	return s.host.Network.ControlIntervalOf(&s.settings.Flow)
}

// keepInterval holds the current incarnation to the flow's control interval, which may have changed.
func (s *source) keepInterval() {
	l := s.life
	l.probeAt = min(l.probeAt, s.clock.Add(s.controlInterval()))
	if watcher := guard.As[scheme.IntervalWatcher](l.half); watcher != nil {
		watcher.SetControlInterval(s.controlInterval())
	}
}

// controlAt is when the next control packet is due.
func (s *source) controlAt() units.Time {
	switch l := s.life; {
	case l.connection != nil:
		return units.Never
	case l.circulator != nil:
		return l.circulator.ControlAt()
	case l.Scheme.Signal == scheme.Acknowledged && s.pacer.rate > 0 && !s.settings.Flow.Tunnel:
		return units.Never
	default:
		return l.probeAt
	}
}
