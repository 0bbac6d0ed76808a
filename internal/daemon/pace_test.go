package daemon

import (
	"testing"
	"time"

	"fairnet/internal/daemon/clock"
)

// wakeUps counts those of one second in which work is due after every gap.
func wakeUps(gap time.Duration, pressed bool) (count int) {
	p := pace{tick: time.Millisecond}
	start := clock.Monotonic(time.Hour)
	for now := start; now < start.Add(time.Second); count++ {
		p.worked, p.pressed = true, pressed
		now, _ = p.next(now, now.Add(gap))
	}
	return count
}

func TestAFeltTickGrowsWithTheStationsThatFeelIt(t *testing.T) {
	const us = time.Microsecond
	p, countedIn := pace{tick: 3000 * us}, make([]uint64, 64)
	for stations, want := range map[int]time.Duration{0: 3000 * us, 1: 250 * us, 4: 250 * us, 5: 500 * us, 20: 2000 * us, 64: 3000 * us} {
		for i := range 3 * stations {
			p.feel(&countedIn[i%stations])
		}
		if got := p.currentTick(); got != want {
			t.Errorf("at %d stations the tick is %v, not %v", stations, got, want)
		}
		p.next(0, clock.Never)
	}
}

func TestABusyLoopWakesOnceATickAndAQuietOneOnTime(t *testing.T) {
	busy, pressed, quiet := wakeUps(time.Microsecond, false), wakeUps(time.Microsecond, true), wakeUps(2500*time.Microsecond, false)
	if busy < 1000 || busy > 1000+savedWakeUps+1 || pressed != 8000 || quiet != 400 {
		t.Errorf("wake-ups in a second: %d when busy, %d when pressed, %d when quiet", busy, pressed, quiet)
	}
	idle := pace{tick: time.Millisecond}
	if until, listen := idle.next(0, clock.Never); until != clock.Never || !listen {
		t.Errorf("an idle loop sleeps until %v, listening: %v", until, listen)
	}
}
