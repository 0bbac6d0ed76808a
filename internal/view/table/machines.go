package table

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"fairnet/internal/view/phrase"
	"fairnet/result"
)

const mostMachines = 12

// writeMachines writes nothing for a run on one machine. Of many, it shows those that fared worst.
func writeMachines(text *strings.Builder, machines []result.Machine) {
	if len(machines) == 0 {
		return
	}
	fmt.Fprintf(text, "Machines: %s\n", phrase.Machines(machines))
	if len(machines) > mostMachines {
		machines = slices.Clone(machines)
		slices.SortStableFunc(machines, func(a, b result.Machine) int {
			return cmp.Or(cmp.Compare(b.Lost, a.Lost), cmp.Compare(b.ClockError, a.ClockError))
		})
	}
	grid := NewGrid("machine", "node", ">switches", ">clock error", ">real delay", ">MTU", ">received", ">lost")
	for _, m := range machines[:min(len(machines), mostMachines)] {
		delay, mtu := "-", "-"
		if m.MTU > 0 {
			delay, mtu = phrase.Span(m.RealDelay), strconv.Itoa(int(m.MTU))
		}
		grid.Add(m.Name, m.Node, phrase.Grouped(len(m.Switches)), phrase.Span(m.ClockError), delay, mtu, phrase.Grouped(m.Received), phrase.Grouped(m.Lost))
	}
	text.WriteString(grid.String())
	writeRest(text, len(machines)-mostMachines, "machine")
}
