package plan

import (
	"maps"
	"net/netip"
	"slices"
	"time"

	"fairnet/internal/core/config"
	"fairnet/internal/spec"
	"fairnet/topology"
	"fairnet/units"
)

// Addresses says where each port and each switch's host is. A switch with no host has the zero address.
type Addresses struct {
	Ports, Hosts []netip.AddrPort
}

// Group is the ports and hosts that one process runs.
type Group struct {
	Ports []topology.PortID
	Hosts []topology.SwitchID
}

// Configurer writes daemons' configs.
type Configurer struct {
	template config.Daemon
	switches []config.Switch
}

// Configurer fills in, around a template, what the plan and the addresses decide.
func (p *Plan) Configurer(template config.Daemon, addresses Addresses) *Configurer {
	template.Format, template.Network = config.Format, p.Scenario.Network
	template.Algorithm, template.Parameters, template.Follow = p.Scheme.Name, p.Values, p.Follow
	if script := p.Scenario.AlgorithmScript(); script != "" {
		template.Algorithm, template.Script = p.Scenario.Algorithm.Name, script
	}
	c := &Configurer{template: template, switches: make([]config.Switch, len(p.Scenario.Switches))}
	for id, s := range p.Scenario.Switches {
		c.switches[id] = config.Switch{Name: s.Name, Host: addresses.Hosts[id]}
	}
	for id, port := range p.Scenario.Ports {
		c.switches[port.From].Links = append(c.switches[port.From].Links, config.Link{
			Label: p.labels[id/2], To: p.Scenario.Switches[port.To].Name,
			Out: addresses.Ports[id], In: addresses.Ports[id^1],
		})
	}
	return c
}

// Config is the config of a group that starts with its ports as in state, and then follows script.
func (c *Configurer) Config(group Group, state *topology.State, script *Script) *config.Daemon {
	daemon, touched := c.template, map[topology.SwitchID]bool{}
	for _, id := range group.Ports {
		port := &state.Ports[id]
		touched[port.From], touched[port.To] = true, true
		daemon.Ports = append(daemon.Ports, config.Port{
			ID: int32(id), From: c.switches[port.From].Name, To: c.switches[port.To].Name,
			Link: port.Link, Changes: script.Ports[id],
		})
	}
	daemon.Sampling.Every, daemon.Sampling.Beats = FinestBeat, script.Beats
	daemon.Hosts = c.hosts(group.Hosts, script)
	for _, id := range group.Hosts {
		touched[id] = true
	}
	for _, id := range slices.Sorted(maps.Keys(touched)) {
		daemon.Switches = append(daemon.Switches, c.switches[id])
	}
	return &daemon
}

// Update is a group's part of a script, for a daemon that is already running.
func (c *Configurer) Update(group Group, script *Script) config.Update {
	update := config.Update{Beats: script.Beats, Hosts: c.hosts(group.Hosts, script)}
	for _, id := range group.Ports {
		if changes := script.Ports[id]; len(changes) > 0 {
			update.Ports = append(update.Ports, config.Port{ID: int32(id), Changes: changes})
		}
	}
	return update
}

func (c *Configurer) hosts(at []topology.SwitchID, script *Script) []config.Host {
	if len(at) == 0 {
		return nil
	}
	hosts, index := make([]config.Host, len(at)), map[topology.SwitchID]*config.Host{}
	for i, id := range at {
		hosts[i], index[id] = config.Host{ID: int32(id), Switch: c.switches[id].Name}, &hosts[i]
	}
	var flows []topology.FlowID
	for id, flow := range script.Flows {
		if index[flow.From] != nil || slices.ContainsFunc(flow.Sinks, func(sink topology.SwitchID) bool { return index[sink] != nil }) {
			flows = append(flows, id)
		}
	}
	slices.Sort(flows)
	for _, id := range flows {
		flow := script.Flows[id]
		if host := index[flow.From]; host != nil {
			if flow.Changes[0].Flow.Transfers != nil {
				host.FirstTransfer, host.TransferStep = uint32(flow.From), uint32(len(c.switches))
			}
			host.Sources = append(host.Sources, config.Source{ID: flow.Number, Name: flow.Name, Changes: flow.Changes})
		}
		for _, sink := range flow.Sinks {
			if host := index[sink]; host != nil {
				host.Sinks = append(host.Sinks, config.Sink{ID: flow.Number, Name: flow.Name, RemovedAt: config.RemovedAt(flow.Changes)})
			}
		}
	}
	return hosts
}

// Hosts lists the switches at which the script's flows start or end.
func (s *Script) Hosts() []topology.SwitchID {
	ends := map[topology.SwitchID]bool{}
	for _, flow := range s.Flows {
		ends[flow.From] = true
		for _, sink := range flow.Sinks {
			ends[sink] = true
		}
	}
	return slices.Sorted(maps.Keys(ends))
}

// lineRate is what a source with no control sends at. To keep a traced link busy, that is the
// most that the trace carries in any tenth of a second.
func lineRate(link *spec.Link) units.Rate {
	rate := link.Capacity
	if link.Trace != nil {
		const step, steps = units.Time(100 * time.Millisecond), 6000
		for i := range units.Time(steps) {
			rate = max(rate, link.Trace.Mean(i*step, (i+1)*step))
		}
	}
	return rate
}
