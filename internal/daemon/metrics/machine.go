package metrics

import (
	"github.com/prometheus/client_golang/prometheus"

	"fairnet/result"
)

var (
	machineInfo       = gauge("machine_info", "1, with the node that the machine is on.", "machine", "node")
	machineClockError = gauge("machine_clock_error_seconds", "A bound on how far the machine's clock is from the first machine's.", "machine")
	machineDelay      = gauge("machine_real_delay_seconds", "The longest real one-way delay to a machine that it shares a link with.", "machine")
	machineReceived   = counter("machine_received_packets_total", "Packets that have come from other machines.", "machine")
	// A packet that is missing may turn up, so this one can fall.
	machineLost       = gauge("machine_lost_packets", "Packets that the real network has lost on their way to the machine, since the start.", "machine")
	machineReordered  = counter("machine_reordered_packets_total", "Packets that the real network brought out of order.", "machine")
	machineDuplicated = counter("machine_duplicated_packets_total", "Copies that the real network made, and the machine threw away.", "machine")
	machineControl    = counter("machine_control_bytes_total", "What the machine's control stream has carried, both ways.", "machine")
	machineAgentCPU   = counter("machine_agent_cpu_seconds_total", "Processor time that the machine's agent has used.", "machine")
)

func collectMachine(out chan<- prometheus.Metric, m *result.Machine) {
	machineInfo.send(out, 1, m.Name, m.Node)
	machineClockError.send(out, float64(m.ClockError), m.Name)
	machineDelay.send(out, float64(m.RealDelay), m.Name)
	machineReceived.send(out, float64(m.Received), m.Name)
	machineLost.send(out, float64(m.Lost), m.Name)
	machineReordered.send(out, float64(m.Reordered), m.Name)
	machineDuplicated.send(out, float64(m.Duplicated), m.Name)
	machineControl.send(out, float64(m.ControlBytes), m.Name)
	machineAgentCPU.send(out, float64(m.AgentCPU), m.Name)
}
