package plan

import "fairnet/topology"

// maxRows bounds a summary, which lists the active flows and every port again in each epoch.
const maxRows = 30_000_000

// row is what a flow counts as in an epoch. A tree counts once more for each sink.
type row struct{ flow, carrier int16 }

// rowCount follows the length of a summary from epoch to epoch.
type rowCount struct {
	counted                []row
	flows, carriers, total int
}

func countRows(start *topology.State) *rowCount {
	r := &rowCount{counted: make([]row, len(start.Flows))}
	for id := range start.Flows {
		r.follow(start, topology.FlowID(id))
	}
	return r
}

func (r *rowCount) follow(state *topology.State, id topology.FlowID) {
	var now row
	if flow := &state.Flows[id]; flow.Active && flow.Settings.Transfers != nil {
		now.carrier = 1
	} else if flow.Active {
		now.flow = int16(1 + len(flow.Branches))
	}
	r.flows += int(now.flow - r.counted[id].flow)
	r.carriers += int(now.carrier - r.counted[id].carrier)
	r.counted[id] = now
}

// add counts an epoch, given the flows that changed as it opened, and reports whether it has room.
func (r *rowCount) add(state *topology.State, changed []topology.FlowID) bool {
	// A live change may have added flows.
	r.counted = append(r.counted, make([]row, len(state.Flows)-len(r.counted))...)
	for _, id := range changed {
		r.follow(state, id)
	}
	r.total += r.flows + r.carriers + len(state.Ports)
	return r.total <= maxRows
}
