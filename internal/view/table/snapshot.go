package table

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"fairnet/internal/view/phrase"
	"fairnet/result"
)

const mostPorts = 20

// Snapshot writes a lab's rates beside their optimum, and its busiest ports.
func Snapshot(w io.Writer, s *result.Snapshot) error {
	var text strings.Builder
	fmt.Fprintf(&text, "%s: %s, at %.1fs\n", phrase.Harmless(s.Scenario), phrase.Harmless(s.Algorithm), s.Time)
	if s.Verdict != nil {
		fmt.Fprintf(&text, "Epoch %d, since %s", s.Epoch+1, phrase.Time(s.EpochStart))
		if len(s.Changes) > 0 {
			text.WriteString(": " + phrase.List(s.Changes, mostChanges))
		}
		text.WriteString("\n")
	}
	// Just after a change there is nothing to show of what has been measured since.
	measured := func(cell string) string {
		if s.Verdict != nil && s.Window == 0 {
			return "-"
		}
		return cell
	}
	if len(s.Flows) > 0 || len(s.Transfers) == 0 {
		writeLiveFlows(&text, s.Flows, measured)
	}
	writeLiveTransfers(&text, s.Transfers)
	writeLivePorts(&text, s.Ports, measured)
	text.WriteString("\n")
	for _, sw := range s.Switches {
		if sw.State != "" && sw.State != "running" {
			fmt.Fprintf(&text, "Switch %s is %s\n", phrase.Harmless(sw.Name), sw.State)
		}
	}
	if steps := phrase.LiveSteps(s); steps != "" {
		text.WriteString(steps + "\n")
	}
	if s.Verdict != nil {
		fmt.Fprintf(&text, "Rates: %s\n", standing(s.Verdict))
		if received := phrase.Received(&s.Outcome); received != "" {
			fmt.Fprintf(&text, "Received: %s\n", received)
		}
		writeMachines(&text, s.Machines)
		writeFidelity(&text, s.Fidelity)
	}
	_, err := io.WriteString(w, text.String())
	return err
}

// standing says how near the rates are to their optimum now.
func standing(v *result.Verdict) string {
	switch {
	case v.Converged == nil:
		return phrase.NotJudged(&v.Outcome)
	case *v.Converged:
		return "converged for " + phrase.Span(v.ConvergedFor)
	}
	return "not converged"
}

func writeLiveFlows(text *strings.Builder, flows []result.LiveFlow, measured func(string) string) {
	if len(flows) == 0 {
		text.WriteString("\n  no flows\n")
		return
	}
	if len(flows) > mostFlows {
		flows = slices.Concat(withActivity(flows, true), withActivity(flows, false))
	}
	grid := NewGrid("flow", ">optimal", ">allowed", ">delivered", ">share", ">round trip", "bottleneck")
	for _, f := range flows[:min(len(flows), mostFlows)] {
		if f.Active {
			grid.Add(phrase.FlowLabel(f.Name, f.Algorithm), rateCell(f.Optimal), rateCell(f.Allowed), measured(rateCell(f.Delivered)),
				measured(shareCell(f.Delivered, f.Expected, f.Fair)), measured(phrase.Span(f.RoundTrip)), phrase.Limit(f.LimitedBy, f.Bottleneck))
			addSinks(grid, f.Sinks, func(sink result.Sink) []string {
				_, delivered, share := sinkCells(sink)
				return []string{"", "", measured(delivered), measured(share), "", phrase.Standing(sink)}
			})
		} else {
			grid.Add(phrase.FlowLabel(f.Name, f.Algorithm), "-", "-", "-", "-", "-", "not active")
		}
	}
	text.WriteString("\n" + grid.String())
	writeRest(text, len(flows)-mostFlows, "flow")
	for _, f := range flows[:min(len(flows), mostFlows)] {
		writeTunnelQueue(text, f.Name, f.TunnelQueue)
		writeTCP(text, f.Name, f.TCP)
	}
}

func withActivity(flows []result.LiveFlow, active bool) (matching []result.LiveFlow) {
	for _, f := range flows {
		if f.Active == active {
			matching = append(matching, f)
		}
	}
	return matching
}

func writeLivePorts(text *strings.Builder, ports []result.LivePort, measured func(string) string) {
	if len(ports) == 0 {
		return
	}
	if len(ports) > mostPorts {
		ports = slices.Clone(ports)
		slices.SortStableFunc(ports, func(a, b result.LivePort) int { return cmp.Compare(interest(b), interest(a)) })
	}
	grid := NewGrid("port", ">capacity", ">load", ">queue", ">advertised", ">dropped", "")
	for _, p := range ports[:min(len(ports), mostPorts)] {
		var notes []string
		if p.Down {
			notes = append(notes, "down")
		} else if p.Loss > 0 {
			notes = append(notes, "loss "+p.Loss.String()+phrase.On(p.FaultsOn))
		}
		notes = append(notes, phrase.Assignments(p.Parameters)...)
		notes = append(notes, queueNotes(p.Discipline, p.ECNMarks, p.OutsideLoad)...)
		grid.Add(p.Name, rateCell(p.Capacity), measured(fmt.Sprintf("%.0f%%", 100*p.Load)), p.Queue.String(),
			rateCell(p.Advertised), phrase.Grouped(p.Dropped.Total()), strings.Join(notes, ", "))
	}
	text.WriteString("\n" + grid.String())
	writeRest(text, len(ports)-mostPorts, "port")
}

// interest puts ports with a fault before the busiest.
func interest(p result.LivePort) float64 {
	if p.Down || p.Loss > 0 {
		return 10
	}
	return float64(p.Load)
}
