package supervisor

import (
	"fmt"
	"io"
	"maps"
	"math"
	"net"
	"slices"
	"time"

	"fairnet/result"
	"fairnet/units"
)

// Rates have converged once they have been optimal for the longer of these.
const (
	steadyTime  = 1 // second
	steadyLoops = 10
)

// wait polls the lab until it has converged. A timeout of 0 is no limit.
func (s *Supervisor) wait(timeout time.Duration, conn *net.UnixConn) (*Convergence, error) {
	clientGone := make(chan struct{})
	go func() {
		_, _ = io.Copy(io.Discard, conn)
		close(clientGone)
	}()
	var expired <-chan time.Time
	if timeout > 0 {
		expired = time.After(timeout)
	}
	for late := false; !s.ending(); {
		began := time.Now()
		now := s.lab.Snapshot()
		switch {
		case now.UnjudgedKind == result.Finishing:
			return nil, refusal("lab %q has transfers, so its rates have no steady optimum to wait for; `fairnet status` counts those that have finished", s.record.name)
		case now.UnjudgedKind == result.Varying:
			return nil, refusal("lab %q has voice traffic or a trace, so its rates have no steady optimum to wait for", s.record.name)
		case ready(now.Verdict):
			return &Convergence{Epoch: now.Epoch, Settle: now.SteadyAfter, Loop: now.Loop}, nil
		case late:
			return nil, &Error{timedOut, fmt.Sprintf("lab %q did not converge in %v: %s", s.record.name, timeout, shortfall(now))}
		}
		select {
		case <-time.After(max(20*time.Millisecond, 10*time.Since(began))): // a large lab's snapshot is dear
		case <-expired:
			late = true
		case <-clientGone:
			return nil, errStopping
		case <-s.stopping:
		}
	}
	return nil, errStopping
}

func steadyNeeded(v *result.Verdict) units.Seconds { return max(steadyTime, steadyLoops*v.Loop) }

// ready says that the epoch would pass if it ended now. With tunnels alone there is nothing to judge,
// but programs still need their rates.
func ready(v *result.Verdict) bool {
	passes := v.Converged != nil && !v.Failed() || v.Converged == nil && v.UnjudgedKind == result.NoFlows
	// A verdict on the shares that is withheld, for the machine's sake or as too early, may yet go against them.
	return passes && !v.Pending && v.UnjudgedKind != result.SlowMachine && v.UnjudgedKind != result.IPTraffic && v.Steady && v.ConvergedFor >= steadyNeeded(v)
}

// shortfall says what keeps a lab from counting as converged.
func shortfall(now *result.Snapshot) string {
	switch {
	case now.Fidelity.Failed():
		return "the machine is not keeping up: " + now.Fidelity.Reasons[0]
	case now.Converged == nil && now.UnjudgedKind != result.NoFlows, now.UnjudgedKind == result.IPTraffic:
		return string(now.Unjudged)
	case now.Steady && !now.Unfair() && !now.Pending:
		return fmt.Sprintf("its rates have been optimal for only %.2fs of the %.2fs needed", now.ConvergedFor, max(steadyNeeded(now.Verdict), now.SteadyAfter/3))
	}
	text, worst := "its rates are not optimal", 0.0
	for _, flow := range now.Flows {
		got, due := flow.Allowed, flow.Optimal
		if flow.Expected != nil && (now.Steady || now.JudgedBy == "delivered") {
			got, due = flow.Delivered, *flow.Expected
		}
		for _, name := range slices.Sorted(maps.Keys(flow.Sinks)) {
			if sink := flow.Sinks[name]; sink.Fair != nil && !*sink.Fair && now.Steady {
				return fmt.Sprintf("flow %q delivers %v at %q, where %v is expected", flow.Name, sink.Delivered, name, *sink.Expected)
			}
		}
		if miss := math.Abs(float64(got-due)) / float64(max(got, due, 1)); flow.Active && miss > worst {
			worst = miss
			text = fmt.Sprintf("flow %q is allowed %v and delivers %v, against an optimum of %v",
				flow.Name, flow.Allowed, flow.Delivered, flow.Optimal)
		}
	}
	return text
}
