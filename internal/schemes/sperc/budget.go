package sperc

import (
	"time"

	"fairnet/scheme"
	"fairnet/units"
)

// budget holds a flow's control packet to a part of the flow's rate. Without it, a crowd's control
// packets would go round until they filled the link.
type budget struct {
	part float64
	// longest keeps a slow flow from being forgotten by the ports, or from falling silent.
	longest time.Duration
}

func budgetOf(values scheme.Values, network scheme.Network) budget {
	return budget{values.Float("budget"), min(roundOf(values, network)/2, longestGap(network))}
}

func longestGap(network scheme.Network) time.Duration { return network.FlowTimeout / 4 }

// gap is the least time from one control packet to the next.
func (b budget) gap(size units.Size, rate units.Rate) time.Duration {
	return min((rate * units.Rate(b.part)).TimeFor(size), b.longest)
}
