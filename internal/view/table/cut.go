package table

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"fairnet/internal/scenario/cut"
	"fairnet/internal/view/phrase"
)

// Cut shows what each machine would hold, and what would cross between them.
func Cut(d *cut.Description) string {
	whole := func(packets float64) string { return phrase.Grouped(int64(math.Round(packets))) }
	grid := NewGrid(">machine", ">packets/s", ">at the peak", ">switches", "").Whole()
	for i, machine := range d.Machines {
		names := make([]string, min(len(machine.Switches), 4))
		for j := range names {
			names[j] = phrase.Shorten(machine.Switches[j], 14)
		}
		if len(names) < len(machine.Switches) {
			names[len(names)-1] = "…"
		}
		grid.Add(fmt.Sprint(i+1), whole(machine.Packets), whole(machine.PeakPackets), phrase.Grouped(len(machine.Switches)), strings.Join(names, ", "))
	}
	text := grid.String() + "\n"
	if len(d.Crossing) == 0 {
		return text + "No link is cut.\n"
	}
	unit, size := phrase.RateUnit(d.Rate)
	text += fmt.Sprintf("Across the cut: %s, with %s %s in %s packets/s, both ways together.\n",
		phrase.Count(len(d.Crossing), "link"), phrase.Number(float64(d.Rate/size)), unit, whole(d.Packets))
	name := func(link cut.LinkDescription) string {
		return fmt.Sprintf("between %s and %s, with a delay of %s", phrase.Harmless(link.Between[0]), phrase.Harmless(link.Between[1]), phrase.Span(link.Delay))
	}
	text += "The shortest is " + name(d.Crossing[0])
	if used := slices.IndexFunc(d.Crossing, func(link cut.LinkDescription) bool { return link.Packets > 0 }); used > 0 {
		text += ", and is idle.\nThe shortest in use is " + name(d.Crossing[used])
	}
	return text + ".\n"
}
