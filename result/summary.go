// Package result has the shapes in which results reach users. Their JSON is a promise to users' scripts.
//
// A [Summary] is what fairnet.Run returns and `fairnet run --json` prints. It has an [Epoch] for each
// stretch between changes, with each flow's optimal, allowed and delivered rate and the verdicts. A
// [Recording] adds the figures over time, and a [Snapshot] is a lab as it is now.
//
// A figure or a verdict that is a nil pointer could not be judged.
package result

import (
	"encoding/json"

	"fairnet/units"
)

// Format is the version of the summary's layout.
const Format = 1

// Summary is the verdict on a run. A solved scenario has only the parts that need no run.
type Summary struct {
	Format    int    `json:"format"`
	Version   string `json:"version"`
	Scenario  string `json:"scenario"`
	Algorithm string `json:"algorithm"`
	// Parameters holds those that the user set, as JSON booleans, numbers or strings.
	Parameters map[string]json.RawMessage `json:"parameters"`
	*Conditions
	Epochs []Epoch `json:"epochs"`
	// EpochsOmitted counts the oldest epochs of a long-lived lab, which are not kept.
	EpochsOmitted int      `json:"epochs_omitted,omitempty"`
	Packets       *Packets `json:"packets,omitempty"`
	// Transfers has an entry for each workload, and each flow with a size.
	Transfers map[string]*Transfers `json:"transfers,omitempty"`
	// AllTransfers takes them all together.
	AllTransfers *Transfers `json:"all_transfers,omitempty"`
}

// Conditions says how a run was made and judged.
type Conditions struct {
	Net       string         `json:"net"`
	Processes string         `json:"processes"`
	Seed      uint64         `json:"seed"`
	Slowdown  float64        `json:"slowdown"`
	Tolerance units.Fraction `json:"tolerance"`
	// JudgedBy is "allowed" or "delivered".
	JudgedBy string   `json:"judged_by"`
	Complete bool     `json:"complete"`
	Fidelity Fidelity `json:"fidelity"`
	// Machines is nil unless the run was on a cluster.
	Machines []Machine `json:"machines,omitempty"`
	// Failure says where and why a scheme failed, which ended the run.
	Failure string `json:"failure,omitempty"`
	// Printed is the first lines that the scheme printed, each with its time and its node.
	Printed []string `json:"printed,omitempty"`
}

// Epoch is the time between two changes.
type Epoch struct {
	Start units.Seconds `json:"start_s"`
	End   units.Seconds `json:"end_s"`
	// Changes describes the events that opened the epoch.
	Changes []string `json:"changes,omitempty"`
	*Outcome
	BoundLoops *float64             `json:"bound_loops"`
	Flows      map[string]EpochFlow `json:"flows"`
	Ports      map[string]EpochPort `json:"ports"`
	// Switches holds the state, "paused" or "killed", of each switch that is not running.
	Switches map[string]string `json:"switches,omitempty"`
	// FlowOrder is the keys of Flows in the scenario's order. JSON does not keep it.
	FlowOrder []string `json:"-"`
}

// Limit says what holds a flow at its optimal rate.
type Limit string

// The things that limit a flow.
const (
	ByPort  Limit = "port"
	ByPeak  Limit = "peak"
	ByMin   Limit = "min"
	ByBreak Limit = "broken"
)

// EpochFlow is one flow in one epoch.
type EpochFlow struct {
	Optimal units.Rate `json:"optimal_bps"`
	// Unstepped is what Optimal would be if rates were not held to whole steps. It is 0 if they are not.
	Unstepped units.Rate `json:"unstepped_bps,omitempty"`
	*FlowOutcome
	LimitedBy Limit `json:"limited_by"`
	// Bottleneck is the port that froze the flow, or nil.
	Bottleneck *string `json:"bottleneck"`
	// Path is that to the first sink that a tree has a branch to. Sinks is nil for a flow with one sink.
	Path  []string        `json:"path"`
	Sinks map[string]Sink `json:"sinks,omitempty"`
	// Tunnel says that the flow sends only what programs give it.
	Tunnel bool `json:"tunnel,omitempty"`
	// Algorithm is the flow's own, as NAME:key=value…, and Tolerance what its delivered rate is held to.
	// A flow that follows the scenario's algorithm has neither, but for a Tolerance where ports yield.
	Algorithm string         `json:"algorithm,omitempty"`
	Tolerance units.Fraction `json:"tolerance,omitempty"`
	// ControlInterval is the flow's own, or 0.
	ControlInterval units.Seconds `json:"control_interval_s,omitempty"`
}

