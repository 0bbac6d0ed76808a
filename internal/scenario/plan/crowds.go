package plan

import (
	"time"

	"fairnet/scheme"
	"fairnet/topology"
	"fairnet/units"
)

// crowds follows, for each port, the size of one control packet from each flow that crosses it.
type crowds struct {
	sizes map[topology.PortID]units.Size
	// counted is the path on which each flow is in sizes.
	counted map[topology.FlowID][]topology.PortID
}

// noteCrowd counts a flow anew, after it has started, stopped or moved.
func (c *checker) noteCrowd(id topology.FlowID) {
	if c.Scheme.Signal != scheme.Circulating || c.state.Flows[id].Settings.Transfers != nil {
		return
	}
	if c.crowds.sizes == nil {
		c.crowds = crowds{map[topology.PortID]units.Size{}, map[topology.FlowID][]topology.PortID{}}
	}
	count := func(path []topology.PortID, sign units.Size) {
		size := c.HeaderSize(c.common, path, 1, true)
		for _, port := range path {
			c.crowds.sizes[port] += sign * size
			c.noteTurn(port)
		}
	}
	count(c.crowds.counted[id], -1)
	delete(c.crowds.counted, id)
	if flow := &c.state.Flows[id]; flow.Active && flow.Settings.Algorithm == "" {
		c.crowds.counted[id] = flow.Path
		count(flow.Path, +1)
	}
}

func (c *checker) noteTurn(id topology.PortID) {
	if size := c.crowds.sizes[id]; size > 0 {
		c.facts.LongestTurn = max(c.facts.LongestTurn, min(c.state.Ports[id].Link.Usable().TimeFor(size), time.Hour))
	}
}
