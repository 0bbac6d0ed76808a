package judge

import (
	"slices"

	"fairnet/internal/scenario/plan"
	"fairnet/topology"
	"fairnet/units"
	"fairnet/wire"
)

// roster holds a track for each flow, by its number. A name that is used again has another number,
// and so a fresh track. That of a removed flow lasts as long as the epochs that it was in.
type roster struct {
	// own has the scenario's flows, and added those that a lab got later.
	own   []flowTrack
	added map[wire.FlowID]*flowTrack
	// next is above every number that an epoch has announced.
	next wire.FlowID
	// places has the flow that is, or was last, at each index of the network's state, or nil for a carrier.
	places []*flowTrack
	// recent lists the removals whose flows may be in an open epoch, and past the earlier ones.
	recent, past []removal
}

type removal struct {
	track *flowTrack
	at    units.Time
}

func newRoster(flows int) roster {
	return roster{own: make([]flowTrack, flows), added: map[wire.FlowID]*flowTrack{}, next: wire.FlowID(flows)}
}

func (r *roster) owns(number wire.FlowID) bool { return uint64(number) < uint64(len(r.own)) }

// find is a flow's track, or nil.
func (r *roster) find(number wire.FlowID) *flowTrack {
	if r.owns(number) {
		return &r.own[number]
	}
	return r.added[number]
}

// heardOf is find for a flow that may be new. Its first samples can come while its epoch is still being solved.
func (r *roster) heardOf(number wire.FlowID) *flowTrack {
	if r.find(number) == nil && number >= r.next && number-r.next < topology.MaxFlows {
		r.added[number] = new(flowTrack)
	}
	return r.find(number)
}

// announce takes the flows that changed as an epoch opened.
func (r *roster) announce(altered []plan.FlowStatus, at units.Time) {
	for _, status := range altered {
		track := r.find(status.Number)
		if track == nil && !status.Carrier {
			track = new(flowTrack)
			r.added[status.Number] = track
		}
		r.next = max(r.next, status.Number+1)
		r.places = append(r.places, make([]*flowTrack, max(int(status.ID)+1-len(r.places), 0))...)
		if earlier := r.places[status.ID]; earlier != nil && earlier != track && !earlier.Removed {
			earlier.Active, earlier.Removed, r.recent = false, true, append(r.recent, removal{earlier, at})
		}
		switch {
		case status.Carrier:
			r.places[status.ID] = nil
			continue
		case status.Removed && !track.Removed:
			r.recent = append(r.recent, removal{track, at})
		case !status.Removed && (track.Removed || track.joined == nil):
			track.joined = append(track.joined, at)
		}
		track.FlowStatus, r.places[status.ID] = status, track
	}
}

// archive shrinks the tracks of added flows that were removed by the start of the oldest open epoch.
// Only the recording still needs them.
func (r *roster) archive(open units.Time, marks []units.Time) {
	limit := room{points: pointsEach(2 * (len(r.own) + len(r.added))), marks: marks}
	for ; len(r.recent) > 0 && r.recent[0].at <= open; r.recent[0], r.recent = (removal{}), r.recent[1:] {
		if track := r.recent[0].track; !r.owns(track.Number) {
			track.source, track.watches = series[sourcePoint]{}, nil
			track.steps.shrink(&limit)
			track.sink.shrink(&limit)
			for _, sink := range track.sinks {
				sink.shrink(&limit)
			}
			if track.tcp != nil {
				track.tcp.shrink(&limit)
			}
		}
		r.past = append(r.past, r.recent[0])
	}
}

// forget drops the added flows that were removed by the start of the oldest epoch that is kept.
func (r *roster) forget(kept units.Seconds) {
	for ; len(r.past) > 0 && r.past[0].at.Seconds() <= kept; r.past[0], r.past = (removal{}), r.past[1:] {
		if track := r.past[0].track; !r.owns(track.Number) {
			delete(r.added, track.Number)
		} else if len(track.joined) > 1 {
			track.joined = slices.Delete(track.joined, 0, 1)
		}
	}
}
