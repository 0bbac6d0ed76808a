package survey

import (
	"testing"
	"time"

	"fairnet/internal/core/sample"
	"fairnet/internal/daemon/clock"
)

func TestAPathTellsDelayJitterSkewAndSilenceApart(t *testing.T) {
	// The other machine's clock is a day behind, and it corrects all but 300 µs of that, from its third answer on.
	const behind, left, way = 24 * time.Hour, 300 * time.Microsecond, 2 * time.Millisecond
	p := &path{place: 3, neighbour: true}
	for i := range 15 {
		if p.asked(); i >= 5 && i < 8 {
			continue
		}
		asked, ahead := clock.Monotonic(100*time.Hour).Add(time.Duration(i)*askEvery), behind-left
		if i < 2 {
			ahead = 0
		}
		out := way + time.Duration(i%2)*time.Millisecond
		heard := asked.Add(out - behind)
		exchange := clock.Exchange{Asked: asked, Heard: heard, Answered: heard.Add(time.Millisecond), Back: asked.Add(out + time.Millisecond + way)}
		if changed := p.answered(exchange, ahead); changed != (i == 0) || p.answered(exchange, ahead) {
			t.Errorf("answer %d, or its duplicate, changed the bearings: %v", i, changed)
		}
	}
	want := sample.Path{To: 3, Delay: way, Jitter: time.Millisecond, Skew: left, Silence: 3 * askEvery}
	if got := p.report(); got != want || p.lead != way {
		t.Errorf("got %+v and a lead of %v, want %+v", got, p.lead, want)
	}
}
