package result

import (
	"encoding/json"

	"fairnet/units"
)

// Snapshot is a lab, or one daemon's part of it, as it is now. Rates are in scenario time, and
// counters never fall, even when a switch restarts.
type Snapshot struct {
	Scenario  string        `json:"scenario"`
	Algorithm string        `json:"algorithm"`
	Time      units.Seconds `json:"time_s"`
	Slowdown  float64       `json:"slowdown"`
	// Verdict is nil at a daemon, which knows no optimum.
	*Verdict
	Switches  []Switch        `json:"switches"`
	Ports     []LivePort      `json:"ports"`
	Flows     []LiveFlow      `json:"flows"`
	Transfers []LiveTransfers `json:"transfers,omitempty"`
	// Machines is nil unless the lab is on a cluster.
	Machines []Machine `json:"machines,omitempty"`
}

// Verdict is how the current epoch is going.
type Verdict struct {
	// Epoch counts from 0.
	Epoch      int           `json:"epoch"`
	EpochStart units.Seconds `json:"epoch_start_s"`
	Changes    []string      `json:"changes"`
	// Outcome is what the summary would say if the epoch ended now.
	Outcome
	Tolerance units.Fraction `json:"tolerance"`
	// JudgedBy is "allowed" or "delivered".
	JudgedBy string `json:"judged_by"`
	// Steady says that the scheme's signal is within tolerance, even where that makes no verdict, as with
	// tunnels alone. ConvergedFor says since how long, and SteadyAfter how far into the epoch that was.
	Steady       bool          `json:"-"`
	SteadyAfter  units.Seconds `json:"-"`
	ConvergedFor units.Seconds `json:"converged_for_s"`
	// Pending says that the figures are against the epoch, and that only its youth keeps a verdict from saying so.
	Pending bool `json:"-"`
	// Window is the time that the ports' and flows' recent figures cover: the last second, but nothing
	// from before the epoch. Just after a change it is 0, and they are not measurements.
	Window units.Seconds `json:"window_s"`
	// Fidelity covers the epoch.
	Fidelity Fidelity `json:"fidelity"`
}

// Switch is a node to draw.
type Switch struct {
	Name      string   `json:"name"`
	Latitude  *float64 `json:"latitude,omitempty"`
	Longitude *float64 `json:"longitude,omitempty"`
	// State is "running", "paused" or "killed".
	State string `json:"state"`
}

// LivePort is a port now. Load, QueuePeak and LateP99 cover Verdict.Window.
type LivePort struct {
	Name       string         `json:"name"`
	From       string         `json:"from"`
	To         string         `json:"to"`
	Capacity   units.Rate     `json:"capacity_bps"`
	Delay      units.Seconds  `json:"delay_s"`
	Loss       units.Fraction `json:"loss"`
	Down       bool           `json:"down"`
	Load       units.Fraction `json:"load"`
	Sent       units.Size     `json:"sent_bytes"`
	Queue      units.Size     `json:"queue_bytes"`
	QueuePeak  units.Size     `json:"queue_peak_bytes"`
	Advertised units.Rate     `json:"advertised_bps"`
	Known      int            `json:"flows_known"`
	Marked     int            `json:"flows_marked"`
	Dropped    Drops          `json:"dropped"`
	Rejected   int64          `json:"rejected"`
	LateP99    units.Seconds  `json:"late_p99_s"`
	// FaultsOn names the packets that the port's faults touch, or is empty for all. Parameters holds its own.
	FaultsOn   string                     `json:"faults_on,omitempty"`
	Parameters map[string]json.RawMessage `json:"parameters,omitempty"`
	// Discipline is the name of the queue discipline, and ECNMarks counts the packets that it has marked.
	Discipline string `json:"discipline"`
	ECNMarks   int64  `json:"ecn_marks"`
	// Notices counts those that the port has sent straight back to sources.
	Notices int64 `json:"notices,omitempty"`
	// OutsideLoad and SentOutside are the parts of Load and Sent that came from outside the scheme.
	OutsideLoad units.Fraction `json:"outside_load"`
	SentOutside units.Size     `json:"sent_outside_bytes"`
	// State is the scheme's own numbers.
	State map[string]float64 `json:"state,omitempty"`
	// Table is the first rows of the scheme's table.
	Table []TableRow `json:"table,omitempty"`
}

// TableRow is one entry of a port's table.
type TableRow struct {
	Flow     string     `json:"flow"`
	Recorded units.Rate `json:"recorded_bps"`
	Marked   bool       `json:"marked"`
	Feedback bool       `json:"feedback"`
}

// LiveFlow is a flow now, active or not. Delivered and RoundTrip cover Verdict.Window.
type LiveFlow struct {
	Name       string     `json:"name"`
	Active     bool       `json:"active"`
	Path       []string   `json:"path"`
	Optimal    units.Rate `json:"optimal_bps"`
	LimitedBy  Limit      `json:"limited_by,omitempty"`
	Bottleneck string     `json:"bottleneck,omitempty"`
	Allowed    units.Rate `json:"allowed_bps"`
	Delivered  units.Rate `json:"delivered_bps"`
	// Unstepped is what Optimal would be if rates were not held to whole steps. It is 0 if they are not, and
	// while a trace or voice traffic moves them.
	Unstepped units.Rate `json:"unstepped_bps,omitempty"`
	// Expected is nil for a flow that is not judged, and Fair is its part of the verdict.
	Expected       *units.Rate   `json:"expected_bps"`
	Fair           *bool         `json:"fair"`
	DeliveredBytes units.Size    `json:"delivered_bytes"`
	RoundTrip      units.Seconds `json:"rtt_s"`
	TunnelQueue    *TunnelQueue  `json:"tunnel_queue,omitempty"`
	// Sinks is nil for a flow with one sink. A tree has the least of its sinks' rates and counts.
	Sinks map[string]Sink `json:"sinks,omitempty"`
	// TCP is nil for a flow that has run none.
	TCP *TCP `json:"tcp,omitempty"`
	// Algorithm is empty for a flow that follows the scenario's.
	Algorithm string `json:"algorithm,omitempty"`
	// ControlInterval is the flow's own while it is active, or 0.
	ControlInterval units.Seconds `json:"control_interval_s,omitempty"`
	// NoSource and NoSink are set at a daemon that does not hold that end of the flow.
	NoSource bool `json:"-"`
	NoSink   bool `json:"-"`
}
