package report

import (
	"fmt"
	"slices"
	"strings"

	"fairnet/internal/view/chart"
	"fairnet/internal/view/phrase"
	"fairnet/result"
)

type epochRow struct {
	Number                            int
	Span, Changes, Settling, Received string
	Flows                             int
	Unsettled, Unfair, Detailed       bool
	Wrong                             []Fact
}

type epochDetail struct {
	epochRow
	Start, Topology chart.SVG
	// Moving says that the fair rates in Rows are means.
	Moving bool
	Rows   []flowRow
	Rest   string
}

type flowRow struct {
	Name, Optimal, Allowed, Expected, Delivered, Share, RoundTrip, Bottleneck, Path string
	Wrong                                                                           bool
}

// listEpochs fills the lists of epochs. Each takes the most urgent ones if it has no room for all.
func (p *page) listEpochs(r *run) {
	var listed []int
	troubled := 0
	rows := map[int]epochRow{}
	for _, i := range r.byUrgency() {
		wrong := r.troubles[i].any()
		if wrong {
			troubled++
		}
		if len(listed) == mostEpochRows {
			continue
		}
		row := r.epochRow(i)
		if row.Detailed = len(p.Details) < mostDetails && (wrong || row.Flows > 0 && !hasTransfers(&r.epochs[i])); row.Detailed {
			p.Details = append(p.Details, r.epochDetail(i, row))
		}
		if wrong && len(p.Wrong) < mostWrong {
			p.Wrong = append(p.Wrong, row)
		}
		listed, rows[i] = append(listed, i), row
	}
	for _, i := range slices.Sorted(slices.Values(listed)) {
		p.Epochs = append(p.Epochs, rows[i])
	}
	slices.SortFunc(p.Wrong, func(a, b epochRow) int { return a.Number - b.Number })
	if troubled > len(p.Wrong) {
		p.MoreWrong = phrase.Count(troubled-len(p.Wrong), "more epoch")
	}
	if all := r.Summary.EpochsOmitted + len(r.epochs); len(p.Epochs) < all {
		p.EpochsNote = fmt.Sprintf("%d of %s; summary.json has the last %s", len(p.Epochs), phrase.Grouped(all), phrase.Grouped(len(r.epochs)))
	}
}

func (r *run) epochRow(i int) epochRow {
	e := &r.epochs[i]
	row := epochRow{
		Number: r.number(i), Span: phrase.Time(e.Start) + " to " + phrase.Time(e.End), Flows: len(e.Flows),
		Changes: phrase.List(e.Changes, 4), Settling: phrase.Settling(e), Wrong: r.describe(i),
	}
	if e.Outcome != nil {
		row.Received, row.Unsettled, row.Unfair = phrase.Received(e.Outcome), e.Unsettled(), e.Unfair()
	}
	return row
}

func (r *run) epochDetail(i int, row epochRow) epochDetail {
	e := &r.epochs[i]
	detail := epochDetail{epochRow: row, Start: r.settling(i), Moving: r.movesIn(i)}
	if len(r.Ports) <= mostPortsMapped {
		detail.Topology = r.topology(i)
	}
	var rest []flowRow
	names := phrase.Flows(&r.Summary, e, mostFlowRows)
	for _, name := range names {
		if rows := flowRows(name, e.Flows[name]); slices.ContainsFunc(rows, func(row flowRow) bool { return row.Wrong }) {
			detail.Rows = append(detail.Rows, rows...)
		} else {
			rest = append(rest, rows...)
		}
	}
	detail.Rows = append(detail.Rows, rest...)
	if rest := len(e.Flows) - len(names); rest > 0 {
		detail.Rest = phrase.Count(rest, "more flow") + "; summary.json has them all"
	}
	return detail
}

func (r *run) movesIn(epoch int) bool {
	return slices.ContainsFunc(r.members[epoch], func(i int) bool { return movesIn(r.flows[i].Optimal, &r.epochs[epoch]) })
}

// flowRows gives a flow its row, and a tree one more for each sink.
func flowRows(name string, f result.EpochFlow) []flowRow {
	const mostSinks = 8
	rows := []flowRow{newFlowRow(name, f)}
	for _, sink := range phrase.Sinks(f.Sinks, mostSinks) {
		row := newFlowRow(name+" to "+sink, phrase.AtSink(f, sink))
		row.Optimal, row.Allowed, row.RoundTrip, row.Bottleneck = "", "", "", phrase.Standing(f.Sinks[sink])
		row.Wrong = row.Wrong || f.Sinks[sink].CutOff
		rows = append(rows, row)
	}
	if rest := len(f.Sinks) - mostSinks; rest > 0 {
		rows = append(rows, flowRow{Name: name + " to " + phrase.Count(rest, "more sink")})
	}
	return rows
}

func newFlowRow(name string, f result.EpochFlow) flowRow {
	const mostHops = 9
	path := f.Path
	if len(path) > mostHops {
		path = slices.Concat(path[:mostHops/2], []string{"…"}, path[len(path)-mostHops/2:])
	}
	row := flowRow{
		Name: phrase.FlowLabel(name, f.Algorithm), Optimal: f.Optimal.String(), Bottleneck: phrase.Bottleneck(f), Path: strings.Join(path, " › "),
		Expected: "-", Share: "-", RoundTrip: "-", Wrong: f.LimitedBy == result.ByBreak || phrase.IsUnfair(f),
	}
	if f.FlowOutcome != nil {
		if row.Allowed, row.Delivered = f.Allowed.String(), f.Delivered.String(); f.RoundTrip > 0 {
			row.RoundTrip = phrase.Span(f.RoundTrip)
		}
	}
	if f.Sinks != nil && len(f.Path) > 0 {
		// Its sinks' rows have what it delivered.
		row.Path = "a tree from " + f.Path[0] + " to " + phrase.List(phrase.Sinks(f.Sinks, len(f.Sinks)), mostHops)
		row.Expected, row.Delivered, row.Share = "", "", ""
	} else if share, has := phrase.Share(f); has {
		row.Expected, row.Share = f.Expected.String(), fmt.Sprintf("%.0f%%", 100*share)
	}
	return row
}
