package scheme_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"fairnet"
	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

// port splits its capacity equally, and keeps some shares back.
type port struct {
	capacity units.Rate
	reserve  float64
	flows    scheme.Table[struct{}]
}

func (p *port) Forward(packet scheme.Packet) {
	p.flows.Ensure(packet.Flow)
	packet.Explicit = min(packet.Explicit, p.capacity/units.Rate(float64(p.flows.Len())+p.reserve))
}

func (p *port) Forget(flow wire.FlowID)              { p.flows.Delete(flow) }
func (p *port) SetCapacity(capacity scheme.Capacity) { p.capacity = capacity.Usable() }

// source sends at the least share on its path.
type source struct{ peak, granted units.Rate }

func (s *source) Stamp(packet scheme.Packet)                     { packet.Explicit = units.Unlimited }
func (s *source) Feedback(answer scheme.Packet, _ time.Duration) { s.granted = answer.Explicit }
func (s *source) SetDemand(demand scheme.Demand, _ units.Time)   { s.peak = demand.Peak }
func (s *source) Allowed() units.Rate                            { return min(s.granted, s.peak) }

var split = &scheme.Descriptor{
	Name:    "split",
	Summary: "an equal split of each port",
	Parameters: []scheme.Parameter{
		{Name: "reserve", Kind: scheme.Float, Default: "0", AllowZero: true, Help: "how many shares to keep back"},
	},
	NewPort: func(config scheme.PortConfig) scheme.Port {
		return &port{capacity: config.Capacity.Usable(), reserve: config.Values.Float("reserve")}
	},
	NewSource: func(config scheme.SourceConfig) scheme.Source { return &source{peak: config.Demand.Peak} },
	// Without this, runs would be judged against plain max-min, which keeps nothing back.
	Objective: func(values scheme.Values) scheme.Objective {
		reserve := values.Float("reserve")
		return scheme.Objective{Level: func(load scheme.PortLoad) units.Rate {
			return (load.Capacity.Usable() - load.Held) / units.Rate(load.Rising+reserve)
		}}
	},
}

const twoFlows = `
duration: 1s
links: [{between: [a, b], capacity: 10Mbit/s, utilization: 90%, delay: 2ms}]
flows: [{name: f, from: a, to: b}, {name: g, from: a, to: b}]`

// A whole scheme, run on the virtual clock.
func Example() {
	for _, algorithm := range []string{"split", "split:reserve=1"} {
		summary, err := fairnet.Run(context.Background(), "two flows", fairnet.Options{
			Text: []byte(twoFlows), Algorithm: algorithm, Schemes: []*scheme.Descriptor{split},
		})
		if err != nil {
			log.Fatal(err)
		}
		flow := summary.Epochs[0].Flows["f"]
		fmt.Println(algorithm, "allows", flow.Allowed, "of", flow.Optimal, summary.Passed())
	}
	// Output:
	// split allows 4.5Mbit/s of 4.5Mbit/s true
	// split:reserve=1 allows 3Mbit/s of 3Mbit/s true
}

// A half needs no network to be tested.
func ExamplePort() {
	half := split.NewPort(scheme.PortConfig{
		Values: split.Defaults(), Network: scheme.DefaultNetwork(), Capacity: scheme.Capacity{Raw: 6e6, Utilization: 1},
	})
	for flow := range wire.FlowID(3) {
		header := wire.Header{Flow: flow, Explicit: units.Unlimited}
		half.Forward(scheme.Packet{Header: &header})
		fmt.Println(header.Explicit)
	}
	// Output:
	// 6Mbit/s
	// 3Mbit/s
	// 2Mbit/s
}

func ExampleTable() {
	var rates scheme.Table[units.Rate]
	for _, flow := range []wire.FlowID{7, 3, 7} {
		rate, _ := rates.Ensure(flow)
		*rate += 1e6
	}
	for flow, rate := range rates.All() {
		fmt.Println(flow, *rate)
	}
	// Output:
	// 7 2Mbit/s
	// 3 1Mbit/s
}
