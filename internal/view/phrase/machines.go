package phrase

import (
	"cmp"
	"fmt"
	"strings"

	"fairnet/result"
)

// AllMachines has the worst figures of some machines and the sums of their packets, and counts their nodes.
func AllMachines(machines []result.Machine) (all result.Machine, nodes int) {
	used := map[string]bool{}
	for _, m := range machines {
		used[m.Node] = true
		all.ClockError, all.RealDelay, all.MTU = max(all.ClockError, m.ClockError), max(all.RealDelay, m.RealDelay), min(cmp.Or(all.MTU, m.MTU), m.MTU)
		all.Received, all.Lost = all.Received+m.Received, all.Lost+m.Lost
		all.Reordered, all.Duplicated = all.Reordered+m.Reordered, all.Duplicated+m.Duplicated
	}
	return all, len(used)
}

// Machines sums up in a line the machines of a run that is spread over several.
func Machines(machines []result.Machine) string {
	all, nodes := AllMachines(machines)
	return fmt.Sprintf("%s on %s; clocks within %s of the first's; %s crossed between them, %s",
		Count(len(machines), "machine"), Count(nodes, "node"), Span(all.ClockError), Count(all.Received, "packet"), mishaps(all))
}

// Machine describes one of them.
func Machine(m result.Machine) string {
	const mostNamed = 12
	text := fmt.Sprintf("on %s, with %s; clock error %s", Harmless(m.Node), List(m.Switches, mostNamed), Span(m.ClockError))
	if m.MTU == 0 {
		return text
	}
	return fmt.Sprintf("%s, real delay %s, MTU %d; %s from other machines, %s", text, Span(m.RealDelay), m.MTU, Count(m.Received, "packet"), mishaps(m))
}

func mishaps(m result.Machine) string {
	parts := []string{Grouped(m.Lost) + " lost"}
	if m.Reordered > 0 {
		parts = append(parts, Grouped(m.Reordered)+" reordered")
	}
	if m.Duplicated > 0 {
		parts = append(parts, Grouped(m.Duplicated)+" duplicated")
	}
	return strings.Join(parts, ", ")
}
