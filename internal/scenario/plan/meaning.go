package plan

import (
	"crypto/sha256"
	"fmt"
	"hash"
	"slices"
	"strings"

	"fairnet/internal/spec"
	"fairnet/topology"
)

// Meaning is a digest of all that a plan would run. It is the same however the scenario was written.
type Meaning [sha256.Size]byte

// Meaning plays the scenario's events, and solves nothing.
func (p *Plan) Meaning() (meaning Meaning) {
	s, state := p.Scenario, p.initial.Clone()
	d := &digest{Hash: sha256.New(), plan: p, traces: map[string]int{}}
	fmt.Fprintf(d, "%q %q %q %#v %#v %#v %#v %#v %v", s.Name, p.Scheme.Name, s.AlgorithmScript(), p.Values, s.Duration, p.Tolerance, s.Network, s.Switches, s.SetsPacketSize())
	for id := range state.Ports {
		d.port(&state.Ports[id])
	}
	for id := range state.Flows {
		d.flow(&state.Flows[id])
	}
	for events := s.Events; len(events) > 0; {
		count := 1
		for count < len(events) && events[count].At == events[0].At {
			count++
		}
		changed := state.Apply(events[:count]...)
		fmt.Fprintf(d, "%d %v", events[0].At, changed)
		for _, id := range changed.Ports {
			d.port(&state.Ports[id])
		}
		for _, id := range changed.Flows {
			d.flow(&state.Flows[id])
		}
		for _, id := range changed.Switches {
			fmt.Fprint(d, state.Switches[id])
		}
		events = events[count:]
	}
	d.Sum(meaning[:0])
	return meaning
}

type digest struct {
	hash.Hash
	plan *Plan
	// traces numbers those that were written, by their addresses.
	traces map[string]int
	// settings is those of the flow before, which most flows share.
	settings spec.Flow
}

func (d *digest) port(port *topology.Port) {
	link := port.Link
	writeTrace(d, link.Trace)
	writeTrace(d, link.DelayTrace)
	writeTrace(d, link.LossTrace)
	link.Trace, link.DelayTrace, link.LossTrace = nil, nil, nil
	if link.Parameters != "" {
		fmt.Fprintf(d, "%s", d.plan.OwnParameters(&link))
		link.Parameters = ""
	}
	fmt.Fprintf(d, "%q %#v", port.Name, link)
}

func writeTrace[Trace any](d *digest, trace *Trace) {
	address := fmt.Sprintf("%p", trace)
	if _, written := d.traces[address]; !written {
		d.traces[address] = len(d.traces)
		fmt.Fprintf(d, "%#v", trace)
	}
	fmt.Fprintln(d, d.traces[address])
}

func (d *digest) flow(flow *topology.Flow) {
	fmt.Fprintf(d, "%q %d %d %v %v %v %v", flow.Name, flow.From, flow.To, flow.Path, flow.Branches, flow.Routed, flow.Active)
	settings := flow.Settings
	if settings.Transfers != nil {
		transfers := *settings.Transfers
		if table := transfers.Size.Table; len(table) > 0 {
			// Many carriers share one table, which is written once.
			if _, written := d.traces[fmt.Sprintf("%p", &table[0])]; !written {
				fmt.Fprintf(d, "%#v", table)
			}
			writeTrace(d, &table[0])
		}
		transfers.Size.Table, settings.Transfers = nil, nil
		fmt.Fprintf(d, "%#v", transfers)
	}
	if settings != d.settings {
		d.settings = settings
		fmt.Fprintf(d, "%#v", settings)
	}
}

// IdleSettings gives the places of the settings that the plan would be the same without. It was made with
// the given overrides, of whose settings only the first are tried.
func (p *Plan) IdleSettings(o topology.Overrides, first int) (idle []int) {
	// Each try reads the scenario again.
	const mostTried = 32
	if first == 0 {
		return nil
	}
	meaning, kept := p.Meaning(), o.Set
	for place := range min(first, mostTried) {
		// An idle setting stays out, so that of two equal ones only the first is named.
		o.Set = slices.Delete(slices.Clone(kept), place-len(idle), place-len(idle)+1)
		scenario, err := p.Scenario.Under(o)
		if without, err := join(p.Schemes, scenario, err); err == nil && without.Meaning() == meaning {
			idle, kept = append(idle, place), o.Set
		}
	}
	return idle
}

// Idle is the warning for a flag that changes nothing.
func Idle(flag string) string {
	why := "the scenario is the same without it"
	if strings.HasPrefix(flag, "--vary") {
		why = "all of its values give the same scenario"
	}
	if strings.Contains(flag, " defaults.") {
		why += "; a default does not reach a link or flow that has its own value"
	}
	return flag + " changes nothing: " + why
}
