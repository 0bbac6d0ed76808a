package config

import "time"

// LeastForgiven covers the usual pause of a process on a shared machine, however short the tick.
const LeastForgiven = 20 * time.Millisecond

// forgivenTicks covers the longest run of hops with no delay between them: port, sink, port, port, source.
const forgivenTicks = 8

// UsualLateness is how late a process may be on a machine that keeps up, in scenario time. A lab forgives
// that much unless it is told otherwise. More is a stall, however much is forgiven.
func UsualLateness(tick time.Duration, slowdown float64) time.Duration {
	return max(LeastForgiven, time.Duration(forgivenTicks*float64(tick)/slowdown))
}
