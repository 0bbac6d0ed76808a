package endhost

import (
	"fairnet/internal/daemon"
	"fairnet/internal/schemes/registry"
)

// Main runs the endhost command with the given arguments, and returns its exit status. It has the
// built-in schemes; fairnet.Main makes a program whose endhost has others too.
func Main(arguments []string) int {
	return daemon.Endhost(registry.Registry{}, NewHost).Main(arguments)
}
