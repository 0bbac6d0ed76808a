package result

import "fairnet/units"

// Recording is everything that a run measured.
type Recording struct {
	Summary  Summary
	Switches []Switch
	// Flows and Ports are in the scenario's order.
	Flows []FlowSeries
	Ports []PortSeries
	// Transfers is in order of start.
	Transfers []Transfer
}

// FlowSeries is one flow over time.
type FlowSeries struct {
	Name string
	// Allowed has a step at each instant at which the source changed its rate.
	Allowed []RateStep
	// Delivered has the sink's count at each sample, 10 ms apart in a short run. It grows in a
	// straight line between them. In each epoch, a tree's follows the sink within reach that got least.
	Delivered []Count
	// Optimal follows the optimum through the epochs in which it moves, under a trace or voice. At other
	// times it is as the summary's epochs have it.
	Optimal []RateSpan
	// TCP has a point at each sample, for a flow that ran TCP.
	TCP []TCPPoint
}

// RateStep is a rate that holds from At until the next step.
type RateStep struct {
	At   units.Time
	Rate units.Rate
}

// RateSpan is a mean rate between two instants.
type RateSpan struct {
	From, To units.Time
	Rate     units.Rate
}

// Count is a cumulative number of bytes.
type Count struct {
	At    units.Time
	Bytes units.Size
}

// PortSeries is one port over time.
type PortSeries struct {
	Name, From, To string
	Points         []PortPoint
	// Capacity follows a trace. At other times it is as the summary's epochs have it.
	Capacity []RateSpan
}

// PortPoint covers the time from the point before it to At.
type PortPoint struct {
	At                  units.Time
	Sent                units.Rate
	QueueMean, QueueMax units.Size
	Advertised          units.Rate
	Dropped             int64
	// Outside is the part of Sent that came from outside the scheme.
	Outside  units.Rate
	ECNMarks int64
}

// Jain is Jain's index of fairness over shares, and 1 when there are none or all are 0.
func Jain(shares []float64) float64 {
	var sum, squares float64
	for _, share := range shares {
		sum += share
		squares += share * share
	}
	if squares == 0 {
		return 1
	}
	return min(sum*sum/(float64(len(shares))*squares), 1)
}
