package judge

import (
	"fmt"
	"math"
	"time"

	"fairnet/internal/core/sample"
	"fairnet/units"
)

// A program measures when it likes, and not in an epoch's second half. So what the machine does to IP
// between hosts is weighed by its own size, anywhere in the epoch.
const (
	// spoilingIPStall is how much later than is usual a node may be.
	spoilingIPStall = 100 * time.Millisecond
	// Delay is averaged over lagSpan, and over at least lagPackets. spoilingLag is in ticks.
	lagSpan     = time.Second
	lagPackets  = 100
	spoilingLag = 4
)

// ipTrack is what the machine has done to IP between hosts at one node.
type ipTrack struct {
	// counted is the node's counters at countedAt, from which the mean delay is now being taken.
	counted   sample.IP
	countedAt units.Time
	// lags is the spans in which the mean delay that the machine added was worth a warning.
	lags sample.Stalls
}

// noteIP takes a node's counters, which continue those in t.newest.
func (c *Collector) noteIP(t *socketTrack, s *sample.Socket) {
	if s.IP.Packets == 0 {
		return
	}
	if t.ip == nil {
		t.ip, c.ipSockets = &ipTrack{}, append(c.ipSockets, t)
	}
	ip := t.ip
	if t.newest.IP == ip.counted {
		ip.countedAt = max(ip.countedAt, s.At.Add(-c.setup.ReportEvery))
	}
	if s.At.Sub(ip.countedAt) < lagSpan {
		return
	}
	if arrived := s.IP.Arrived - ip.counted.Arrived; arrived >= lagPackets {
		if mean := (s.IP.Late - ip.counted.Late) / time.Duration(arrived); mean > c.slightLag() {
			// The nanosecond keeps it apart from the span before, so that each has its own mean.
			ip.lags.Add(sample.Stall{Span: sample.Span{Since: ip.countedAt + 1, At: min(s.At, t.newest.At.Add(2*c.setup.ReportEvery))}, Late: mean}, remembered)
		}
	}
	ip.counted, ip.countedAt = s.IP, s.At
}

// slightLag is not worth a warning. It does not grow with the tick, since a program feels a long tick too.
func (c *Collector) slightLag() time.Duration {
	return time.Duration(float64(time.Millisecond) / c.setup.Slowdown)
}

func (c *Collector) mostLag() time.Duration { return spoilingLag * max(c.setup.Tick, c.slightLag()) }

// inspectIP looks at every node that carried IP between hosts in the epoch, whether or not a flow depends on it.
func (c *Collector) inspectIP(a *assessment) {
	for _, node := range c.ipSockets {
		// A node counts packets when it reports, which a stall puts off.
		gained := node.gain(window{a.whole.from, a.whole.to.Add(c.setup.ReportEvery)})
		if gained.ip > 0 {
			c.inspectIPDelays(a, node)
			c.inspectIPLosses(a, node)
		}
	}
}

// inspectPrograms looks for datagrams that a user's program had no room for, which it takes for loss on a link.
// That only warns: the program may be slow by design, and no figure of the run's own depends on it.
func (c *Collector) inspectPrograms(a *assessment) {
	for _, node := range c.troubled {
		if lost := math.Round(node.gain(window{a.whole.from, a.whole.to.Add(c.setup.ReportEvery)}).unread); lost > 0 {
			a.troubles.note(unread, warns, lost, func() string {
				return fmt.Sprintf("programs in %s lost %.0f of their datagrams at a full socket, and not on a link; "+
					"give the receiver a larger buffer", node.name, lost)
			})
		}
	}
}

func weighAgainst[Size float64 | time.Duration](size, warning, limit Size) weight {
	switch {
	case size > limit:
		return spoils
	case size > warning:
		return warns
	}
	return harmless
}

func (c *Collector) inspectIPDelays(a *assessment, node *socketTrack) {
	at := func(t units.Time) time.Duration { return brief(time.Duration(max(t, 0))) }
	within := func(span sample.Span) bool { return span.Since < a.whole.to && span.At > a.whole.from }
	if (node.silent || node.hung) && node.silentFrom < a.whole.to {
		a.troubles.note(hang, spoils, a.whole.to.Sub(node.silentFrom).Seconds(), func() string {
			return fmt.Sprintf("%s, which carries IP between hosts, has not answered since %v; its process is stopped or starved", node.name, at(node.silentFrom))
		})
	}
	for _, stall := range node.stalls {
		if within(stall.Span) && node.gain(window{stall.Since.Add(-c.setup.ReportEvery), stall.At.Add(2 * c.setup.ReportEvery)}).ip > 0 {
			a.troubles.note(ipStalled, weighAgainst(stall.Late-c.setup.UsualLateness, slightStall, spoilingIPStall), stall.Late.Seconds(), func() string {
				return fmt.Sprintf("%s, which carried IP between hosts, stalled for %v at %v", node.name, brief(stall.Late), at(stall.Since))
			})
		}
	}
	for _, lag := range node.ip.lags {
		if within(lag.Span) && !c.pausedDuring(window{lag.Since, lag.At}) {
			a.troubles.note(ipLate, c.unlessAdmitted(weighAgainst(lag.Late, 0, c.mostLag())), lag.Late.Seconds(), func() string {
				return fmt.Sprintf("late processes added a mean of %v to the IP packets that reached %s in the second from %v", brief(lag.Late), node.name, at(lag.Since))
			})
		}
	}
}

// pausedDuring reports whether IP packets may have sat in a switch that the scenario paused.
func (c *Collector) pausedDuring(w window) bool {
	for _, node := range c.ipSockets {
		if node.excuses(w) {
			return true
		}
	}
	return false
}

func (c *Collector) inspectIPLosses(a *assessment, node *socketTrack) {
	gained := node.gain(a.whole)
	lost := gained.missed
	if !node.excuses(a.whole) {
		lost += gained.lost
	}
	if lost = math.Round(lost); lost > 0 {
		part := lost / (lost + max(gained.received, gained.ip))
		a.troubles.note(ipDrops, weighAgainst(part, 0, gauges[kernelDrops].limit), part, func() string {
			return fmt.Sprintf("the kernel dropped %s of the packets at %s, which carried IP between hosts and read them too slowly", percent(part), node.name)
		})
	}
}
