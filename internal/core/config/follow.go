package config

import (
	"time"

	"fairnet/units"
	"fairnet/wire"
)

// Follow says which packets the cores report each step of: the first Trips that the Flow sends From some
// time on, and that ask for an answer. With Every, only the first in each span of that length counts.
type Follow struct {
	Flow  wire.FlowID
	Name  string
	From  units.Time
	Trips int
	Every time.Duration
}
