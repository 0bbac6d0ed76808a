package table

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"fairnet/internal/view/phrase"
	"fairnet/result"
)

// Longer lists are cut, with a pointer to --json.
const (
	mostEpochs  = 20
	mostFlows   = 50
	mostChanges = 3
	mostNotes   = 8
)

// Summary writes a table for each epoch of a run or of a solved scenario, and then the verdict.
func Summary(w io.Writer, s *result.Summary) error {
	var text strings.Builder
	fmt.Fprintf(&text, "%s: %s\n", phrase.Harmless(s.Scenario), phrase.Setting(s))
	if s.EpochsOmitted > 0 {
		fmt.Fprintf(&text, "\n… %s, no longer kept\n", phrase.Count(s.EpochsOmitted, "earlier epoch"))
	}
	cut := len(s.Epochs) - mostEpochs
	for i := range s.Epochs {
		switch {
		case i < mostEpochs/2 || i >= mostEpochs/2+cut:
			writeEpoch(&text, s, i)
		case i == mostEpochs/2:
			fmt.Fprintf(&text, "\n… %s; --json has them all\n", phrase.Count(cut, "more epoch"))
		}
	}
	writeTransfers(&text, s)
	if s.Conditions != nil {
		writeVerdict(&text, s)
	}
	_, err := io.WriteString(w, text.String())
	return err
}

func writeEpoch(text *strings.Builder, s *result.Summary, index int) {
	e := &s.Epochs[index]
	fmt.Fprintf(text, "\nEpoch %d, %s to %s", s.EpochsOmitted+index+1, phrase.Time(e.Start), phrase.Time(e.End))
	if len(e.Changes) > 0 {
		text.WriteString(": " + phrase.List(e.Changes, mostChanges))
	}
	text.WriteString("\n")
	if len(e.Flows) == 0 && e.Outcome != nil && e.UnjudgedKind == result.Finishing {
		text.WriteString("  only transfers, whose times are below\n")
		writeQueues(text, e)
		return
	} else if len(e.Flows) == 0 {
		text.WriteString("  no flow is active\n")
		return
	}
	names := phrase.Flows(s, e, mostFlows)
	// A share is of the expected rate, which needs a column only where it is not the optimum.
	apart := slices.ContainsFunc(names, func(name string) bool {
		f := e.Flows[name]
		return f.FlowOutcome != nil && f.Expected != nil && rateCell(*f.Expected) != rateCell(f.Optimal)
	})
	row := func(name, optimal, allowed, expected string, rest ...string) []string {
		if apart {
			return append([]string{name, optimal, allowed, expected}, rest...)
		}
		return append([]string{name, optimal, allowed}, rest...)
	}
	grid := NewGrid(row("flow", ">optimal", ">allowed", ">expected", ">delivered", ">share", "bottleneck")...)
	if e.Outcome == nil {
		grid = NewGrid("flow", ">optimal", "bottleneck", "path")
	}
	for _, name := range names {
		f := e.Flows[name]
		way := strings.Join(f.Path, " > ")
		if f.Sinks != nil {
			way = "a tree"
		}
		switch label := phrase.FlowLabel(name, f.Algorithm); {
		case e.Outcome == nil:
			grid.Add(label, rateCell(f.Optimal), phrase.Bottleneck(f), way)
		case f.FlowOutcome == nil:
			grid.Add(row(label, rateCell(f.Optimal), "-", "-", "-", "-", phrase.Bottleneck(f))...)
		default:
			grid.Add(row(label, rateCell(f.Optimal), rateCell(f.Allowed), expectedCell(f.Expected), rateCell(f.Delivered),
				shareCell(f.Delivered, f.Expected, f.Fair), phrase.Bottleneck(f))...)
		}
		addSinks(grid, f.Sinks, func(sink result.Sink) []string {
			if e.Outcome == nil {
				return []string{"", phrase.Standing(sink), strings.Join(sink.Path, " > ")}
			}
			expected, delivered, share := sinkCells(sink)
			return row("", "", "", expected, delivered, share, phrase.Standing(sink))[1:]
		})
	}
	text.WriteString(grid.String())
	writeRest(text, len(e.Flows)-mostFlows, "flow")
	for _, name := range names {
		if f := e.Flows[name]; f.FlowOutcome != nil {
			writeTunnelQueue(text, name, f.TunnelQueue)
			writeTCP(text, name, f.TCP)
		}
	}
	writeQueues(text, e)
	lines := []string{phrase.Steps(e), phrase.Settling(e)}
	if e.Outcome != nil {
		lines = append(lines, phrase.Received(e.Outcome))
	}
	if e.Outcome != nil && e.UnjudgedKind == result.Finishing {
		lines = append(lines, "the optimal rates are those while no transfer is under way")
	}
	for _, line := range lines {
		if line != "" {
			fmt.Fprintf(text, "  %s\n", line)
		}
	}
}

func writeVerdict(text *strings.Builder, s *result.Summary) {
	text.WriteString("\n")
	if s.Packets != nil {
		fmt.Fprintf(text, "Packets: %s\n", phrase.Packets(s.Packets))
	}
	writeMachines(text, s.Machines)
	writeFidelity(text, s.Fidelity)
	if !s.Complete {
		text.WriteString("The run was cut short; this is what it had measured.\n")
	}
	_, verdict := phrase.Verdict(s)
	text.WriteString(verdict + "\n")
}

func writeFidelity(text *strings.Builder, f result.Fidelity) {
	fmt.Fprintf(text, "Fidelity: %s\n", phrase.Fidelity(f))
	writeNotes(text, "reason", f.Reasons)
	writeNotes(text, "warning", f.Warnings)
	if f.Noise != nil {
		fmt.Fprintf(text, "Timing noise: %s\n", phrase.Noise(f.Noise))
	}
}

func writeNotes(text *strings.Builder, kind string, notes []string) {
	for _, note := range notes[:min(len(notes), mostNotes)] {
		fmt.Fprintf(text, "  %s: %s\n", kind, phrase.Harmless(note))
	}
	writeRest(text, len(notes)-mostNotes, kind)
}

func writeRest(text *strings.Builder, rest int, thing string) {
	if rest > 0 {
		fmt.Fprintf(text, "  … %s; --json has them all\n", phrase.Count(rest, "more "+thing))
	}
}
