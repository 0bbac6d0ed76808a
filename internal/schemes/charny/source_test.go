package charny

import (
	"math/rand/v2"
	"slices"
	"testing"

	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

func TestTheSourceAsksAgainUntilItIsLimited(t *testing.T) {
	s := newSource(scheme.SourceConfig{Demand: scheme.Demand{Peak: 8, Initial: 1}})
	for _, step := range []struct {
		answer, stamped wire.Header
		allowed         units.Rate
	}{
		{wire.Header{Stamp: 3}, wire.Header{Stamp: 8, Limited: true}, 1},
		{wire.Header{Stamp: 3, Limited: true}, wire.Header{Stamp: 3}, 3},
		{wire.Header{Stamp: 3}, wire.Header{Stamp: 8, Limited: true}, 3},
		{wire.Header{Stamp: 9, Limited: true}, wire.Header{Stamp: 8, Limited: true}, 8},
	} {
		var got wire.Header
		s.Feedback(scheme.Packet{Header: &step.answer}, 0)
		s.Stamp(scheme.Packet{Header: &got})
		if got.Stamp != step.stamped.Stamp || got.Limited != step.stamped.Limited || s.Allowed() != step.allowed {
			t.Errorf("after ρ = %v, u = %v it stamps %v, %v and sends at %v",
				step.answer.Stamp, step.answer.Limited, got.Stamp, got.Limited, s.Allowed())
		}
	}
}

func TestADelayedRateIsTheLeastGrantedLately(t *testing.T) {
	const delay = 5
	random, rate := rand.New(rand.NewPCG(1, 1)), cautiousRate{delay: delay}
	grants := make([]units.Rate, delay)
	for now := range units.Time(5000) {
		grants = append(grants, units.Rate(random.IntN(10)))
		rate.grant(grants[len(grants)-1], now)
		if rate.Deadline() <= now {
			rate.Tick(now)
		}
		if recent := grants[len(grants)-1-delay:]; rate.Allowed() != slices.Min(recent) {
			t.Fatalf("after grants of %v it sends at %v", recent, rate.Allowed())
		}
	}
}
