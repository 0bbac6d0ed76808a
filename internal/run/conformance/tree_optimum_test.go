package conformance

import (
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"fairnet/internal/judge"
	"fairnet/internal/scenario/plan"
	"fairnet/internal/schemes/gmm"
	"fairnet/internal/schemes/registry"
	"fairnet/result"
	"fairnet/topology"
	"fairnet/units"
)

// leastDelays is Bellman and Ford's, over the ports that work in both directions.
func leastDelays(epoch result.Epoch, from string) map[string]float64 {
	delays := map[string]float64{from: 0}
	for range epoch.Ports {
		for _, port := range epoch.Ports {
			here, reached := delays[port.From]
			if known, has := delays[port.To]; reached && !port.Down && !epoch.Ports[port.To+">"+port.From].Down && (!has || here+float64(port.Delay) < known) {
				delays[port.To] = here + float64(port.Delay)
			}
		}
	}
	return delays
}

// naiveOptimum raises a level by halving, and freezes the flows of each port that fills. A flow loads each port of its set once.
func naiveOptimum(flows []topology.Flow, sets []map[string]bool, usable map[string]float64) []float64 {
	rates, frozen := make([]float64, len(flows)), make([]bool, len(flows))
	full := func(level float64) (ports []string) {
		loads := map[string]float64{}
		for i, flow := range flows {
			if demand := flow.Settings.Demand; !frozen[i] && len(sets[i]) > 0 {
				rates[i] = min(max(demand.Weight*level, float64(demand.Min)), float64(demand.Peak))
			}
			for port := range sets[i] {
				if loads[port] += rates[i]; loads[port] > usable[port]*(1+1e-9) {
					ports = append(ports, port)
				}
			}
		}
		return ports
	}
	for range flows {
		low, high := 0.0, 1e9
		for range 80 {
			if middle := (low + high) / 2; full(middle) == nil {
				low = middle
			} else {
				high = middle
			}
		}
		filled := full(high)
		full(low * (1 - 1e-8))
		for i := range flows {
			frozen[i] = frozen[i] || slices.ContainsFunc(filled, func(port string) bool { return sets[i][port] })
		}
	}
	return rates
}

func TestTheOptimumOfTreesMatchesANaiveOne(t *testing.T) {
	for seed := range networks(60) {
		f := newNetwork(gmm.Scheme, seed)
		f.plantTrees()
		for i := range 3 {
			kind, l := pick(f, "link: ", "port: "), pick(f, f.links...)
			f.event(time.Duration(i+1)*time.Second, kind+switchList(l.a, l.b), "down: %t", i < 2)
		}
		f.event(4*time.Second, fmt.Sprint("switch: s", f.random.IntN(f.switches)), "state: killed")
		f.duration = 5 * time.Second
		p, err := plan.Parse(registry.Registry{}, "scenario.yaml", []byte(f.String()), topology.Overrides{Algorithm: "gmm"})
		if err != nil {
			t.Fatalf("%v in\n%v", err, f)
		}
		solved, _ := judge.Solve(p)
		for _, epoch := range solved.Epochs {
			usable, sets := map[string]float64{}, make([]map[string]bool, len(p.Scenario.Flows))
			for name, port := range epoch.Ports {
				usable[name] = 0.8 * float64(port.Capacity)
			}
			for i, flow := range p.Scenario.Flows {
				solved, nearest := epoch.Flows[flow.Name], leastDelays(epoch, p.Scenario.Switches[flow.From].Name)
				if sets[i] = map[string]bool{}; !flow.IsTree() {
					solved.Sinks = map[string]result.Sink{"": {Path: solved.Path, CutOff: solved.LimitedBy == result.ByBreak}}
				}
				for name, sink := range solved.Sinks {
					var delay float64
					for hop := 1; hop < len(sink.Path) && !sink.CutOff; hop++ {
						port := sink.Path[hop-1] + ">" + sink.Path[hop]
						sets[i][port], delay = true, delay+float64(epoch.Ports[port].Delay)
					}
					if least, reached := nearest[name]; flow.IsTree() && (reached == sink.CutOff || math.Abs(delay-least) > 1e-9) {
						t.Fatalf("from %gs, %s has %+v, where the least delay is %g, in\n%v", epoch.Start, flow.Name, sink, least, f)
					}
				}
			}
			for i, want := range naiveOptimum(p.Scenario.Flows, sets, usable) {
				if name := p.Scenario.Flows[i].Name; !within(epoch.Flows[name].Optimal, units.Rate(want), 1e-6) {
					t.Fatalf("from %gs, the optimum of %s is %v, want %g, in\n%v", epoch.Start, name, epoch.Flows[name].Optimal, want, f)
				}
			}
		}
	}
}
