// Package self lets one program be its own daemons. It starts a copy of itself under a daemon's
// name, and the copy knows from that name what to be.
package self

import (
	"os"
	"path/filepath"

	"fairnet/endhost"
	"fairnet/internal/daemon"
	"fairnet/internal/schemes/registry"
	"fairnet/switchd"
)

// Path is this very build, even after its file has been replaced, or removed by `go run`.
const Path = "/proc/self/exe"

// Daemons lists the programs that a copy can be.
func Daemons(schemes registry.Registry) []daemon.Program {
	return []daemon.Program{daemon.Switchd(schemes, switchd.NewPort), daemon.Endhost(schemes, endhost.NewHost)}
}

// ServeIfDaemon runs the daemon that this process was started as, and exits. Under any other name it returns.
func ServeIfDaemon(schemes registry.Registry) {
	for _, program := range Daemons(schemes) {
		if len(os.Args) > 0 && filepath.Base(os.Args[0]) == program.Name {
			_ = os.WriteFile("/proc/self/comm", []byte(program.Name), 0) // Otherwise top calls it "exe".
			os.Exit(program.Main(os.Args[1:]))
		}
	}
}
