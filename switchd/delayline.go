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
	// latest is when the last packet is due.
	latest units.Time
}

// add takes a packet that is due at packet.At, or after those ahead of it.
func (l *lane) add(packet *node.Packet) {
	l.latest = max(l.latest, packet.At)
	packet.At = l.latest
	l.Push(packet)
}

func (l *lane) due() units.Time {
	if packet := l.Peek(); packet != nil {
		return packet.At
	}
	return units.Never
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

// front is the lane whose first packet is due first.
func (l *delayLine) front() *lane {
	first := &l.direct
	if l.detoured.Len() > 0 && l.detoured.due() < first.due() {
		first = &l.detoured
	}
	if l.spared.Len() > 0 && l.spared.due() < first.due() {
		first = &l.spared
	}
	return first
}

func (l *delayLine) nextDue() units.Time { return l.front().due() }

// release removes a packet that is due by now, if there is one.
func (l *delayLine) release(now units.Time) *node.Packet {
	lane := l.front()
	if packet := lane.Peek(); packet == nil || packet.At > now {
		return nil
	}
	return lane.Pop()
}
