package report

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"fairnet/internal/view/chart"
	"fairnet/internal/view/netmap"
	"fairnet/internal/view/palette"
	"fairnet/internal/view/phrase"
	"fairnet/result"
)

// run is a recording with at least one epoch, ready to draw.
type run struct {
	*result.Recording
	epochs []result.Epoch
	whole  window
	// busiest is the first of the epochs with the most flows.
	busiest int
	flows   []flow
	// members lists each epoch's flows, as indexes in the scenario's order.
	members [][]int
	// troubles has one for each epoch.
	troubles []trouble
	// holds has the ports that are a bottleneck at some time.
	holds map[string]bool
	// busy and queued are the ports in the plots of traffic and of queues.
	busy, queued []*result.PortSeries
	// moving says that a trace or a talker moves some fair rate.
	moving bool
	// mixed says that some flow has an algorithm of its own.
	mixed  bool
	layout *netmap.Map
}

type flow struct {
	*result.FlowSeries
	// active lists the epochs that the flow is in.
	active []int
	fair   series
}

func newRun(recording *result.Recording) *run {
	epochs := recording.Summary.Epochs
	r := &run{Recording: recording, epochs: epochs, members: make([][]int, len(epochs)), holds: map[string]bool{}}
	r.whole = window{float64(epochs[0].Start), float64(epochs[len(epochs)-1].End), timeScale{"time (s)", 0, 1}}
	active := map[string][]int{}
	for i, e := range epochs {
		for name, f := range e.Flows {
			r.mixed = r.mixed || f.Algorithm != ""
			if active[name] = append(active[name], i); f.Bottleneck != nil {
				r.holds[*f.Bottleneck] = true
			}
		}
		if len(e.Flows) > len(epochs[r.busiest].Flows) {
			r.busiest = i
		}
	}
	for i := range recording.Flows {
		f := flow{FlowSeries: &recording.Flows[i], active: active[recording.Flows[i].Name]}
		f.fair = optimal(&f, epochs)
		for _, epoch := range f.active {
			r.members[epoch] = append(r.members[epoch], i)
		}
		r.flows, r.moving = append(r.flows, f), r.moving || len(f.Optimal) > 0
	}
	r.findTroubles()
	r.busy, r.queued = r.topPorts(sent, r.holds), r.topPorts(queued, nil)
	r.layout = netmap.New(recording.Switches, r.portsIn(r.busiest))
	return r
}

// few says that each flow can have a colour of its own.
func (r *run) few() bool { return len(r.flows) <= len(palette.Distinct) }

// groups colours some flows by what holds each in an epoch, or else in the last one that it was in before.
func (r *run) groups(flows []int, epoch int) []palette.Group {
	coloured := make([]palette.Flow, len(flows))
	for place, i := range flows {
		f := &r.flows[i]
		if coloured[place].Name = f.Name; len(f.active) > 0 {
			later, _ := slices.BinarySearch(f.active, epoch+1)
			held := r.epochs[f.active[max(later-1, 0)]].Flows[f.Name]
			coloured[place].Limit, coloured[place].Bottleneck = held.LimitedBy, *cmp.Or(held.Bottleneck, new(""))
		}
	}
	groups := palette.Groups(coloured)
	for _, group := range groups {
		for i, place := range group.Members {
			group.Members[i] = flows[place]
		}
	}
	return groups
}

// newChart has what every figure over time has: the events, the times at which flows were cut off,
// and a warning if the run cannot be trusted. Its legend is added to.
func (r *run) newChart(size chart.Size, w window, marks []chart.Mark) chart.Chart {
	c := chart.Chart{Size: size, X: w.axis(), Marks: marks, Header: chart.Header{Warning: Doubt(&r.Summary)}}
	shade, most, least := chart.Area{Colour: palette.Blush}, 0, math.MaxInt
	for i, e := range r.epochs {
		if cut := len(r.troubles[i].cutOff); cut > 0 && float64(e.End) > w.from && float64(e.Start) < w.to {
			shade.Boxes, most, least = append(shade.Boxes, fullHeight(w, &e)), max(most, cut), min(least, cut)
		}
	}
	if label := phrase.Count(most, "flow") + " cut off"; most > 0 {
		if least < most {
			label = "up to " + label
		}
		c.Areas, c.Legend = []chart.Area{shade}, []chart.Key{shade.Key(label)}
	}
	return c
}

func fullHeight(w window, e *result.Epoch) chart.Box {
	return chart.Box{From: w.of(float64(e.Start)), To: w.of(float64(e.End)), Low: math.Inf(-1), High: math.Inf(1)}
}

func (r *run) judgedBy() string {
	if r.mixed || r.Summary.Conditions != nil && r.Summary.JudgedBy == "delivered" {
		return "delivered"
	}
	return "allowed"
}

// number is what users call the epoch with the given index.
func (r *run) number(epoch int) int { return r.Summary.EpochsOmitted + epoch + 1 }

func (r *run) portsIn(epoch int) []netmap.Port {
	e := r.epochs[epoch]
	bottlenecks := map[string]bool{}
	for _, f := range e.Flows {
		if f.Bottleneck != nil {
			bottlenecks[*f.Bottleneck] = true
		}
	}
	ports := make([]netmap.Port, len(r.Ports))
	for i, p := range r.Ports {
		now := e.Ports[p.Name]
		ports[i] = netmap.Port{
			From: p.From, To: p.To, Capacity: now.Capacity, Delay: now.Delay, Load: now.Load, Loss: now.Loss, FaultsOn: now.FaultsOn,
			Bottleneck: bottlenecks[p.Name], Down: now.Down,
		}
	}
	return ports
}

func (r *run) topology(epoch int) chart.SVG {
	scene := r.layout.Scene(r.portsIn(epoch), r.epochs[epoch].Switches)
	scene.Warning = Doubt(&r.Summary)
	for _, member := range r.members[epoch] {
		if name := r.flows[member].Name; r.epochs[epoch].Flows[name].Sinks != nil {
			scene.Trees = append(scene.Trees, netmap.Tree{Name: name, Sinks: r.epochs[epoch].Flows[name].Sinks})
		}
	}
	return scene.SVG()
}

// events marks the start of each epoch but the first, with as much about it as fits. Where they
// are too many to tell apart, it marks only those in which something went wrong.
func (r *run) events(labelled bool) (marks []chart.Mark) {
	const mostMarks = 60
	for i := 1; i < len(r.epochs); i++ {
		if len(r.epochs) > mostMarks && !r.troubles[i].broke && !r.troubles[i].failed {
			continue
		}
		mark, changes := chart.Mark{X: float64(r.epochs[i].Start)}, r.epochs[i].Changes
		if labelled && len(changes) > 0 {
			mark.Labels = []string{phrase.List(changes, 2), phrase.List(changes, 1)}
		}
		if number := strconv.Itoa(r.number(i)); labelled {
			mark.Labels = append(mark.Labels, "epoch "+number, number)
		}
		marks = append(marks, mark)
	}
	return marks
}

// timeScale turns the scenario's seconds into a chart's.
type timeScale struct {
	label        string
	origin, unit float64
}

func (t timeScale) of(instant float64) float64 { return (instant - t.origin) / t.unit }

// window is the part of a run that a chart shows.
type window struct {
	from, to float64
	timeScale
}

func (w window) axis() chart.Axis {
	return chart.Axis{Label: w.label, Min: w.of(w.from), Max: w.of(w.to)}
}
