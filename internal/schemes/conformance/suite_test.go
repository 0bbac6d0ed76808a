package conformance

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"fairnet/internal/schemes/registry"
	"fairnet/result"
	"fairnet/scheme"
	"fairnet/topology"
)

func TestScheme(t *testing.T) {
	for _, descriptor := range (registry.Registry{}).Emulated() {
		t.Run(descriptor.Name, func(t *testing.T) {
			t.Parallel()
			t.Run("converges", func(t *testing.T) { converges(t, descriptor) })
			t.Run("recovers", func(t *testing.T) { recovers(t, descriptor) })
			if descriptor.Promises.Endures {
				t.Run("endures", func(t *testing.T) { endures(t, descriptor) })
			}
			t.Run("forgets", func(t *testing.T) { forgets(t, descriptor) })
		})
	}
}

func (n *network) run(t *testing.T) []result.Epoch {
	t.Helper()
	return run(t, n.String(), topology.Overrides{}).Summary.Epochs
}

// converges has flows join and leave. Where a bound applies, every epoch must keep to it.
func converges(t *testing.T, descriptor *scheme.Descriptor) {
	var count tally
	for seed := range networks(6) {
		n := newNetwork(descriptor, seed)
		n.comeAndGo()
		epochs := n.run(t)
		count.expect(n, epochs...)
		withinBounds(t, n, epochs)
	}
	count.check(t, descriptor.Promises.Converges)
}

func withinBounds(t *testing.T, n *network, epochs []result.Epoch) {
	t.Helper()
	for _, epoch := range epochs {
		if epoch.BoundLoops != nil && epoch.SettleLoops != nil && *epoch.SettleLoops > *epoch.BoundLoops {
			t.Errorf("%.1f loops to settle, over the bound of %.1f: %s\nin\n%v", *epoch.SettleLoops, *epoch.BoundLoops, describe(epoch), n)
		}
	}
}

// recovers tries each fault in turn, for less than flow_timeout or for more. Even a scheme that
// promises no recovery must stay sound.
func recovers(t *testing.T, descriptor *scheme.Descriptor) {
	var count tally
	faults := slices.Concat(outages, []fault{scramble}, packetFaults)
	for seed := range networks(len(faults)) {
		n := newNetwork(descriptor, seed)
		from := 300 * time.Millisecond
		until := from + pick(n, flowTimeout/4, 2*flowTimeout)
		faults[seed%len(faults)].harm(n, from, until)
		n.duration = until + 2*flowTimeout + n.stage
		epochs := n.run(t)
		count.expect(n, epochs[len(epochs)-1])
	}
	if descriptor.Promises.Recovers {
		count.check(t, descriptor.Promises.Converges)
	}
}

// endures judges the epochs during a fault. Flows that are cut off must give up their share.
func endures(t *testing.T, descriptor *scheme.Descriptor) {
	var count tally
	faults := slices.Concat(packetFaults, outages)
	for seed := range networks(len(faults)) {
		n := newNetwork(descriptor, seed)
		from := 300 * time.Millisecond
		n.duration = from + 3*flowTimeout + n.stage
		faults[seed%len(faults)].harm(n, from, n.duration-time.Millisecond)
		count.expect(n, n.run(t)[1])
	}
	count.check(t, descriptor.Promises.Converges)
}

// forgets stops every flow, with its last packet lost or not, and then looks into the ports.
func forgets(t *testing.T, descriptor *scheme.Descriptor) {
	var halves []scheme.Port
	newPort := descriptor.NewPort
	defer func() { descriptor.NewPort = newPort }()
	descriptor.NewPort = func(config scheme.PortConfig) scheme.Port {
		halves = append(halves, newPort(config))
		return halves[len(halves)-1]
	}
	for seed := range networks(2) {
		n, stop := newNetwork(descriptor, seed), 500*time.Millisecond
		for i := range n.flows {
			n.flows[i].keys += fmt.Sprint(", stop: ", stop)
		}
		halves, n.duration = nil, stop+flowTimeout*3/4
		if seed%2 == 1 {
			n.onEveryLink(stop, "loss: 100%")
			n.duration += 2 * flowTimeout
		}
		n.run(t)
		for _, half := range halves {
			if state := half.(scheme.Reporter).State(10); state.Known > 0 || len(state.Table) > 0 {
				t.Fatalf("a port still holds %+v at the end of\n%v", state, n)
			}
		}
	}
}
