package charny

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

// plainPort is the link algorithm as it is written down: every step goes over the whole table.
type plainPort struct {
	capacity, advertised units.Rate
	fairShare            bool
	entries              []plainEntry
}

type plainEntry struct {
	flow          wire.FlowID
	weight, stamp units.Rate
	marked        bool
}

func (p *plainPort) share() units.Rate {
	if p.fairShare && len(p.entries) > 0 {
		return p.waterLevel()
	}
	var marked, unmarked, largest units.Rate
	for _, entry := range p.entries {
		if entry.marked {
			marked, largest = marked+entry.weight*entry.stamp, max(largest, entry.stamp)
		} else {
			unmarked += entry.weight
		}
	}
	if unmarked == 0 {
		return p.capacity - marked + largest
	}
	return (p.capacity - marked) / unmarked
}

func (p *plainPort) waterLevel() units.Rate {
	rest, spare := slices.Clone(p.entries), p.capacity
	slices.SortFunc(rest, func(a, b plainEntry) int {
		return cmp.Or(cmp.Compare(a.stamp, b.stamp), cmp.Compare(a.weight, b.weight))
	})
	for ; ; rest = rest[1:] {
		var weight units.Rate
		for _, entry := range rest {
			weight += entry.weight
		}
		if len(rest) == 1 || rest[0].stamp > spare/weight {
			return spare / weight
		}
		spare -= rest[0].weight * rest[0].stamp
	}
}

func (p *plainPort) settle() {
	for again := true; again; {
		p.advertised, again = max(p.share(), 0), false
		for i := range p.entries {
			if entry := &p.entries[i]; entry.marked && entry.stamp > p.advertised*(1+scheme.Epsilon) {
				entry.marked, again = false, true
			}
		}
	}
}

func (p *plainPort) visit(packet *wire.Header, weight float64) {
	at := slices.IndexFunc(p.entries, func(entry plainEntry) bool { return entry.flow == packet.Flow })
	added := at < 0
	if added {
		at, p.entries = len(p.entries), append(p.entries, plainEntry{flow: packet.Flow, weight: units.Rate(weight)})
	}
	entry := &p.entries[at]
	if added || packet.Stamp > entry.stamp*(1+scheme.Epsilon) {
		entry.stamp, entry.marked = packet.Stamp, false
		p.settle()
	}
	if packet.Stamp >= p.advertised*(1-scheme.Epsilon) {
		packet.Stamp, packet.Limited = min(packet.Stamp, p.advertised), true
	}
	entry.stamp, entry.marked = packet.Stamp, !added && !p.fairShare
	p.settle()
}

func near(a, b units.Rate) bool {
	return a == b || a.Finite() && b.Finite() && math.Abs(float64(a-b)) <= 1e-10*float64(max(a, b))
}

func TestAgreesWithThePlainVersion(t *testing.T) {
	for seed := range uint64(400) {
		random := rand.New(rand.NewPCG(seed, 0))
		plain := &plainPort{capacity: 10e6, advertised: 10e6, fairShare: seed%4 == 0}
		fast := testPort(plain.capacity, nil)
		fast.fairShare = plain.fairShare
		flows := 1 + random.IntN(30)
		for step := range 400 {
			flow := wire.FlowID(random.IntN(flows))
			stamps := []units.Rate{units.Unlimited, 1e300, 0, plain.advertised, 2 * plain.capacity * units.Rate(random.Float64()/float64(flows))}
			got := wire.Header{Flow: flow, Stamp: stamps[min(random.IntN(8), 4)]}
			want := got
			switch random.IntN(20) {
			case 0:
				fast.Forget(flow)
				plain.entries = slices.DeleteFunc(plain.entries, func(entry plainEntry) bool { return entry.flow == flow })
			case 1:
				plain.capacity = units.Rate(1e6 + 20e6*random.Float64())
				fast.SetCapacity(scheme.Capacity{Raw: plain.capacity, Utilization: 1})
			default:
				weight := []float64{1, 1, 0.05}[flow%3]
				fast.visit(scheme.Packet{Header: &got}, weight)
				plain.visit(&want, weight)
			}
			plain.settle()
			// With room to spare, fair-share's μ depends on which of two tied stamps rounding made the larger.
			ceiling := units.Unlimited
			if largest := fast.unmarked.Largest(); plain.fairShare && largest != nil {
				ceiling = largest.Rate()
			}
			if got.Limited != want.Limited || !near(got.Stamp, want.Stamp) || !near(min(fast.advertised, ceiling), min(plain.advertised, ceiling)) {
				t.Fatalf("seed %d, step %d: stamp %v %v and μ %v; plainly %v %v and %v",
					seed, step, got.Stamp, got.Limited, fast.advertised, want.Stamp, want.Limited, plain.advertised)
			}
		}
	}
}

