package clock

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"
)

// world is two machines and the network between them. The local clock is the true time.
type world struct {
	// drift starts at this, and wanders by so much in a second, as a random walk. Every jumpEvery it jumps by jump, up or down in turn.
	drift, wander, jump float64
	jumpEvery           time.Duration
	// A message takes out or back, and an exponential jitter. One in ten meets a queue of about spike.
	out, back, jitter, spike time.Duration
	// For the first jam of every minute, all questions wait 2 to 4 ms. For the last outage, nothing arrives.
	jam, outage time.Duration
	loss        float64
}

// followed is how a Follower did.
type followed struct {
	worstError, worstBound time.Duration
	corrections            int
}

// follow runs ten exchanges a second, after a quick start. It fails if time goes back, or an error exceeds its bound.
func (w world) follow(t *testing.T, seed uint64, span time.Duration) (f followed) {
	t.Helper()
	random := rand.New(rand.NewPCG(seed, 19))
	start := Monotonic(100 * time.Hour)
	offset, drift := float64(random.Int64N(int64(90*time.Hour)))-float64(45*time.Hour), w.drift
	way := func(least time.Duration) time.Duration {
		if random.IntN(10) == 0 {
			least += time.Duration(random.ExpFloat64() * float64(w.spike))
		}
		return least + time.Duration(random.ExpFloat64()*float64(w.jitter))
	}
	var follower Follower
	var steering Steering
	var latest Monotonic
	var unreported time.Duration
	const quickStart = 32
	for now, round := start, 0; now.Sub(start) < span; round++ {
		theirs := func(at Monotonic) Monotonic { return at + Monotonic(offset+drift*float64(at-now)) }
		check := func(at Monotonic) {
			reading := steering.Reference(at)
			if round > quickStart && reading < latest {
				t.Fatalf("seed %d: at %v the time went back by %v", seed, at.Sub(start), latest.Sub(reading))
			}
			if latest = reading; round > quickStart {
				unreported = max(unreported, reading.Sub(theirs(at)).Abs())
			}
		}
		step, inMinute := 100*time.Millisecond, (now.Sub(start)+30*time.Second)%time.Minute
		if round < quickStart {
			step = 10 * time.Millisecond
		}
		out, back, thought := way(w.out), way(w.back), time.Duration(random.Int64N(int64(time.Millisecond)))
		if inMinute < w.jam {
			out += 2*time.Millisecond + time.Duration(random.Int64N(int64(2*time.Millisecond)))
		}
		end := now.Add(out + thought + back)
		if random.Float64() >= w.loss && inMinute < time.Minute-w.outage && end < now.Add(step) {
			check(end)
			if follower.Add(Exchange{now, theirs(now.Add(out)), theirs(now.Add(out + thought)), end}) {
				steering.Steer(follower.Correction(), end)
				f.corrections++
			}
			check(end)
		}
		check(now.Add(step))
		now, offset = now.Add(step), offset+drift*float64(step)
		drift += w.wander * math.Sqrt(step.Seconds()) * random.NormFloat64()
		if w.jumpEvery > 0 && now.Sub(start)%w.jumpEvery < step && round > quickStart {
			drift, w.jump = drift+w.jump, -w.jump
		}
		if round >= quickStart && round%5 == quickStart%5 {
			bound := follower.Error(now)
			if unreported > bound {
				t.Fatalf("seed %d: by %v the clock was off by %v, and the bound was %v", seed, now.Sub(start), unreported, bound)
			}
			if round > quickStart {
				f.worstError, f.worstBound, unreported = max(f.worstError, unreported), max(f.worstBound, bound), 0
			}
		}
	}
	return f
}

const µs = time.Microsecond

func TestClocksThatDriftStayTogetherForAnHour(t *testing.T) {
	for name, w := range map[string]world{
		"fast, on a quiet network": {drift: 100e-6, out: 50 * µs, back: 50 * µs, jitter: 10 * µs},
		"slow and wandering, on a busy one": {
			drift: -100e-6, wander: 0.5e-6, out: 120 * µs, back: 80 * µs, jitter: 100 * µs, spike: 5 * time.Millisecond,
			jam: 10 * time.Second, outage: 3 * time.Second, loss: 0.1,
		},
	} {
		t.Run(name, func(t *testing.T) {
			f := w.follow(t, 1, time.Hour)
			t.Logf("%+v", f)
			if f.worstError >= 200*µs {
				t.Errorf("the clock was off by %v", f.worstError)
			}
			if f.corrections > 3600 {
				t.Errorf("the daemons were woken %d times", f.corrections)
			}
		})
	}
}

func TestAClockThatNTPSlewsAtItsLimitIsFollowed(t *testing.T) {
	w := world{drift: 100e-6, jump: -500e-6, jumpEvery: 64 * time.Second, out: 500 * µs, back: 500 * µs, jitter: 30 * µs, spike: time.Millisecond, loss: 0.01}
	f := w.follow(t, 1, time.Hour)
	if t.Logf("%+v", f); f.worstError >= 300*µs {
		t.Errorf("the clock was off by %v", f.worstError)
	}
}

func TestTheBoundCoversWhatNoExchangeCanShow(t *testing.T) {
	// The whole delay is on one way, so the estimate is off by half of it.
	for seed := range uint64(10) {
		w := world{drift: 100e-6, wander: 0.5e-6, out: 2 * time.Millisecond, jitter: 20 * µs, spike: time.Millisecond, loss: 0.05}
		if seed%2 == 1 {
			w.out, w.back = w.back, w.out
		}
		if f := w.follow(t, seed, 2*time.Minute); f.worstError < 950*µs || f.worstBound > 1300*µs {
			t.Errorf("seed %d: %+v", seed, f)
		}
	}
}

func TestWakingAtWhenFindsASteeredTimeReached(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	s := Scenario{Start: Monotonic(7 * time.Hour), Slowdown: 1.5, Steering: new(Steering)}
	for now := Monotonic(time.Hour); now < Monotonic(2*time.Hour); now = now.Add(time.Second) {
		offset := 6*time.Hour + time.Duration(random.Int64N(int64(time.Millisecond)))
		s.Steering.Steer(Correction{From: now, Offset: offset, Drift: (random.Float64() - 0.5) * 2 * mostDrift}, now)
		for ahead := time.Duration(1); ahead < 100*time.Hour; ahead *= 7 {
			at := s.At(now).Add(ahead)
			if woke := s.When(at); s.At(woke) < at || woke > now+10 && s.At(woke-10) > at {
				t.Fatalf("asked for %v, woke at %v", at, s.At(woke))
			}
		}
		if s.When(s.At(now)-10) > now {
			t.Fatal("a time that has passed lies ahead")
		}
	}
}
