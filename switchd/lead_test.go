package switchd

import (
	"net/netip"
	"testing"
	"time"

	"fairnet/internal/core/config"
	"fairnet/units"
)

func TestPacketsLeaveEarlyByTheRealDelayAndKeepTheirTime(t *testing.T) {
	// The link sends a packet in 1 ms, and delays it by 10.
	for real, early := range map[units.Time]units.Time{0: 0, 3 * ms: 3 * ms, 10 * ms: 10 * ms, 25 * ms: 10 * ms} {
		for _, skew := range []time.Duration{0, 2 * time.Millisecond} {
			r := newRig(t)
			r.shared.Skew, r.shared.Leads = skew, map[netip.Addr]time.Duration{address("c>b").Addr(): time.Duration(real)}
			r.Update(config.Update{})
			for range 3 {
				r.Receive(r.packet(0))
			}
			for i := range 3 {
				now := r.Deadline()
				r.Advance(now)
				if due := units.Time(11+i) * ms; len(r.sent) != i+1 || r.sent[i].At != due || now != due-early {
					t.Fatalf("real delay %v, skew %v: by %v, %d packets had left", real, skew, now, len(r.sent))
				}
			}
			if r.Deadline() != units.Never {
				t.Errorf("real delay %v: an empty port wakes at %v", real, r.Deadline())
			}
		}
	}
}
