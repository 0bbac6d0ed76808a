package rcp

import (
	"math"
	"math/rand/v2"
	"time"

	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

const (
	firstLoop = 40 * time.Millisecond
	// loopWeight is how far one packet moves the average loop.
	loopWeight    = 0.02
	longestPeriod = 10 * time.Millisecond
	// The rate starts at firstPart of the capacity.
	firstPart = 0.05
)

type port struct {
	alpha, beta  float64
	shortestLoop time.Duration

	capacity units.Rate    // C
	rate     units.Rate    // R
	loop     time.Duration // d
	waiting  units.Size    // q
	floor    floor

	// The current period began at began, and lasts period (T).
	began   units.Time
	period  time.Duration
	arrived units.Size
	// arrivalRate (y) is that of the last period.
	arrivalRate units.Rate
	last        update
}

func newPort(config scheme.PortConfig) scheme.Port {
	p := &port{
		shortestLoop: config.Network.ControlInterval,
		capacity:     config.Capacity.Usable(),
		rate:         firstPart * config.Capacity.Usable(),
		loop:         firstLoop,
		floor:        floor{window: config.Network.ControlInterval, began: config.Now},
		began:        config.Now,
		period:       longestPeriod,
	}
	p.Tune(config.Values, config.Now)
	return p
}

func (p *port) Tune(values scheme.Values, _ units.Time) {
	p.alpha, p.beta = values.Float("alpha"), values.Float("beta")
}

func (p *port) Forward(packet scheme.Packet) {
	p.arrived += packet.Size
	if packet.Ask {
		p.floor.count(loopOf(packet.Header))
	}
	if loop := loopOf(packet.Header); loop > 0 {
		p.loop += time.Duration(loopWeight * float64(max(loop, p.shortestLoop)-p.loop))
	}
	if packet.Explain != nil {
		p.explain(packet)
	}
	packet.Explicit = min(packet.Explicit, p.rate)
}

func (p *port) QueueChanged(_ units.Time, queue scheme.Queue) { p.waiting = queue.Waiting }

func (p *port) Deadline() units.Time { return p.began.Add(p.period) }

// Tick applies R ← R·(1 + (T/d)·(α·(C − y) − β·q/d) / C).
func (p *port) Tick(now units.Time) {
	elapsed := max(now.Sub(p.began), p.period)
	p.arrivalRate = p.arrived.Per(elapsed)
	p.floor.advance(now)
	if p.capacity > 0 {
		push := p.alpha*float64(p.capacity-p.arrivalRate) - p.beta*float64(p.waiting.Per(p.loop))
		factor := max(1+p.period.Seconds()/p.loop.Seconds()*push/float64(p.capacity), 0)
		// An idle port is ticked late, and makes up for the periods that it slept through.
		p.last = update{
			at: now, from: p.rate, capacity: p.capacity, waiting: p.waiting, alpha: p.alpha, beta: p.beta,
			loop: p.loop, period: p.period, periods: int64(elapsed / p.period),
		}
		p.last.unbounded = p.rate * units.Rate(math.Pow(factor, float64(p.last.periods)))
		p.offer(p.last.unbounded)
		p.last.to = p.rate
	}
	p.began, p.period, p.arrived = now, min(p.loop, longestPeriod), 0
}

func (p *port) offer(rate units.Rate) { p.rate = min(max(rate, p.floor.of(p.capacity)), p.capacity) }

func (p *port) Forget(wire.FlowID) {}

func (p *port) SetCapacity(capacity scheme.Capacity) {
	if p.capacity == 0 {
		// An outage says nothing about the flows, so the port starts as new.
		p.rate = firstPart * capacity.Usable()
	}
	p.capacity = capacity.Usable()
	p.offer(p.rate)
}

func (p *port) Scramble(random *rand.Rand, _ []wire.FlowID) {
	p.offer(p.capacity * units.Rate(random.Float64()))
	p.loop = p.shortestLoop + time.Duration(random.Int64N(int64(time.Second)))
}

func (p *port) State(int) scheme.State {
	return scheme.State{
		Advertised: p.rate,
		Numbers: []scheme.Number{
			{Name: "arrival_bps", Value: float64(p.arrivalRate)},
			{Name: "average_loop_seconds", Value: p.loop.Seconds()},
		},
	}
}
