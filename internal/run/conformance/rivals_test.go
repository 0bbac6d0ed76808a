package conformance

import (
	"fmt"
	"testing"
	"time"

	"fairnet/units"
)

// The tests here hold the findings of docs/explicit-rate-or-tcp.md.

func TestWhoSharesEquallyWithAShortQueue(t *testing.T) {
	for _, c := range []struct {
		algorithm, discipline string
		equal, short          bool
	}{
		{"charny", "fifo", true, true},
		{"rcp", "fifo", true, true},
		{"reno", "fifo", false, false},
		{"reno", "fq", true, false},
		{"reno", "fq_codel", false, true},
		{"cubic", "fifo", false, false},
		{"cubic", "fq", true, false},
	} {
		// Unequal shares differ widely between seeds, so they are the mean of five, as on the page.
		seeds := 5
		if c.equal {
			seeds = 1
		}
		var near, far units.Rate
		var wait time.Duration
		for seed := range seeds {
			epoch := runExample(t, "near-and-far", c.algorithm, "defaults.link.discipline="+c.discipline, fmt.Sprint("seed=", seed+1))[1]
			near, far = near+epoch.Flows["near"].Delivered/units.Rate(seeds), far+epoch.Flows["far"].Delivered/units.Rate(seeds)
			port := epoch.Ports["b>c"]
			wait += port.Capacity.TimeFor(port.QueueMean) / time.Duration(seeds)
		}
		if c.equal && !within(near, far, 0.01) || !c.equal && near < 1.2*far || c.short != (wait < 10*time.Millisecond) {
			t.Errorf("%+v: near got %v and far %v, with a wait of %v", c, near, far, wait)
		}
	}
}

func TestOnlyAFairQueueSplitsALinkWithTCP(t *testing.T) {
	for set, want := range map[string]units.Rate{"discipline=fifo": 9.5e6, "yield=true": 0, "discipline=fq": 5e6} {
		got := runExample(t, "beside-tcp", "", "defaults.link."+set)[0].Flows["ruled"].Delivered
		if got < want-1e5 || got > want+1e5 {
			t.Errorf("with %s the scheme's flow got %v, want %v", set, got, want)
		}
	}
}
