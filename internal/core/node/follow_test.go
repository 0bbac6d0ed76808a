package node

import (
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"fairnet/internal/core/config"
	"fairnet/internal/core/sample"
	"fairnet/units"
	"fairnet/wire"
)

func TestANodeFollowsTheSourcesTripsWhateverIsLostOrReordered(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		follow := config.Follow{
			From: units.Time(rapid.IntRange(0, 20).Draw(t, "from")), Trips: rapid.IntRange(1, 6).Draw(t, "trips"),
			Every: time.Duration(rapid.IntRange(0, 9).Draw(t, "every")),
		}
		var sent, want []sample.Trip
		now, turn := units.Time(0), time.Duration(-1)
		for i, gap := range rapid.SliceOfN(rapid.IntRange(0, 5), 1, 30).Draw(t, "gaps") {
			now += units.Time(gap)
			sent = append(sent, sample.Trip{Sent: now, Sequence: wire.Sequence(i)})
			if now >= follow.From && len(want) < follow.Trips && (follow.Every == 0 || now.Sub(follow.From)/follow.Every > turn) {
				want, turn = append(want, sent[i]), now.Sub(follow.From)/max(follow.Every, 1)
			}
		}
		source, port := Follower{Follow: follow}, Follower{Follow: follow}
		for _, trip := range sent {
			if source.Picks(trip) != slices.Contains(want, trip) {
				t.Fatalf("the source is wrong about %v, of %v", trip, want)
			}
		}
		for _, trip := range rapid.SliceOf(rapid.SampledFrom(sent)).Draw(t, "arrivals") {
			if spans := port.Spans(trip); (!port.Picks(trip) || !spans) && slices.Contains(want, trip) {
				t.Fatalf("the port misses %v, of %v", trip, want)
			}
		}
	})
}

func TestATripKeepsItsNameWhereTheHeadersClockWraps(t *testing.T) {
	const wrap = units.Time(1<<32) * 1000
	sent := wrap - 1500
	for _, now := range []units.Time{sent - 5000, sent, wrap, wrap + 1e9 + 7} {
		if got := tripOf(&wire.Header{Sent: wire.ClockAt(sent)}, now).Sent; got != wrap-2000 {
			t.Errorf("at %d the trip was sent at %d", now, got)
		}
	}
}
