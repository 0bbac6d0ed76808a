package judge

import (
	"cmp"
	"maps"
	"slices"

	"fairnet/result"
	"fairnet/units"
)

// tenure is a flow that has had its name since some time.
type tenure struct {
	track *flowTrack
	from  units.Time
}

func (f *flowTrack) tenures() (all []tenure) {
	for _, at := range f.joined {
		all = append(all, tenure{f, at})
	}
	return all
}

// record gives a series for each name, in the order in which the names came. Flows that had one name
// in turn follow each other in it.
func (r *roster) record(end units.Time) (flows []result.FlowSeries) {
	var names []string
	added := map[string][]tenure{}
	for _, number := range slices.Sorted(maps.Keys(r.added)) {
		track := r.added[number]
		names, added[track.Name] = append(names, track.Name), append(added[track.Name], track.tenures()...)
	}
	recordName := func(name string, own []tenure) {
		if tenures := append(own, added[name]...); len(tenures) > 0 {
			flows = append(flows, recordTenures(tenures, end))
		}
		delete(added, name)
	}
	for i := range r.own {
		recordName(r.own[i].Name, r.own[i].tenures())
	}
	for _, name := range names {
		recordName(name, nil)
	}
	return flows
}

func recordTenures(tenures []tenure, end units.Time) result.FlowSeries {
	slices.SortFunc(tenures, func(a, b tenure) int { return cmp.Compare(a.from, b.from) })
	out := result.FlowSeries{Name: tenures[0].track.Name, Delivered: []result.Count{{}}}
	w := window{}
	for i, t := range tenures {
		if w.from, w.to = w.to, max(end, 1); i+1 < len(tenures) {
			w.to = min(w.to, tenures[i+1].from)
		}
		if w.from < w.to {
			t.track.record(&out, w)
			t.track.recordTCP(&out, w)
		}
	}
	return out
}

// record continues a series over a window.
func (f *flowTrack) record(out *result.FlowSeries, w window) {
	for _, span := range f.optimal {
		if span.From >= w.from && span.From < w.to {
			out.Optimal = append(out.Optimal, span)
		}
	}
	if last := len(out.Allowed) - 1; last >= 0 && out.Allowed[last].Rate != 0 {
		out.Allowed = append(out.Allowed, result.RateStep{At: w.from})
	}
	for i := f.steps.from(w.from); i < f.steps.from(w.to); i++ {
		out.Allowed = append(out.Allowed, result.RateStep{At: f.steps.times[i], Rate: units.Rate(f.steps.points[i].rate)})
	}
	f.recordDelivered(out, w)
}
