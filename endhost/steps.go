package endhost

import (
	"fmt"

	"fairnet/internal/core/node"
	"fairnet/internal/core/sample"
	"fairnet/internal/core/tree"
	"fairnet/units"
	"fairnet/wire"
)

// beginStep starts to record what a source does with a packet, if `fairnet explain` follows that.
func (s *source) beginStep(p *node.Packet, action sample.Action, now units.Time) (begun bool) {
	if !s.host.BeginStep(p, action, s.host.id, now) {
		return false
	}
	p.Step.AllowedBefore, p.Step.AllowedAfter = s.allowed, s.allowed
	if action == sample.Send && p.Last {
		p.Because("The flow has ended, and this last packet tells the ports to forget it.")
	} else if action == sample.Send && s.silent {
		p.Because("The source has heard nothing for flow_timeout, so it sends no data, and probes with a demand of 0.")
	}
	return true
}

func (s *source) endStep(p *node.Packet, fate sample.Fate) {
	if p.Step != nil {
		if p.Step.AllowedAfter = s.allowed; p.Route.Tree && p.Type == wire.Forward {
			tree.NoteCopies(p, wire.AtSource)
		}
		if p.Step.Action == sample.Hear && fate == sample.Taken && s.life != nil {
			s.explainPace(p)
		}
		s.host.EndStep(p, fate, p.Step.At)
	}
}

// explainPace says where the host does not send at the rate that the scheme has just named.
func (s *source) explainPace(p *node.Packet) {
	switch cheat := s.settings.Flow.Cheat; {
	case !s.turns.Talking:
		p.Later("But the talker is in a pause, so it sends no data for now.")
	case cheat != 1 && s.allowed > 0:
		p.Later(fmt.Sprintf("But the flow has a cheat of %g, so it really sends at %v.", cheat, s.allowed*units.Rate(cheat)))
	}
}
