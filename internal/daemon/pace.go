package daemon

import (
	"time"

	"fairnet/internal/daemon/clock"
)

// pace decides when a loop wakes. Waking costs far more than moving a packet, so a busy loop wakes
// once a tick. One with little to do wakes for each packet, and is on time.
type pace struct {
	tick time.Duration
	// spent is the time up to which wake-ups have been used, at one a tick.
	spent clock.Monotonic
	// worked says that this wake-up moved packets, and pressed that a tick's worth of them would
	// crowd a receive buffer.
	worked, pressed bool
	// felt counts the stations at which it moved a real program's packets at an end of their way, where no later
	// hop takes lateness back. round numbers the wake-ups.
	felt  int
	round uint64
}

// savedWakeUps is how many a quiet loop may save up.
const savedWakeUps = 4

// feltTick is the longest tick after a wake-up that a real program feels, at up to fewFelt stations.
const (
	feltTick = 250 * time.Microsecond
	fewFelt  = 4
)

// feel counts a station once in a wake-up. The station keeps countedIn.
func (p *pace) feel(countedIn *uint64) {
	if *countedIn != p.round+1 {
		*countedIn, p.felt = p.round+1, p.felt+1
	}
}

// currentTick is shorter where programs feel it. That gain fades as a loop serves more of them: a short tick
// would leave each a packet or two at a time, and the calls for those would make all of them late.
func (p *pace) currentTick() time.Duration {
	if p.felt == 0 {
		return p.tick
	}
	tick := feltTick
	for stations := p.felt; stations > fewFelt; stations /= 2 {
		tick *= 2
	}
	return min(tick, p.tick)
}

// next says how long to sleep after a wake-up, and whether an arrival should cut that short.
func (p *pace) next(woke, deadline clock.Monotonic) (until clock.Monotonic, listen bool) {
	worked, pressed, tick := p.worked, p.pressed, p.currentTick()
	p.worked, p.pressed, p.felt, p.round = false, false, 0, p.round+1
	if !worked {
		return deadline, true
	}
	// Every process wakes on the same beat, so that one timer interrupt serves them all.
	beat := woke - woke%clock.Monotonic(tick) + clock.Monotonic(tick)
	p.spent = min(max(p.spent, woke.Add(-savedWakeUps*tick)).Add(tick), beat)
	switch {
	case pressed:
		return min(max(deadline, woke.Add(tick/8)), beat), true
	case p.spent <= woke:
		return deadline, true
	default:
		return beat, false
	}
}
