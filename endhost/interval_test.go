package endhost

import (
	"testing"
	"time"

	"fairnet/internal/core/config"
	"fairnet/scheme"
	"fairnet/units"
)

func TestASourceKeepsItsOwnControlIntervalAndTakesAChangeAtOnce(t *testing.T) {
	every := func(at units.Time, interval time.Duration) config.FlowChange {
		change := sending(at, 1e6)
		change.Flow.ControlInterval = interval
		return change
	}
	r := newRig(scheme.Descriptor{Signal: scheme.Periodic, OpenLoop: true},
		every(0, 100*time.Millisecond), every(2000*ms, time.Hour), every(4000*ms, 5*time.Millisecond), every(6000*ms, 0))
	for _, c := range []struct {
		from units.Time
		want int
	}{{1000 * ms, 10}, {3000 * ms, 0}, {4001 * ms, 200}, {7000 * ms, 50}} {
		if got := r.tally(c.from, c.from+1000*ms).control; got != c.want {
			t.Errorf("%d control packets in the second from %v, want %d", got, c.from, c.want)
		}
	}
	if first, last := r.sent[0], r.sent[len(r.sent)-1]; first.Incarnation != last.Incarnation {
		t.Error("the flow started afresh")
	}
}
