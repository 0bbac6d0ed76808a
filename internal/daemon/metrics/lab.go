package metrics

import (
	"github.com/prometheus/client_golang/prometheus"

	"fairnet/result"
)

var (
	info         = gauge("info", "Always 1; the labels say what is running.", "scenario", "algorithm")
	scenarioTime = gauge("scenario_time_seconds", "Time since the start, on the scenario's clock.")
	slowdown     = gauge("slowdown", "Wall-clock seconds in one second of the scenario. Multiply the rate of a counter by it.")
	flowsOmitted = gauge("flows_omitted", "Flows that have no series, because of the cap.")
	portsOmitted = gauge("ports_omitted", "Ports that have no series, because of the cap.")

	epoch     = gauge("epoch", "The current epoch, from 1.")
	epochAge  = gauge("epoch_age_seconds", "Scenario time since the last change.")
	fairness  = gauge("fairness_ratio", "Jain's index over each flow's delivered rate divided by its expected one. Absent if no flow is judged.")
	converged = gauge("converged", "1 once the scheme's signal has settled, and 0 until then. Absent if that is not judged.")
	fair      = gauge("fair", "1 if every judged flow receives its share, and 0 if one does not. Absent without a verdict.")
	unjudged  = gauge("unjudged", "1 while a verdict is missing; the label says why.", "reason")
	worst     = gauge("worst_share_ratio", "The least of the flows' delivered rates divided by their expected ones.")
	settle    = gauge("settle_seconds", "How long after the last change the scheme's signal settled.")
	reach     = gauge("reach_seconds", "How long after the last change delivered rates came to stay within 10% of the expected ones.")
	loop      = gauge("control_loop_seconds", "The longest control loop (D), as measured.")
	fidelity  = gauge("fidelity_ok", "1 while the machine keeps up with the scenario.")
	noise     = gauge("timing_noise_seconds", "99th percentile, since the start, of the lateness that a hop did not take back. Absent without --forgive.")
)

func collectLab(out chan<- prometheus.Metric, s *result.Snapshot) {
	info.send(out, 1, s.Scenario, s.Algorithm)
	scenarioTime.send(out, float64(s.Time))
	if s.Slowdown > 0 {
		slowdown.send(out, s.Slowdown)
	} else {
		slowdown.send(out, 1)
	}
	flowsOmitted.send(out, float64(max(len(s.Flows)-MaxFlows, 0)))
	portsOmitted.send(out, float64(max(len(s.Ports)-MaxPorts, 0)))
	if s.Verdict == nil {
		return
	}
	epoch.send(out, float64(s.Epoch+1))
	epochAge.send(out, float64(s.Time-s.EpochStart))
	loop.send(out, float64(s.Loop))
	sendKnown(out, fairness, s.Fairness)
	sendKnown(out, worst, s.WorstShare)
	sendKnown(out, settle, s.Settle)
	sendKnown(out, reach, s.Reach)
	if s.Fidelity.Unjudged == "" {
		fidelity.send(out, truth(s.Fidelity.OK))
	}
	if s.Fidelity.Noise != nil {
		noise.send(out, float64(s.Fidelity.Noise.HopP99))
	}
	// A gap after each change would hide the very moments in which rates are not yet settled.
	if s.Converged != nil || s.UnjudgedKind == result.TooShort || s.UnjudgedKind == result.SlowMachine || s.UnjudgedKind == result.IPTraffic {
		converged.send(out, truth(s.Converged != nil && *s.Converged))
	}
	if s.Fair != nil {
		fair.send(out, truth(*s.Fair))
	}
	if s.UnjudgedKind != "" {
		unjudged.send(out, 1, string(s.UnjudgedKind))
	}
}

func sendKnown[Figure ~float64](out chan<- prometheus.Metric, f family, figure *Figure) {
	if figure != nil {
		f.send(out, float64(*figure))
	}
}
