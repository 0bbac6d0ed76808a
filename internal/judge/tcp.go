package judge

import (
	"math"

	"fairnet/internal/core/sample"
	"fairnet/result"
	"fairnet/scheme"
	"fairnet/units"
)

// tcpPoint is a sample of a TCP sender. The round trip and the time cramped are in seconds.
type tcpPoint struct{ window, roundTrip, retransmitted, cramped float64 }

func (p tcpPoint) with(o tcpPoint, level, _ combiner) tcpPoint {
	return tcpPoint{level(p.window, o.window), level(p.roundTrip, o.roundTrip), level(p.retransmitted, o.retransmitted), level(p.cramped, o.cramped)}
}

// shown counts retransmissions from the given number.
func (p tcpPoint) shown(before float64) result.TCP {
	return result.TCP{
		Window: units.Size(math.Round(p.window)), RoundTrip: units.Seconds(p.roundTrip),
		Retransmitted: int64(math.Round(p.retransmitted) - math.Round(before)),
	}
}

// addTCP keeps nothing for a flow that has never run TCP.
func (f *flowTrack) addTCP(limit *room, s *sample.Source) {
	if f.tcp == nil {
		if s.TCP == (scheme.TCPState{}) && s.Cramped == 0 {
			return
		}
		f.tcp = new(series[tcpPoint])
	}
	f.tcp.addSpan(limit, s.Span, tcpPoint{float64(s.TCP.Window), s.TCP.RoundTrip.Seconds(), float64(s.TCP.Retransmitted), s.Cramped.Seconds()})
}

// tcpOver is the sender's state at a window's end, with the retransmissions within it. It is nil if the flow ran no TCP then.
func (f *flowTrack) tcpOver(w window) *result.TCP {
	if f.tcp == nil {
		return nil
	}
	if state := f.tcp.at(w.to).shown(f.tcp.at(w.from).retransmitted); state != (result.TCP{}) {
		return &state
	}
	return nil
}

// crampedIn is the part of a window in which a socket buffer held the flow's TCP back.
func (f *flowTrack) crampedIn(w window) float64 {
	if f.tcp == nil || w.to <= w.from {
		return 0
	}
	return min(f.tcp.gain(w).cramped/w.seconds(), 1)
}

// recordTCP continues a series over a window. The count of retransmissions goes on from where it was.
func (f *flowTrack) recordTCP(out *result.FlowSeries, w window) {
	if f.tcp == nil {
		return
	}
	before := f.tcp.at(w.from).retransmitted
	if last := len(out.TCP) - 1; last >= 0 {
		before -= float64(out.TCP[last].Retransmitted)
	}
	for _, t := range f.tcp.instants(w)[1:] {
		out.TCP = append(out.TCP, result.TCPPoint{At: t, TCP: f.tcp.at(t).shown(before)})
	}
}
