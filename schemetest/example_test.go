package schemetest_test

import (
	"context"
	"fmt"
	"strings"
	"time"

	"fairnet/scheme"
	"fairnet/schemetest"
	"fairnet/units"
	"fairnet/wire"
)

// port splits its capacity equally, even among flows that cannot use their part.
type port struct {
	capacity units.Rate
	flows    scheme.Table[struct{}]
}

func (p *port) Forward(packet scheme.Packet) {
	p.flows.Ensure(packet.Flow)
	packet.Explicit = min(packet.Explicit, p.capacity/units.Rate(p.flows.Len()))
}

func (p *port) Forget(flow wire.FlowID)              { p.flows.Delete(flow) }
func (p *port) SetCapacity(capacity scheme.Capacity) { p.capacity = capacity.Usable() }
func (p *port) State(int) scheme.State               { return scheme.State{Known: p.flows.Len()} }

type source struct{ peak, granted units.Rate }

func (s *source) Stamp(packet scheme.Packet)                     { packet.Explicit = units.Unlimited }
func (s *source) Feedback(answer scheme.Packet, _ time.Duration) { s.granted = answer.Explicit }
func (s *source) SetDemand(demand scheme.Demand, _ units.Time)   { s.peak = demand.Peak }
func (s *source) Allowed() units.Rate                            { return min(s.granted, s.peak) }

func split() *scheme.Descriptor {
	return &scheme.Descriptor{
		Name:      "split",
		Summary:   "an equal split of each port",
		NewPort:   func(config scheme.PortConfig) scheme.Port { return &port{capacity: config.Capacity.Usable()} },
		NewSource: func(config scheme.SourceConfig) scheme.Source { return &source{peak: config.Demand.Peak} },
	}
}

// An equal split is sound, but it is not max-min fair. That only shows once it promises to be.
func ExampleCheck() {
	descriptor, few := split(), schemetest.Options{Networks: 6}
	unchecked, err := schemetest.Check(context.Background(), descriptor, few)
	fmt.Println(err, unchecked)

	descriptor.Promises.Converges = 1
	_, err = schemetest.Check(context.Background(), descriptor, few)
	fmt.Println(strings.Join(strings.Split(err.Error(), "\n")[:2], "\n"))
	// Output:
	// <nil> [converges recovers endures paces feedback weights trees tree-faults]
	// converges failed.
	//   Promised: Flows reach their fair rates as flows join and leave, and capacities change, within 1s, to a tolerance of 1%.
}
