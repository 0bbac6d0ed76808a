package fairnet

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"sync/atomic"

	"fairnet/internal/cli"
	"fairnet/internal/run/self"
	"fairnet/internal/scenario/plan"
	"fairnet/internal/schemes/registry"
	"fairnet/scheme"
)

// Main is the whole fairnet command line, with the given schemes beside the built-in ones. It reads
// os.Args, and does not return. If a scheme is unfit, it says why and exits with status 2.
//
// A program that adds schemes starts copies of itself as its daemons, so it needs no other program.
// Each copy runs main again, which must therefore make the same schemes every time, and do little else.
func Main(schemes ...*scheme.Descriptor) {
	os.Exit(cli.Main(serveIfDaemon(schemes), os.Args[1:]))
}

// ServeIfDaemon lets [Run] and [Record] use copies of this program as their daemons, which the given
// schemes need on real sockets. In such a copy it runs the daemon and exits, and otherwise it returns at
// once. If a scheme is unfit, it says why and exits with status 2.
//
// Call it first in main or, for tests, in TestMain. After [flag.Parse] it is too late.
//
//	func TestMain(m *testing.M) {
//		fairnet.ServeIfDaemon(myScheme)
//		m.Run()
//	}
func ServeIfDaemon(schemes ...*scheme.Descriptor) { serveIfDaemon(schemes) }

// served is what copies of this program have. It is nil until the program has shown that it can be a daemon.
var served atomic.Pointer[registry.Registry]

func serveIfDaemon(schemes []*scheme.Descriptor) registry.Registry {
	all, err := registry.Registry{}.With(schemes...)
	if err != nil {
		for line := range strings.Lines(err.Error() + "\n") {
			fmt.Fprint(os.Stderr, "fairnet: ", line)
		}
		os.Exit(2)
	}
	self.ServeIfDaemon(all)
	if !flag.Parsed() { // Otherwise a copy would refuse a daemon's flags before it came this far.
		served.Store(&all)
	}
	return all
}

// ownDaemons says whether copies of this program are a plan's daemons, or why no daemon could run it.
func ownDaemons(p *plan.Plan) (bool, error) {
	copies := served.Load()
	for _, added := range p.Schemes.Added() {
		used := p.Uses(func(d *scheme.Descriptor) bool { return d == added })
		if used && (copies == nil || !slices.Contains(copies.Added(), added)) {
			return false, fmt.Errorf("on real sockets, %s runs in copies of this program; "+
				"pass the same *scheme.Descriptor to fairnet.ServeIfDaemon at the start of main or TestMain", added.Name)
		}
	}
	return copies != nil, nil
}
