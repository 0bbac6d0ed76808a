package report

import (
	"fmt"

	"fairnet/internal/judge/measure"
	"fairnet/internal/view/chart"
	"fairnet/internal/view/palette"
	"fairnet/internal/view/phrase"
	"fairnet/result"
	"fairnet/units"
)

// These keep the page of a very large run small. The summary and the CSV files have the rest.
const (
	mostPanels      = 48
	mostEpochRows   = 200
	mostWrong       = 4
	mostDetails     = 12
	mostFlowRows    = 50
	mostPortsMapped = 300
)

// page is what run.html shows.
type page struct {
	Scenario, Setting string
	Grade             phrase.Grade
	Verdict           string
	Notes, Tiles      []Fact
	About             []Fact

	// Member is set for a run of a comparison.
	Member *Member

	// Wrong is the first epochs in which something went wrong, and MoreWrong counts the rest.
	Wrong     []epochRow
	MoreWrong string

	// Lead is Rates while there are few flows, and else Shares. Second is the other.
	Lead, Second                        figure
	Topology, Queues, Traffic, Fairness chart.SVG
	TopologyNote                        string
	Moving                              bool

	// TCP is empty unless a flow ran it.
	TCP       []figure
	Transfers *transfersPart

	// Routes go under the map, while there are few flows.
	Routes []route

	Panels     []panel
	PanelsNote string
	Epochs     []epochRow
	EpochsNote string
	Details    []epochDetail
}

type route struct {
	Colour palette.Colour
	flowRow
}

type figure struct {
	Plot
	Title, Note string
}

type panel struct {
	Name, Wrong string
	SVG         chart.SVG
}

func newPage(s *result.Summary, about About) *page {
	p := &page{Member: about.Member, Scenario: s.Scenario, Setting: phrase.Setting(s), Tiles: tiles(s)}
	p.Grade, p.Verdict = phrase.Verdict(s)
	if s.Packets != nil {
		p.About = append(p.About, Fact{"Packets", phrase.Packets(s.Packets)})
	}
	if s.Conditions != nil {
		p.About = append(p.About, Fact{"Fidelity", phrase.Fidelity(s.Fidelity)})
		if noise := s.Fidelity.Noise; noise != nil {
			p.About = append(p.About, Fact{"Timing noise", phrase.Noise(noise)})
		}
		p.About = append(p.About, Fact{"Processes", s.Processes})
		if len(s.Machines) > 0 {
			p.About = append(p.About, Fact{"Machines", phrase.Machines(s.Machines)})
		}
		for _, m := range s.Machines {
			p.About = append(p.About, Fact{m.Name, phrase.Machine(m)})
		}
		if s.Failure != "" {
			p.Notes = append(p.Notes, Fact{"Failure", s.Failure})
		}
		if !s.Complete {
			p.Notes = append(p.Notes, Fact{"Cut short", "this is what the run had measured"})
		}
		for _, reason := range s.Fidelity.Reasons {
			p.Notes = append(p.Notes, Fact{"Reason", reason})
		}
		for _, warning := range s.Fidelity.Warnings {
			p.Notes = append(p.Notes, Fact{"Warning", warning})
		}
	}
	p.About = append(p.About, about.Facts...)
	return p
}

// tiles is the figures that a reader wants first.
func tiles(s *result.Summary) (tiles []Fact) {
	if len(s.Epochs) == 0 || s.Packets == nil {
		return nil
	}
	tiles = transferTiles(s.AllTransfers)
	if share, has := measure.WorstShare(s); has {
		tiles = append(tiles, Fact{"worst share", fmt.Sprintf("%.0f%%", 100*share)})
	}
	if slowest, has := measure.Reach(s); has {
		tiles = append(tiles, Fact{fmt.Sprintf("to deliver within %v", result.ReachTolerance), phrase.Span(slowest)})
	}
	if slowest, has := measure.Settle(s); has && s.Conditions != nil {
		tiles = append(tiles, Fact{fmt.Sprintf("to settle within %v", s.Tolerance), phrase.Span(slowest)})
	}
	if fairness, has := measure.Fairness(s); has {
		tiles = append(tiles, Fact{"mean Jain's index", phrase.Fairness(&fairness)})
	}
	queue, _ := measure.PeakQueueBytes(s)
	return append(tiles, Fact{"longest queue", units.Size(queue).String()}, Fact{"packets dropped", phrase.Grouped(s.Packets.Dropped.Total())})
}

func (p *page) draw(r *run) {
	rates := func(size chart.Size, labelled bool) figure {
		return figure{Plot: Plot{"rates", r.rates(r.rateKind(), size, r.whole, r.events(labelled))}, Title: "Rates"}
	}
	shares := func(size chart.Size, labelled bool) figure {
		return figure{Plot{"shares", r.shares(size, r.events(labelled))}, "Rate over fair rate", "of the flows that were due something"}
	}
	if r.few() {
		p.Lead, p.Second = rates(chart.Size{Width: figureWidth, Height: 240}, true), shares(halfSize, false)
	} else {
		p.Lead, p.Second = shares(chart.Size{Width: figureWidth, Height: 265}, true), rates(halfSize, false)
	}
	p.TCP = r.tcpFigures()
	featured := r.featured()
	p.Topology, p.Queues, p.Traffic, p.Fairness, p.Moving = r.topology(featured), r.queues(), r.traffic(), r.fairness(), r.movesIn(featured)
	if e := r.epochs[featured]; len(r.epochs) > 1 {
		p.TopologyNote = fmt.Sprintf("in epoch %d, %s to %s", r.number(featured), phrase.Time(e.Start), phrase.Time(e.End))
	}
	for _, i := range r.members[featured] {
		if name := r.flows[i].Name; r.few() {
			p.Routes = append(p.Routes, route{palette.At(i), newFlowRow(name, r.epochs[featured].Flows[name])})
		}
	}
	shown, wrong := r.flowsByUrgency(mostPanels)
	if len(shown) < len(r.flows) {
		p.PanelsNote = fmt.Sprintf("%d of %s, preferring those that fared worst; flows.csv has them all", len(shown), phrase.Count(len(r.flows), "flow"))
	}
	for _, i := range shown {
		p.Panels = append(p.Panels, panel{r.flows[i].Name, wrong[i], r.flowRates(&r.flows[i])})
	}
	p.listEpochs(r)
	p.drawTransfers(r)
}
