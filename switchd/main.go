package switchd

import (
	"fairnet/internal/daemon"
	"fairnet/internal/schemes/registry"
)

// Main runs the switchd command with the given arguments, and returns its exit status. It has the
// built-in schemes; fairnet.Main makes a program whose switchd has others too.
func Main(arguments []string) int {
	return daemon.Switchd(registry.Registry{}, NewPort).Main(arguments)
}
