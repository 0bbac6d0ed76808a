package lab

import (
	"errors"
	"slices"

	"fairnet/internal/core/config"
	"fairnet/internal/daemon/tcp"
	"fairnet/internal/run/namespaces"
	"fairnet/internal/schemes/kerneltcp"
	"fairnet/topology"
)

// CheckKernel says why a lab with these options cannot run the kernel's TCP, or returns nil.
func (o Options) CheckKernel(settings kerneltcp.Settings) error {
	switch {
	case o.Net != Namespaces:
		return errors.New("the kernel's TCP needs hosts of its own; use --net netns, or the models reno and cubic, which run on every net")
	case o.Slowdown != 1:
		return errors.New("the kernel's TCP runs on the wall clock; leave out --slowdown, or use the models reno and cubic")
	}
	if err := namespaces.CheckTunnels(); err != nil {
		return err
	}
	return tcp.CheckControl(settings.Control)
}

// joinKernels gives a device to each host at which the script has a flow run the kernel's TCP.
func (l *Lab) joinKernels() error {
	for _, flow := range l.script.Flows {
		if !slices.ContainsFunc(flow.Changes, func(c config.FlowChange) bool { return kerneltcp.Is(l.plan.AlgorithmOf(&c.Flow).Scheme) }) {
			continue
		}
		for _, at := range []topology.SwitchID{flow.Sinks[0], flow.From} {
			if l.kernels[at] {
				continue
			}
			device, err := l.site.network.OpenTCP(int(at), int(l.plan.Scenario.Network.PacketSize))
			if err != nil {
				return err
			}
			l.kernels[at] = true
			if err := l.attach(config.Device{Host: int32(at), TCP: true}, device); err != nil {
				return err
			}
		}
	}
	return nil
}
