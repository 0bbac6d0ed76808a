package cut

import "fairnet/units"

// Description is a cut by name, as `validate` prints it.
type Description struct {
	Machines []MachineDescription `json:"machines"`
	// Crossing has the links between machines, shortest first. Packets and Rate are their sums.
	Crossing []LinkDescription `json:"crossing"`
	Packets  float64           `json:"crossing_packets_per_s"`
	Rate     units.Rate        `json:"crossing_bps"`
}

// MachineDescription is a Part.
type MachineDescription struct {
	Switches    []string `json:"switches"`
	Packets     float64  `json:"packets_per_s"`
	PeakPackets float64  `json:"peak_packets_per_s"`
}

// LinkDescription is a Link.
type LinkDescription struct {
	Between [2]string     `json:"between"`
	Delay   units.Seconds `json:"delay_s"`
	Packets float64       `json:"packets_per_s"`
	Rate    units.Rate    `json:"rate_bps"`
}

// Describe names the cut's switches and links.
func (c *Cut) Describe() *Description {
	d := &Description{Crossing: []LinkDescription{}}
	for _, part := range c.Parts {
		machine := MachineDescription{Packets: part.Packets, PeakPackets: part.PeakPackets}
		for _, id := range part.Switches {
			machine.Switches = append(machine.Switches, c.scenario.Switches[id].Name)
		}
		d.Machines = append(d.Machines, machine)
	}
	for _, link := range c.Crossing {
		d.Crossing = append(d.Crossing, LinkDescription{c.ends(link), units.SecondsOf(link.Delay), link.Packets, link.Rate})
		d.Packets, d.Rate = d.Packets+link.Packets, d.Rate+link.Rate
	}
	return d
}

func (c *Cut) ends(link Link) [2]string {
	port := &c.scenario.Ports[link.Port]
	return [2]string{c.scenario.Switches[port.From].Name, c.scenario.Switches[port.To].Name}
}
