package topology

import (
	"slices"

	"fairnet/units"
)

// change is what an event does.
type change interface {
	apply(s *State, done *outcome)
}

// outcome collects what the events of one instant did, and what is left to do.
type outcome struct {
	Changed
	// at is the time of the event that is being applied.
	at units.Time
	// unrouted flows need a path; with reroute, all routed flows do.
	unrouted []FlowID
	reroute  bool
}

type portChange struct {
	ways     []wayChange
	scramble bool
}

type wayChange struct {
	port     PortID
	settings linkSettings
}

func (c portChange) apply(s *State, done *outcome) {
	for _, way := range c.ways {
		link := &s.Ports[way.port].Link
		before := *link
		way.settings.apply(&s.Ports[way.port], s.scenario.Ports[way.port].Link.Capacity, s.scenario.Network.PacketSize)
		if *link != before {
			done.Ports = append(done.Ports, way.port)
		}
		if c.scramble {
			done.Scrambled = append(done.Scrambled, way.port)
		}
		done.reroute = done.reroute || link.Down != before.Down
	}
}

type switchChange struct {
	id    SwitchID
	state SwitchState
}

func (c switchChange) apply(s *State, done *outcome) {
	if before := s.Switches[c.id]; before != c.state {
		s.Switches[c.id] = c.state
		done.Switches = append(done.Switches, c.id)
		done.reroute = done.reroute || before == Running || c.state == Running
	}
}

type flowChange struct {
	ids   []FlowID
	edits []func(*Flow)
	offer offer
	// A path pins the flows to it, and routed sets them free again.
	path   []PortID
	routed bool
}

func (c flowChange) apply(s *State, done *outcome) {
	for _, id := range c.ids {
		flow := &s.Flows[id]
		if flow.Removed {
			continue
		}
		before := *flow
		if flow.edit(c.edits); c.offer != (offer{}) || flow.Active && !before.Active {
			flow.renew(c.offer, done.at)
		}
		// A flow that was removed and added again may have other ends than the file's event expects.
		if c.path != nil {
			if from, to := ends(s.Ports, c.path); from == flow.From && to == flow.To && !flow.IsTree() {
				flow.Path, flow.Routed = c.path, false
			}
		}
		if c.routed {
			flow.Routed = true
			done.unrouted = append(done.unrouted, id)
		}
		if flow.Active != before.Active || flow.Removed || flow.Routed != before.Routed ||
			flow.Settings != before.Settings || !slices.Equal(flow.Path, before.Path) {
			done.Flows = s.touch(id, done.Flows)
		}
	}
}