// crowd is a port at which every flow has had its share, and the stamps that keep it so.
func crowd(flows int) (*port, []units.Rate) {
	p, stamps := testPort(1e9, nil), make([]units.Rate, flows)
	for range 3 {
		for flow := range stamps {
			stamps[flow], _ = offer(p, wire.FlowID(flow), demandOf(flow, flows))
		}
	}
	return p, stamps
}

// demandOf holds every second flow back elsewhere, each at its own rate.
func demandOf(flow, flows int) units.Rate {
	if flow%2 == 0 {
		return units.Unlimited
	}
	return 1e9 / units.Rate(flows) * units.Rate(flow) / units.Rate(flows)
}

func TestACrowdKeepsItsBottleneckWithoutAllocating(t *testing.T) {
	p, stamps := crowd(100_000)
	before, packet := p.advertised, &wire.Header{}
	allocations := testing.AllocsPerRun(1, func() {
		for flow, stamp := range stamps {
			*packet = wire.Header{Flow: wire.FlowID(flow), Stamp: stamp}
			if p.visit(scheme.Packet{Header: packet}, 1); packet.Limited != (flow%2 == 0) {
				t.Fatalf("flow %d at %v, with μ at %v: u = %v", flow, float64(stamp), float64(p.advertised), packet.Limited)
			}
		}
	})
	if allocations > 0 || math.Abs(float64(p.advertised/before-1)) > scheme.Epsilon {
		t.Errorf("%v allocations, and μ went from %v to %v", allocations, float64(before), float64(p.advertised))
	}
}

// BenchmarkMarking times one packet: one that repeats its entry, and one that changes it.
// The lookup alone shows what a table that outgrows the CPU's caches adds to both.
func BenchmarkMarking(b *testing.B) {
	for _, kind := range []string{"lookup", "steady", "change", "plain-change"} {
		for _, flows := range []int{10, 1000, 100_000} {
			b.Run(fmt.Sprintf("%s/flows=%d", kind, flows), func(b *testing.B) {
				p, stamps := crowd(flows)
				visit := func(packet *wire.Header, part float64) { p.visit(scheme.Packet{Header: packet}, part) }
				if kind == "lookup" {
					visit = func(packet *wire.Header, _ float64) { packet.Stamp = p.entries.Get(packet.Flow).Rate() }
				}
				if kind == "plain-change" {
					plain := &plainPort{capacity: p.capacity, advertised: p.advertised}
					for _, row := range p.State(flows).Table {
						plain.entries = append(plain.entries, plainEntry{row.Flow, 1, row.Recorded, row.Marked})
					}
					visit = plain.visit
				}
				packet, random := &wire.Header{}, rand.New(rand.NewPCG(1, 1))
				b.ReportAllocs()
				for b.Loop() {
					flow := random.IntN(flows)
					packet.Flow, packet.Stamp = wire.FlowID(flow), stamps[flow]
					if strings.HasSuffix(kind, "change") {
						packet.Stamp *= units.Rate(0.5 + random.Float64())
					}
					visit(packet, 1)
				}
			})
		}
	}
}
