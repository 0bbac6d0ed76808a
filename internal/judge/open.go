package judge

import (
	"net/netip"
	"slices"
	"time"

	"fairnet/internal/core/sample"
	"fairnet/internal/scenario/plan"
	"fairnet/result"
	"fairnet/scheme"
	"fairnet/units"
)

// openEpoch is an epoch whose samples may still come.
type openEpoch struct {
	// Epoch is a copy, whose End a live change or a stop may bring forward.
	plan.Epoch
	// watches has one for each leg of Flows.
	watches []watch
	// numbers is each port's last state within the epoch.
	numbers [][]scheme.Number
	// stragglersUntil is when the last packets of earlier epochs are back, if they meet no queue.
	stragglersUntil units.Time
}

// Limits that bound a lab's memory.
const (
	// pointBudget is shared by the flows' series, and as much again by the ports'.
	pointBudget              = 1_000_000
	fewestPoints, mostPoints = 64, 4096
	// rowBudget bounds the flows and ports, summed over epochs, that an endless lab remembers. An epoch
	// itself, and the track of a removed flow, each count as several.
	rowBudget                  = 200_000
	rowsPerEpoch, rowsPerTrack = 10, 10
	fewestEpochs               = 10
	// mostWaiting bounds the epochs that wait for a paused switch's last samples.
	mostWaiting = 64
)

func (c *Collector) current() *openEpoch { return c.open[len(c.open)-1] }

// Open ends the current epoch, which turned out as ended, and starts the next.
func (c *Collector) Open(ended, next *plan.Epoch) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.current().Epoch = *ended
	c.transfers.Open(ended, next)
	c.openEpoch(next)
}

func (c *Collector) openEpoch(next *plan.Epoch) {
	epoch := &openEpoch{Epoch: *next, watches: make([]watch, legCount(next)), numbers: make([][]scheme.Number, len(c.ports))}
	if len(c.open) > 0 {
		before := c.current()
		copy(epoch.numbers, before.numbers)
		epoch.stragglersUntil = before.stragglersUntil
		for share := range before.Senders() {
			epoch.stragglersUntil = max(epoch.stragglersUntil, next.Start.Add(share.RoundTrip))
		}
	}
	c.open, c.opened, c.closeUp = append(c.open, epoch), c.opened+1, nil
	c.flows.announce(next.Altered, next.Start)
	for i, leg := range legs(next) {
		if track := c.flows.find(leg.Number); !next.Varying {
			epoch.watches[i] = newWatch(epoch, leg, c.sinkOf(leg), track.lastOptimal)
			track.attach(&epoch.watches[i])
		}
	}
	for i := range next.Flows {
		c.flows.find(next.Flows[i].Number).lastOptimal, c.due = next.Flows[i].Optimal, true
	}
	c.makeRoom()
}

// EndBy notes that the current epoch ends no later than the given time, so that no later sample counts in it.
func (c *Collector) EndBy(end units.Time) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.current().End = min(c.current().End, end)
	c.makeRoom()
}

// Revise takes the optimum of a varying epoch that has outlasted its last solution: as a whole, and
// over the seconds around now.
func (c *Collector) Revise(whole, closeUp *plan.Epoch) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.closeUp = closeUp; whole != nil {
		c.current().Flows, c.current().SolvedTo = whole.Flows, whole.SolvedTo
	}
}

// Reach sums up the epochs whose samples should all have come by now.
func (c *Collector) Reach(now units.Time) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	open := len(c.open)
	for len(c.open) > 1 && c.open[0].End.Add(c.setup.Patience) <= now && !c.awaitsPaused(c.open[0]) {
		c.closeOldest(false)
	}
	if len(c.open) < open {
		c.makeRoom()
	}
}

// awaitsPaused reports whether a switch was paused before it could send the epoch's last samples.
func (c *Collector) awaitsPaused(epoch *openEpoch) bool {
	if c.setup.Patience == 0 || len(c.open) > mostWaiting {
		return false
	}
	return slices.ContainsFunc(c.setup.Addresses.Ports, func(address netip.AddrPort) bool {
		pause := c.sockets[address].lastPause()
		return pause.Since >= epoch.End && pause.Since < epoch.End.Add(time.Second) && c.sockets[address].newest.At <= pause.Since.Add(c.setup.ReportEvery/2)
	})
}

func (c *Collector) closeOldest(interrupted bool) {
	epoch := c.open[0]
	c.closed = append(c.closed, c.sumUp(epoch, interrupted))
	for i := range epoch.Flows {
		c.flows.find(epoch.Flows[i].Number).close(epoch, &epoch.Flows[i], c.setup.End == units.Never)
	}
	c.flowRoom.mark(sample.Middle(epoch.Start, epoch.End), epoch.End)
	c.portRoom.marks = c.flowRoom.marks
	c.noteCapacities(&epoch.Epoch)
	c.open[0], c.open = nil, c.open[1:]
	if len(c.open) > 0 {
		c.flows.archive(c.open[0].Start, c.flowRoom.marks)
	}
	c.rows += rowsOf(&c.closed[len(c.closed)-1])
	for c.setup.End == units.Never && len(c.closed) > fewestEpochs && c.rows+rowsPerTrack*len(c.flows.past) > rowBudget {
		c.rows -= rowsOf(&c.closed[0])
		c.closed[0], c.closed, c.omitted = result.Epoch{}, c.closed[1:], c.omitted+1
		c.flows.forget(c.closed[0].Start)
	}
}

func rowsOf(epoch *result.Epoch) int {
	rows := len(epoch.Flows) + len(epoch.Ports) + rowsPerEpoch
	for _, flow := range epoch.Flows {
		rows += len(flow.Sinks)
	}
	return rows
}

// pointsEach is the share of the budget that each of so many series gets.
func pointsEach(series int) int { return min(max(pointBudget/(series+1), fewestPoints), mostPoints) }

// makeRoom shares out the budget for points, and pins what the oldest open epochs will be judged at.
func (c *Collector) makeRoom() {
	share := func(r *room, series int) {
		r.points, r.pins = pointsEach(series), append(r.pins[:0], c.open[0].Start)
		for _, epoch := range c.open[:min(len(c.open), r.points/16)] {
			r.pins = append(r.pins, sample.Middle(epoch.Start, epoch.End), epoch.End)
		}
	}
	share(&c.flowRoom, 3*len(c.flows.places)+len(c.current().watches)-len(c.current().Flows))
	share(&c.portRoom, 2*len(c.ports))
}
