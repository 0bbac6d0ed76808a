package result

import "fairnet/units"

// Machine is one of the machines of a run that is spread over several. Its times are real time, whatever the slowdown.
// In a summary they are the worst of the run, and in a snapshot the latest. Counts are from the start.
type Machine struct {
	Name string `json:"name"`
	// Node is the cluster's name for the computer that it ran on.
	Node     string   `json:"node"`
	Switches []string `json:"switches"`
	// ClockError bounds how far its clock was from that of the first machine.
	ClockError units.Seconds `json:"clock_error_s"`
	// RealDelay is the longest one-way delay to a machine that it shares a link with, and MTU the smallest towards one.
	// Both are 0 if there is none.
	RealDelay units.Seconds `json:"real_delay_s"`
	MTU       units.Size    `json:"mtu_bytes"`
	// Received counts the packets that came from other machines. The others count what the real network did to those
	// that were sent to it.
	Received   int64 `json:"received"`
	Lost       int64 `json:"lost"`
	Reordered  int64 `json:"reordered"`
	Duplicated int64 `json:"duplicated"`
	// ControlBytes is what its control stream has carried, both ways, and AgentCPU what its agent has used.
	ControlBytes units.Size    `json:"control_bytes"`
	AgentCPU     units.Seconds `json:"agent_cpu_s"`
}
