package endhost

import (
	"fairnet/internal/sample"
	"fairnet/internal/units"
)

// reach moves the source's clock on to t, sampling its counters if a window ends on the way.
func (s *source) reach(t units.Time) {
	s.clock = max(s.clock, t)
	if s.window.Ended(s.clock) {
		s.takeSample()
	}
	if !s.window.Open {
		s.window.Reach(s.host.Grid, s.clock)
	}
}

// ratesPerWindow bounds what a source records when its rate changes with every answer. The last
// change of a window is always recorded.
const ratesPerWindow = 8

func (s *source) recordRate(allowed units.Rate) {
	s.allowed = allowed
	if s.recorded++; s.recorded <= ratesPerWindow {
		s.reportRate(s.clock)
	}
}

func (s *source) reportRate(at units.Time) {
	report := &s.host.Report
	report.Rates = append(report.Rates, sample.RateChange{Flow: s.counters.Flow, At: at, Allowed: s.allowed})
}

func (s *source) takeSample() {
	if s.recorded > ratesPerWindow {
		s.reportRate(s.window.At - 1)
	}
	s.counters.Span, s.window.Open, s.recorded = s.window.Span, false, 0
	s.host.Report.Sources = append(s.host.Report.Sources, s.counters)
}

func (h *host) takeSample(k *sink) {
	k.counters.Span, k.window.Open = k.window.Span, false
	h.Report.Sinks = append(h.Report.Sinks, k.counters)
	k.counters.Lag = 0
}
