package survey

import (
	"net/netip"
	"strings"
	"sync"
	"testing"
	"time"

	"fairnet/internal/daemon/clock"
	"fairnet/internal/daemon/control"
	"fairnet/internal/daemon/udp"
	"fairnet/units"
)

// site is a surveyor, and the last bearings that it gave.
type site struct {
	*Surveyor
	Machine
	bearings control.Bearings
}

func newSite(t *testing.T, name, address string) *site {
	t.Helper()
	s := new(site)
	var err error
	if s.Surveyor, err = Listen(netip.MustParseAddr(address), func(b control.Bearings) { s.bearings = b }); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { s.Close() })
	s.Machine = Machine{name, s.Surveyor.Address()}
	return s
}

func TestTwoMachinesMeasureEachOtherUntilOneFallsSilent(t *testing.T) {
	first, second := newSite(t, "one", "127.0.0.2"), newSite(t, "two", "127.0.0.3")
	var both sync.WaitGroup
	for s, setup := range map[*site]Setup{
		first:  {Neighbours: map[int]Machine{1: second.Machine}},
		second: {Neighbours: map[int]Machine{0: first.Machine}, Reference: &first.Machine},
	} {
		both.Go(func() {
			setup.Token, setup.Self, setup.Patience = 7, s.Machine, time.Minute
			limits, err := s.Begin(t.Context(), setup)
			for place := range setup.Neighbours {
				if limit := limits[place]; err != nil || limit.Whole < 1472 || limit.Whole > udp.MaxTrainSize || limit.MTU != limit.Whole+28 || !limit.Fragments {
					t.Errorf("%s: %+v, %v", s.Name, limits, err)
				}
			}
		})
	}
	both.Wait()
	first.Close()
	second.mutex.Lock()
	second.setup.Patience = 3 * askEvery
	second.mutex.Unlock()
	err := second.Watch(t.Context())
	last := second.Report()
	if err == nil || !strings.Contains(err.Error(), "no longer passes between two and one") {
		t.Errorf("got %v", err)
	}
	// The two share a clock, so the true offset is 0.
	if off := second.bearings.Correction.OffsetAt(clock.Now()).Abs(); off > last.ClockError || second.bearings.Leads[first.Machine.Address.Addr()] <= 0 {
		t.Errorf("off by %v: %+v, %+v", off, last, second.bearings)
	}
}

func TestAMachineAnswersOnlyItsOwnLabAtTheRightAddress(t *testing.T) {
	answerer := newSite(t, "two", "127.0.0.3")
	if _, err := answerer.Begin(t.Context(), Setup{Token: 7, Self: answerer.Machine}); err != nil {
		t.Fatal(err)
	}
	for token, believed := range map[uint64]string{8: "127.0.0.2:1", 7: "127.0.0.9:1"} {
		_, err := newSite(t, "one", "127.0.0.2").Begin(t.Context(), Setup{
			Token: token, Patience: 50 * time.Millisecond, Self: Machine{"one", netip.MustParseAddrPort(believed)}, Reference: &answerer.Machine,
		})
		if err == nil || !strings.Contains(err.Error(), "UDP is blocked between one and two") {
			t.Errorf("token %d, from %s: %v", token, believed, err)
		}
	}
}

func TestTheLargestSizeIsFoundToTheByte(t *testing.T) {
	for limit := units.Size(48); limit <= 1472; limit++ {
		if got := largest(48, 1472, func(size units.Size) bool { return size <= limit }); got != limit {
			t.Fatalf("found %d, want %d", got, limit)
		}
	}
}

func FuzzMessage(f *testing.F) {
	f.Add(make([]byte, messageSize))
	f.Fuzz(func(t *testing.T, datagram []byte) {
		if m, ok := parseMessage(datagram); ok {
			again := make([]byte, messageSize)
			if m.put(again); string(again) != string(datagram[:messageSize]) {
				t.Errorf("%x became %x", datagram, again)
			}
		}
	})
}
