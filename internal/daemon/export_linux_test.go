package daemon

import (
	"os"

	"fairnet/internal/core/config"
	"fairnet/internal/daemon/clock"
	"fairnet/internal/schemes/registry"
	"fairnet/units"
)

// Turner starts a daemon as a lab would, and returns what its loop does at one wake-up. The tests
// that use it need a port, and so cannot be in this package, which switchd imports.
func Turner(program Program, daemon *config.Daemon, sockets []*os.File, origin clock.Monotonic, at units.Time) (turn func(), err error) {
	l, err := newLoop(registry.Registry{}, daemon, sockets, newReporter(daemon, nil))
	if err != nil {
		return nil, err
	}
	l.sharedClock = true
	l.start(program, origin, at)
	return func() {
		for _, token := range l.waiter.Ready() {
			l.readers[token]()
		}
		l.advance(l.clock.Now())
	}, nil
}
