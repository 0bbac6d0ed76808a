package switchd

import (
	"time"

	"fairnet/internal/core/node"
	"fairnet/units"
)

// delayLine holds packets while they are on the wire. They keep their order within each of its lanes.
type delayLine struct {
	// detoured packets are being reordered. spared ones are those that the link's faults do not touch,
	// which therefore wait for no other's jitter.
	direct, detoured, spared lane
}

type lane struct {
	node.FIFO
	// first is when the first packet is due, or Never, and latest when the last is.
	first, latest units.Time
}

func newDelayLine() delayLine {
	empty := lane{first: units.Never}
	return delayLine{empty, empty, empty}
}

// add takes a packet that is due at packet.At, or after those ahead of it.
func (l *lane) add(packet *node.Packet) {
	l.latest = max(l.latest, packet.At)
	packet.At, l.first = l.latest, min(l.first, l.latest)
	l.Push(packet)
}

func (l *lane) take() *node.Packet {
	packet := l.Pop()
	if l.first = units.Never; l.Len() > 0 {
		l.first = l.Peek().At
	}
	return packet
}

func (l *delayLine) len() int { return l.direct.Len() + l.detoured.Len() + l.spared.Len() }

// add takes a packet that has met the faults.
func (l *delayLine) add(packet *node.Packet, detour time.Duration) {
	if detour == 0 {
		l.direct.add(packet)
		return
	}
	l.direct.latest = max(l.direct.latest, packet.At)
	packet.At = l.direct.latest.Add(detour)
	l.detoured.add(packet)
}

// holdUntil makes t the earliest that the next packet may be due.
func (l *delayLine) holdUntil(t units.Time) { l.direct.latest, l.spared.latest = t, t }

// nextDue is when the first packet of any lane is due.
func (l *delayLine) nextDue() units.Time {
	return min(l.direct.first, l.detoured.first, l.spared.first)
}

// release removes a packet that is due by now, if there is one.
func (l *delayLine) release(now units.Time) *node.Packet {
	due := l.nextDue()
	switch {
	case due > now:
		return nil
	case due == l.direct.first && l.direct.Len() > 0:
		return l.direct.take()
	case due == l.detoured.first && l.detoured.Len() > 0:
		return l.detoured.take()
	default:
		return l.spared.take()
	}
}
