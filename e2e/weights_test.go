//go:build linux

package e2e

import (
	"net/netip"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"fairnet/internal/daemon/capture"
	"fairnet/internal/tools/testenv"
	"fairnet/units"
	"fairnet/wire"
)

func TestWeightsOnSockets(t *testing.T) {
	testenv.NeedAll(t)
	for _, algorithm := range []string{"charny", "gmm"} {
		requireExpected(t, "weighted", runWithinBound(t, "weighted", "--algorithm", algorithm, "--set", "police=true"), 0.001, 0.03)
	}
}

func TestALabTakesItsFirstWeightsWhileItRuns(t *testing.T) {
	testenv.NeedAll(t)
	scenario := writeScenario(t, emptyChain)
	asRootAndUser(t, func(t *testing.T, u *user) {
		u.must("up --algorithm charny", scenario)
		u.must("add chain plain path=a,b")
		u.must("add chain heavy path=a,b,c weight=3")
		u.requireRates("chain", map[string]units.Rate{"plain": 2e6, "heavy": 6e6})
		u.must("set chain flow plain weight=5")
		u.requireRates("chain", map[string]units.Rate{"plain": 5e6, "heavy": 3e6})
		u.must("down chain")
	})
}

// The cut is 5 ms from the source and 50 ms from the sink. The switch that sends the notice is killed later.
const cutThenKill = `
algorithm: {name: charny, feedback: hop-by-hop, rate_step: 500kbit/s}
duration: 3s
links:
  - {between: [a, b], capacity: 100Mbit/s, delay: 5ms}
  - {between: [b, c], capacity: 10Mbit/s, delay: 50ms}
flows: [{name: f, path: [a, b, c]}]
events:
  - {at: 1s, link: [b, c], capacity: 5Mbit/s}
  - {at: 2s, switch: b, state: killed}
  - {at: 2.2s, switch: b, state: running}`

func TestNoticesAndStepsOnSockets(t *testing.T) {
	testenv.NeedAll(t)
	summary := runFaithfully(t, writeScenario(t, cutThenKill))
	cut := summary.Epochs[1]
	if flow := cut.Flows["f"]; flow.Allowed != 4.5e6 || !within(flow.Unstepped, 4.75e6, 1e-9) {
		t.Errorf("allowed %v of %v", flow.Allowed, flow.Unstepped)
	}
	// No answer from the sink could bring the cut in under 105 ms.
	if cut.Settle == nil || *cut.Settle > 0.05 {
		t.Errorf("the cut did not take the short way: %+v", cut.Outcome)
	}
	if packets := summary.Packets; packets.Notices == 0 || packets.Unaccounted != 0 || packets.Duplicated != 0 || packets.Rejected != 0 {
		t.Errorf("packets: %+v", packets)
	}
}

func TestDissectorReadsWeightsAndNotices(t *testing.T) {
	path, loopback := filepath.Join(t.TempDir(), "weights.pcap"), netip.MustParseAddr("127.0.0.1")
	file, err := capture.Create(path)
	if err != nil {
		t.Fatal(err)
	}
	for _, h := range []wire.Header{
		{Type: wire.Notice, Weight: 2.5},
		{Type: wire.Forward, Weight: 3, Extra: []byte{0xab}, Transfer: wire.Transfer{Present: true, Bytes: 7, Offset: 8}},
	} {
		h.Route = wire.NewRoute([]wire.Label{1})
		datagram := make([]byte, 200)
		h.Encode(datagram)
		file.Write(time.Now(), netip.AddrPortFrom(loopback, 40001), netip.AddrPortFrom(loopback, 40000), datagram)
	}
	if err := file.Close(); err != nil {
		t.Fatal(err)
	}
	got := dissect(t, path, "fairnet.checksum_ok", "fairnet.type", "fairnet.extra_size", "fairnet.transfer.offset", "fairnet.weight")
	if want := []string{"1 5 0  2.5", "1 1 1 8 3"}; !slices.Equal(got, want) {
		t.Errorf("tshark reads %q, want %q", got, want)
	}
}
