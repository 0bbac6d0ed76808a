package daemon

import (
	"fairnet/internal/core/config"
	"fairnet/internal/core/sample"
	"fairnet/internal/daemon/clock"
	"fairnet/internal/daemon/control"
	"fairnet/internal/daemon/crossing"
)

// far is what a station keeps of a neighbour on another machine of its lab.
type far struct {
	sent  sample.Serial
	tally crossing.Tally
}

// newFar is nil for a neighbour on this machine.
func newFar(s *station, p *peer) *far {
	if !s.loop.config.Spread || p.address.Addr() == s.address.Addr() {
		return nil
	}
	start := s.loop.shared.Start
	return &far{sent: crossing.First(start), tally: crossing.Tally{Joined: start > 0}}
}

// number gives a datagram the next number. A damaged packet gets none, since it counts as dropped already.
func (f *far) number(datagram []byte) {
	f.sent.Count++
	crossing.Put(datagram, f.sent)
}

// takeBack frees the numbers of the last datagrams of a train, which the kernel refused, and clears all from the staging area.
func (f *far) takeBack(train []byte, segment, refused int) {
	for left := (len(train) + segment - 1) / segment; left > 0; left-- {
		datagram := train[:min(segment, len(train))]
		packet, number := crossing.Cut(datagram)
		if left <= refused && number.Life != 0 {
			f.sent.Count--
		}
		clear(datagram[len(packet):])
		train = train[len(datagram):]
	}
}

// admit takes the number off a datagram, and reports whether the packet is one to handle.
func (f *far) admit(datagram []byte, drops uint32, counts *sample.Arrivals) (packet []byte, admitted bool) {
	packet, number := crossing.Cut(datagram)
	if admitted = f.tally.Take(number, drops, counts); admitted {
		counts.Received++
	}
	return packet, admitted
}

// steer takes up the machine's latest measurements.
func (l *loop) steer(bearings *control.Bearings) {
	if l.clock.Steering == nil {
		l.clock.Steering = new(clock.Steering)
	}
	l.clock.Steering.Steer(bearings.Correction, clock.Now())
	for machine, lead := range bearings.Leads {
		l.shared.Leads[machine] = l.clock.Span(lead)
	}
	for _, s := range l.stations[:len(l.config.Ports)] {
		if s.core != nil {
			s.core.Update(config.Update{})
			s.deadline = s.core.Deadline()
		}
	}
}
