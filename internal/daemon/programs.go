package daemon

import (
	"fairnet/internal/core/config"
	"fairnet/internal/core/node"
	"fairnet/internal/schemes/registry"
)

// Switchd is the program that runs ports.
func Switchd(schemes registry.Registry, newPort func(*node.Shared, *config.Port, node.Dial) node.Core) Program {
	return Program{
		Name: "switchd", Runs: "ports", Schemes: schemes,
		Count: func(c *config.Daemon) int { return len(c.Ports) },
		Build: func(shared *node.Shared, c *config.Daemon, index int, dial node.Dial) node.Core {
			return newPort(shared, &c.Ports[index], dial)
		},
	}
}

// Endhost is the program that runs hosts.
func Endhost(schemes registry.Registry, newHost func(*node.Shared, *config.Host, node.Dial) node.Core) Program {
	return Program{
		Name: "endhost", Runs: "hosts", Schemes: schemes,
		Count: func(c *config.Daemon) int { return len(c.Hosts) },
		Build: func(shared *node.Shared, c *config.Daemon, index int, dial node.Dial) node.Core {
			return newHost(shared, &c.Hosts[index], dial)
		},
	}
}
