package judge

import (
	"strings"
	"testing"
	"time"

	"fairnet/internal/core/sample"
	"fairnet/result"
	"fairnet/topology"
	"fairnet/units"
)

// newSpreadRig has switch a on one machine and b on another, with a link of the given delay between them.
func newSpreadRig(t *testing.T, delay string) *rig {
	t.Helper()
	r := newRig(t, strings.Replace(oneFlow, "utilization", "delay: "+delay+", utilization", 1), false)
	r.setup.Machines = []Machine{{"machine 1", "n1", []topology.SwitchID{0}, 1450}, {"machine 2", "n2", []topology.SwitchID{1}, 1450}}
	r.trackMachines()
	r.allow(0, fair)
	return r
}

func TestRealDelayAndClocksCountOnlyWhereTheyMatter(t *testing.T) {
	const µs = time.Microsecond
	for name, c := range map[string]struct {
		delay           string
		slowdown        float64
		path            sample.Path
		clock           time.Duration
		reason, warning string
	}{
		"a quiet cluster":          {delay: "0ms", path: sample.Path{Delay: 50 * µs, Jitter: 30 * µs}, clock: 80 * µs},
		"a link that hides it":     {delay: "5ms", path: sample.Path{Delay: 4000 * µs}, clock: 4100 * µs},
		"one that is too short":    {delay: "1ms", path: sample.Path{Delay: 4000 * µs}, reason: `may have added 6ms to the round trip of flow "f", most at port a>b`},
		"unless the run is slowed": {delay: "1ms", slowdown: 4, path: sample.Path{Delay: 4000 * µs}},
		"jitter is never hidden":   {delay: "5ms", path: sample.Path{Delay: 50 * µs, Jitter: 2000 * µs}, reason: "may have added 2ms"},
		"but small in a long trip": {delay: "50ms", path: sample.Path{Jitter: 2000 * µs}, warning: "may have added 2ms"},
		"clocks that disagree":     {delay: "5ms", path: sample.Path{Skew: 3000 * µs}, clock: 4000 * µs, reason: "the clocks of machine 1 (n1) and machine 2 (n2) were 3ms apart"},
		"a silence":                {delay: "5ms", path: sample.Path{Silence: 2 * time.Second}, reason: "for 2s, machine 1 (n1) had no answer over UDP from machine 2 (n2)"},
	} {
		r := newSpreadRig(t, c.delay)
		for r.setup.Slowdown = c.slowdown; r.now < 4*second; r.carry(r.now+500*ms, fair) {
			there := c.path
			there.To = 1
			r.AddMachine(0, r.now, &sample.Machine{Paths: []sample.Path{there}}, 0)
			r.AddMachine(1, r.now, &sample.Machine{Paths: []sample.Path{c.path}, ClockError: c.clock}, 0)
		}
		s := r.summary()
		says := func(notes []string, want string) bool {
			return want == "" && len(notes) == 0 || want != "" && len(notes) == 1 && strings.Contains(notes[0], want)
		}
		if f := s.Fidelity; !says(f.Reasons, c.reason) || !says(f.Warnings, c.warning) || f.OK != (c.reason == "") {
			t.Errorf("%s: %+v", name, f)
		}
		if m := s.Machines[1]; m.Node != "n2" || m.Switches[0] != "b" || m.ClockError != units.SecondsOf(c.clock) || m.RealDelay != units.SecondsOf(c.path.Delay) {
			t.Errorf("%s: %+v", name, m)
		}
	}
}

func TestRealLossIsCountedApartAndFailsFidelity(t *testing.T) {
	serial := func(life, count uint32) sample.Serial { return sample.Serial{Life: life, Count: count} }
	// Host a sends 100 packets. Port a>b loses 10 of them, as the scenario asks, and sends the rest to host b's machine.
	for name, c := range map[string]struct {
		killed    bool
		sent      sample.Serial
		heard     *sample.Crossing
		delivered int64
		want      result.Drops
	}{
		"none":                   {false, serial(1, 90), &sample.Crossing{Heard: serial(1, 90)}, 90, result.Drops{}},
		"gaps and the last ones": {false, serial(1, 90), &sample.Crossing{Heard: serial(1, 88), Lost: 5}, 83, result.Drops{BetweenMachines: 7}},
		"heard after the count":  {false, serial(1, 89), &sample.Crossing{Heard: serial(1, 90)}, 90, result.Drops{}},
		"all":                    {false, serial(1, 90), nil, 0, result.Drops{BetweenMachines: 90}},
		"beside a full socket":   {false, serial(1, 90), &sample.Crossing{Heard: serial(1, 70), Lost: 5, Overflowed: true}, 65, result.Drops{BetweenMachines: 5, Kernel: 20}},
		"from a killed switch":   {true, serial(9, 30), &sample.Crossing{Heard: serial(9, 29), Lost: 5}, 64, result.Drops{BetweenMachines: 6, Killed: 20}},
		"all after its restart":  {true, serial(9, 30), &sample.Crossing{Heard: serial(1, 40)}, 40, result.Drops{BetweenMachines: 30, Killed: 20}},
	} {
		r := newSpreadRig(t, "5ms")
		if r.carry(4*second, fair); c.killed {
			r.Killed(0, sample.Span{})
		}
		ledgers := chain(sample.Ledger{Dropped: result.Drops{Loss: 10}}, 100, 90)
		ledgers[1].Exchanges[1].Crossing = &sample.Crossing{Sent: c.sent}
		ledgers[2] = sample.Ledger{Address: hostB, Delivered: c.delivered}
		if c.heard != nil {
			c.heard.Sent, ledgers[2].Overflowed = serial(1, 0), c.heard.Overflowed
			ledgers[2].Exchanges = []sample.Exchange{{Peer: portAB, Received: c.delivered, Crossing: c.heard}}
		}
		s := r.summary(ledgers...)
		if c.want.Loss = 10; s.Packets.Dropped != c.want || s.Packets.Unaccounted != 0 || s.Packets.Duplicated != 0 || s.Machines[1].Lost != c.want.BetweenMachines {
			t.Errorf("%s: %+v, %+v", name, s.Packets, s.Machines)
		}
		if s.Fidelity.OK != (c.want.BetweenMachines == 0) || !s.Fidelity.OK && !strings.Contains(s.Fidelity.Reasons[0], "on their way to machine 2 (n2)") {
			t.Errorf("%s: %+v", name, s.Fidelity)
		}
	}
}

func TestWhatAKilledSwitchHadCountedStays(t *testing.T) {
	r := newSpreadRig(t, "5ms")
	r.carry(second, fair, func(c *counters) { c.socket.Arrivals = sample.Arrivals{Received: 500, Lost: 4, Reordered: 3} })
	r.Killed(0, sample.Span{})
	r.port, r.socket = sample.Port{}, sample.Socket{}
	r.carry(4*second, fair, func(c *counters) { c.socket.Arrivals = sample.Arrivals{Received: 500} })
	if live := r.Snapshot(r.now, r.now); live.Machines[0].Lost != 4 || live.Machines[0].Received != 1000 || len(live.Fidelity.Reasons) != 2 {
		t.Errorf("%+v, %+v", live.Machines, live.Fidelity)
	}
	if s := r.summary(chain(sample.Ledger{}, 40, 70)...); s.Packets.Dropped != (result.Drops{BetweenMachines: 4, Killed: 26}) || s.Packets.Unaccounted != 0 {
		t.Errorf("%+v", s.Packets)
	}
}
