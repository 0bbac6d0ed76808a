package judge

import (
	"slices"
	"time"

	"fairnet/internal/core/sample"
	"fairnet/internal/scenario/plan"
	"fairnet/result"
	"fairnet/units"
)

// noise sums the lateness that reached the scheme, in a run that was told how much to forgive.
type noise struct {
	hops  sample.Lateness
	trips sourcePoint
	// paused lists the sockets that the scenario has ever paused.
	paused []*socketTrack
}

// countsNoise leaves out a pause, and the time that the packets which it held may need to get home.
func (c *Collector) countsNoise(at units.Time) bool {
	since := window{at.Add(-c.plan.Scenario.Network.FlowTimeout), at}
	return c.setup.Forgive != nil && !slices.ContainsFunc(c.noise.paused, func(t *socketTrack) bool { return t.excuses(since) })
}

func (c *Collector) addTripNoise(f *flowTrack, s *sample.Source) {
	if c.countsNoise(s.At) {
		before := f.source.last()
		c.noise.trips.answers += float64(s.Answers) - before.answers
		c.noise.trips.unforgiven += float64(s.Unforgiven) - before.unforgiven
	}
}

func (c *Collector) runNoise() *result.Noise {
	if c.setup.Forgive == nil {
		return nil
	}
	hop := func(part float64) units.Seconds {
		// The histogram's first bucket, of about a microsecond, holds the packets that were on time.
		if late := c.noise.hops.Quantile(part); late >= 2*time.Microsecond {
			return units.SecondsOf(late)
		}
		return 0
	}
	return &result.Noise{
		Forgiven: units.SecondsOf(*c.setup.Forgive), HopMedian: hop(0.5), HopP99: hop(0.99), HopMax: hop(1),
		RoundTripMean: c.noise.trips.meanNoise(),
	}
}

func (c *Collector) flowNoise(share *plan.Share, w window) *units.Seconds {
	if c.setup.Forgive == nil || c.pausedIn(share, w) {
		return nil
	}
	return c.flows.find(share.Number).source.gain(w).meanNoise()
}

func (p sourcePoint) meanNoise() *units.Seconds {
	if p.answers <= 0 {
		return nil
	}
	return new(units.SecondsOf(p.perAnswer(p.unforgiven)))
}

// admitted is the part of the usual lateness that the run was told to let through. That is then part of
// the experiment, and no fault of the machine's.
func (c *Collector) admitted() time.Duration {
	if c.setup.Forgive == nil {
		return 0
	}
	return max(c.setup.UsualLateness-*c.setup.Forgive, 0)
}

// noisyTicks is the most that a machine which keeps up adds to a hop on average.
const noisyTicks = 2

// admittedOn is the mean noise that a flow's round trip may gain. Each way has one hop more than it has links.
func (c *Collector) admittedOn(share *plan.Share) time.Duration {
	return time.Duration(2*len(share.Path)+2) * min(c.admitted(), noisyTicks*c.setup.Tick)
}

// unlessAdmitted turns a finding on mean lateness into a warning, in a run that asked for lateness.
func (c *Collector) unlessAdmitted(found weight) weight {
	if c.admitted() > 0 {
		return min(found, warns)
	}
	return found
}