// FlowOutcome is what a flow got. A tree has the least Delivered and the least Expected of its sinks.
type FlowOutcome struct {
	Allowed   units.Rate `json:"allowed_bps"`
	Delivered units.Rate `json:"delivered_bps"`
	// Expected is what the sink should have counted while Delivered was measured. It is nil for a flow
	// that is not judged, such as a tunnel.
	Expected *units.Rate `json:"expected_bps"`
	// Fair is the flow's own part of its epoch's verdict.
	Fair      *bool         `json:"fair"`
	RoundTrip units.Seconds `json:"rtt_s"`
	// Noise is the part of RoundTrip that late processes added, in a run that reports its Noise.
	Noise *units.Seconds `json:"noise_s,omitempty"`
	// TunnelQueue is nil for a flow that is no tunnel.
	TunnelQueue *TunnelQueue `json:"tunnel_queue,omitempty"`
	// TCP is nil for a flow that runs none.
	TCP *TCP `json:"tcp,omitempty"`
}

// EpochPort is one port in one epoch.
type EpochPort struct {
	From     string     `json:"from"`
	To       string     `json:"to"`
	Capacity units.Rate `json:"capacity_bps"`
	// Delay and Loss are the port's settings. Like Capacity, they are means where they follow a trace.
	Delay units.Seconds  `json:"delay_s,omitempty"`
	Loss  units.Fraction `json:"loss,omitempty"`
	// FaultsOn names the packets that the port's faults touch, or is empty for all. Parameters holds its own.
	FaultsOn   string                     `json:"faults_on,omitempty"`
	Parameters map[string]json.RawMessage `json:"parameters,omitempty"`
	// Discipline is the name of the queue discipline, or empty for fifo.
	Discipline string `json:"discipline,omitempty"`
	// Down says that the port is down, or that the switch at either end is not running.
	Down bool `json:"down,omitempty"`
	// Load is the part of the capacity in use: in the epoch's second half, or at the optimum.
	Load units.Fraction `json:"load"`
	*PortOutcome
}

// PortOutcome is what a port went through, over the whole epoch.
type PortOutcome struct {
	QueueMean units.Size `json:"queue_mean_bytes"`
	QueueMax  units.Size `json:"queue_max_bytes"`
	Dropped   int64      `json:"dropped"`
	// ECNMarks counts the packets that the discipline marked instead of dropping them.
	ECNMarks int64 `json:"ecn_marks,omitempty"`
	// OutsideLoad is the part of the capacity that packets from outside the scheme took. It is part of
	// Load, and covers the same time.
	OutsideLoad units.Fraction `json:"outside_load,omitempty"`
	// State is the scheme's own numbers at the epoch's end.
	State map[string]float64 `json:"state,omitempty"`
}

// Packets is the balance of every packet of a run.
type Packets struct {
	Sent        int64 `json:"sent"`
	Duplicated  int64 `json:"duplicated"`
	Delivered   int64 `json:"delivered"`
	Unaccounted int64 `json:"unaccounted"`
	Rejected    int64 `json:"rejected"`
	Dropped     Drops `json:"dropped"`
	// Merged is the part of Delivered that ended where a tree branches, as a part of another answer.
	Merged int64 `json:"merged,omitempty"`
	// Notices is the part of Sent that ports sent straight back to sources.
	Notices int64 `json:"notices,omitempty"`
	// ControlBytes is what was sent as probes, RM packets, answers and notices, and DataBytes the rest.
	ControlBytes units.Size `json:"control_bytes"`
	DataBytes    units.Size `json:"data_bytes"`
}

// Passed reports whether the machine kept up, and no epoch was found unsettled or unfair.
func (s *Summary) Passed() bool {
	for _, epoch := range s.Epochs {
		if epoch.Outcome != nil && epoch.Failed() {
			return false
		}
	}
	return s.Conditions == nil || s.Fidelity.OK && s.Failure == ""
}
