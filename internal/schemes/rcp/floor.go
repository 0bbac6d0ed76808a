package rcp

import (
	"time"

	"fairnet/units"
)

const (
	// The floor is leastPart of the capacity, or less if a crowd would then fill over crowdPart.
	leastPart, crowdPart = 0.001, 0.5
)

// floor keeps the rate from 0, where no factor could raise it again, and never overloads the port.
// Every flow asks for an answer at least once a control loop, so the asks bound the number of flows.
type floor struct {
	window time.Duration
	began  units.Time
	// asks counts those since began, and earlier those of the window before.
	asks, earlier int
}

// count notes one ask. A flow whose loop is n windows long may ask in only one of n, so it stands for n flows.
func (f *floor) count(loop time.Duration) { f.asks += max(int(loop/f.window), 1) }

func (f *floor) advance(now units.Time) {
	if now.Sub(f.began) >= f.window {
		f.began, f.earlier, f.asks = now, f.asks, 0
	}
}

func (f *floor) of(capacity units.Rate) units.Rate {
	return capacity * min(leastPart, crowdPart/units.Rate(max(f.asks, f.earlier, 1)))
}
