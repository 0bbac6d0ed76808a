package lab

import (
	"errors"
	"slices"

	"fairnet/internal/core/config"
	"fairnet/internal/daemon/control"
	"fairnet/internal/run/namespaces"
	"fairnet/topology"
)

// joinedAtStart is the most hosts that a lab joins to IP as it starts. In a larger lab a host joins when it
// is first used, so that idle ones cost no device and no process.
const joinedAtStart = 32

// CheckIP says why a lab's hosts cannot reach each other by IP, or returns nil.
func (l *Lab) CheckIP() error {
	if l.options.Net != Namespaces {
		return errors.New("IP between hosts needs --net netns")
	}
	return namespaces.CheckTunnels()
}

func (l *Lab) carriesIP() bool { return l.CheckIP() == nil }

// JoinIP lets the programs in a switch's host reach other hosts, if the lab can carry IP at all.
func (l *Lab) JoinIP(at topology.SwitchID) error {
	l.directing.Lock()
	defer l.directing.Unlock()
	if l.stopped || !l.carriesIP() {
		return nil
	}
	return l.joinIP(at)
}

func (l *Lab) joinIP(at topology.SwitchID) error {
	if l.joined[at] {
		return nil
	}
	device, err := l.site.network.OpenHost(int(at))
	if err != nil {
		return err
	}
	l.joined[at] = true
	return l.attach(config.Device{Host: int32(at)}, device)
}

// joinSmallLab joins every host, where that is cheap, so that even a first ping is on time.
func (l *Lab) joinSmallLab() error {
	if !l.options.Endless || len(l.hosts) > joinedAtStart || !l.carriesIP() {
		return nil
	}
	for id := range l.plan.Scenario.Switches {
		if err := l.joinIP(topology.SwitchID(id)); err != nil {
			return err
		}
	}
	return nil
}

// answerRoutes tells hosts their ways to other switches. The far ends learn the way back, which they are
// about to need.
func (l *Lab) answerRoutes(wanted []config.Ends) {
	l.directing.Lock()
	defer l.directing.Unlock()
	if l.stopped {
		return
	}
	var back []config.Ends
	wanted = slices.DeleteFunc(wanted, func(ends config.Ends) bool {
		to := topology.SwitchID(ends.To)
		if l.hosts[to] == nil {
			l.sendRoutes(map[int32][]config.IPRoute{ends.From: {{To: ends.To}}})
			return true
		}
		if err := l.joinIP(to); err != nil {
			l.end(err)
		}
		back = append(back, config.Ends{From: ends.To, To: ends.From})
		return false
	})
	l.sendRoutes(l.routes.Add(l.timeline.State, append(back, wanted...)))
}

func (l *Lab) sendRoutes(byHost map[int32][]config.IPRoute) {
	for id, routes := range byHost {
		if d := l.hosts[topology.SwitchID(id)]; d.process != nil {
			d.process.Send(&control.Command{Verb: control.Route, Update: config.Update{Hosts: []config.Host{{ID: id, Routes: routes}}}})
		}
	}
}
