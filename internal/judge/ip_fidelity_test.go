package judge

import (
	"strings"
	"testing"
	"time"

	"fairnet/units"
)

func TestLateIPWarnsFromAMillisecondAndFailsFromFourTicks(t *testing.T) {
	const micro = time.Microsecond
	for _, test := range []struct {
		tick, late      time.Duration
		processes       string
		warning, reason string
	}{
		{tick: 1000 * micro, late: 900 * micro},
		{tick: 1000 * micro, late: 1100 * micro, warning: "a mean of 1.1ms"},
		{tick: 4000 * micro, late: 1100 * micro, warning: "a mean of 1.1ms"},
		{tick: 250 * micro, late: 3900 * micro, warning: "a mean of 3.9ms"},
		{tick: 4000 * micro, late: 15_000 * micro, warning: "a mean of 15ms"},
		{tick: 1000 * micro, late: 4100 * micro, reason: "or use --processes core"},
		{tick: 4000 * micro, late: 17_000 * micro, processes: "core", reason: "or use a longer --tick"},
	} {
		r := newRig(t, oneFlow, false)
		r.setup.Tick, r.setup.Slowdown, r.setup.Processes = test.tick, 1, test.processes
		r.carry(4*second, fair, func(c *counters) {
			ip := &c.socket.IP
			ip.Packets, ip.Arrived, ip.Late = ip.Packets+10, ip.Arrived+10, ip.Late+10*test.late
		})
		got := r.summary().Fidelity
		if !saysOnly(got.Warnings, test.warning) || !saysOnly(got.Reasons, test.reason) {
			t.Errorf("%v late at a tick of %v: %+v", test.late, test.tick, got)
		}
	}
}

// saysOnly reports whether there is one sentence, which has the words, or none if there are no words.
func saysOnly(sentences []string, words string) bool {
	if words == "" {
		return len(sentences) == 0
	}
	return len(sentences) == 1 && strings.Contains(sentences[0], words)
}

func TestDatagramsThatAProgramHadNoRoomForGiveAWarning(t *testing.T) {
	for _, scenario := range []string{oneFlow, oneLink + "duration: 4s\nflows: [{name: t, path: [a, b], tunnel: true}]"} {
		for _, at := range []units.Time{10 * ms, 1500 * ms, 3990 * ms} {
			r := newRig(t, scenario, false)
			r.carry(at, fair)
			r.carry(4*second, fair, func(c *counters) { c.socket.Unread = 7 })
			if got := r.summary().Fidelity; !got.OK || !saysOnly(got.Warnings, "lost 7 of their datagrams") {
				t.Errorf("at %v: %+v", at, got)
			}
		}
	}
}
