package lab

import (
	"errors"

	"fairnet/internal/core/config"
	"fairnet/internal/daemon/control"
	"fairnet/internal/run/namespaces"
	"fairnet/topology"
	"fairnet/wire"
)

// handover is a TUN device on its way to a host's daemon, which then has the only hold on it.
type handover struct {
	settings config.Device
	device   namespaces.Device
}

// attach gives a host a device: at once if the lab is running, and otherwise when it starts.
func (l *Lab) attach(settings config.Device, device namespaces.Device) error {
	d := l.hosts[topology.SwitchID(settings.Host)]
	d.devices = append(d.devices, handover{settings, device})
	if !l.started {
		return nil
	}
	if d.process == nil {
		if err := l.launchLate(d); err != nil {
			return err
		}
	}
	d.handOver()
	return nil
}

func (d *daemon) handOver() {
	for _, h := range d.devices {
		d.process.Send(&control.Command{Verb: control.Attach, Device: h.settings}, h.device.Files()...)
	}
	d.devices = nil
}

// tunnelEnds is the devices at a tunnel's source and at its sink.
type tunnelEnds [2]struct {
	host topology.SwitchID
	config.Tunnel
}

// matchTunnels makes the devices of those among the flows that are tunnels, and removes those of the
// added tunnels that have left. A tunnel of the scenario keeps its devices, for when it returns.
func (l *Lab) matchTunnels(state *topology.State, flows []topology.FlowID) (err error) {
	for _, id := range flows {
		flow := &state.Flows[id]
		if !flow.Settings.Tunnel || flow.Companion {
			continue
		}
		out, back := wire.FlowID(state.Number(id)), wire.FlowID(state.Number(id+1))
		ends := tunnelEnds{{flow.From, config.Tunnel{Out: out, In: back}}, {flow.To, config.Tunnel{Out: back, In: out}}}
		switch {
		case flow.Removed && int(id) >= len(l.plan.Scenario.Flows):
			l.closeTunnel(flow.Name)
		case !flow.Removed && l.tunnels[flow.Name] != ends:
			l.closeTunnel(flow.Name)
			err = errors.Join(err, l.openTunnel(flow, ends))
		}
	}
	return err
}

func (l *Lab) openTunnel(flow *topology.Flow, ends tunnelEnds) error {
	source, sink, err := l.site.network.OpenTunnel(namespaces.Tunnel{
		Name: flow.Name, Source: int(flow.From), Sink: int(flow.To), MTU: int(l.plan.TunnelMTU(flow)),
	})
	if err != nil {
		return err
	}
	l.tunnels[flow.Name] = ends
	return errors.Join(
		l.attach(config.Device{Host: int32(flow.To), Tunnel: &ends[1].Tunnel}, sink),
		l.attach(config.Device{Host: int32(flow.From), Tunnel: &ends[0].Tunnel}, source),
	)
}

func (l *Lab) closeTunnel(name string) {
	ends, open := l.tunnels[name]
	if !open {
		return
	}
	delete(l.tunnels, name)
	for _, end := range ends {
		if d := l.hosts[end.host]; d.process != nil {
			d.process.Send(&control.Command{Verb: control.Detach, Device: config.Device{Host: int32(end.host), Tunnel: &end.Tunnel}})
		}
	}
}
