package spec

import (
	"cmp"
	"fmt"
)

// Packets names the packets that a link's faults touch.
type Packets string

// The choices of faults_on. Control packets are probes, RM packets, last packets and all answers.
const (
	AllPackets      Packets = ""
	DataPackets     Packets = "data"
	ControlPackets  Packets = "control"
	FeedbackPackets Packets = "feedback"
)

func (p Packets) String() string { return cmp.Or(string(p), "all") }

// ParsePackets reads the key faults_on.
func ParsePackets(text string) (Packets, error) {
	return byName(text, []Packets{AllPackets, DataPackets, ControlPackets, FeedbackPackets}, Packets.String)
}

// UnmarshalText reads a daemon's config.
func (p *Packets) UnmarshalText(text []byte) (err error) {
	if len(text) > 0 {
		if *p, err = ParsePackets(string(text)); err != nil {
			return fmt.Errorf("faults_on %w", err)
		}
	}
	return nil
}

// PacketKind is what faults_on tells apart.
type PacketKind int

// A Probe is any control packet on its way to the sink.
const (
	Data PacketKind = iota
	Probe
	Answer
)

// Include reports whether a kind of packet is among them.
func (p Packets) Include(kind PacketKind) bool {
	switch p {
	case DataPackets:
		return kind == Data
	case ControlPackets:
		return kind != Data
	case FeedbackPackets:
		return kind == Answer
	}
	return true
}

// Harms reports whether the link harms one kind of packet on purpose.
func (l *Link) Harms(kind PacketKind) bool { return l.Down || l.FaultsOn.Include(kind) && l.Faulty() }

// For is the link as one kind of packet finds it: without its faults, unless they touch that kind.
func (l Link) For(kind PacketKind) Link {
	if !l.FaultsOn.Include(kind) {
		l.Loss, l.LossTrace, l.Reorder, l.Duplicate, l.Corrupt, l.Jitter = Loss{}, nil, 0, 0, 0, 0
	}
	return l
}
