package topology

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"
)

// bestByTrying walks every path without a loop, and keeps the best by the documented order.
func bestByTrying(s *Scenario, from, to SwitchID) string {
	var best []string
	var least time.Duration
	var walk func(at SwitchID, names []string, delay time.Duration)
	walk = func(at SwitchID, names []string, delay time.Duration) {
		if slices.Contains(names, s.Switches[at].Name) {
			return
		}
		names = append(slices.Clip(names), s.Switches[at].Name)
		if at == to && (best == nil || cmp.Or(cmp.Compare(delay, least), cmp.Compare(len(names), len(best)), slices.Compare(names, best)) < 0) {
			best, least = names, delay
		}
		for _, port := range s.Ports {
			if port.From == at {
				walk(port.To, names, delay+port.Link.Delay)
			}
		}
	}
	walk(from, nil, 0)
	return strings.Join(best, " ")
}

func TestRoutesAreTheBestOfAllPaths(t *testing.T) {
	const switches = 6
	random := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		names := random.Perm(switches)
		links, flows := "defaults: {link: {capacity: 1Mbps}}\nlinks:\n", "flows:\n"
		for a := range switches {
			for b := range a {
				if b == a-1 || random.IntN(2) == 0 {
					links += fmt.Sprintf("- {between: [%d, %d], delay: %dms, reverse: {delay: %dms}}\n", names[a], names[b], random.IntN(3), random.IntN(3))
				}
				flows += fmt.Sprintf("- {name: %d-%d, from: %[1]d, to: %[2]d}\n", a, b)
			}
		}
		s := mustParse(t, links+flows)
		for id, flow := range s.Flows {
			equal(t, links+flow.Name, way(NewState(s), FlowID(id)), bestByTrying(s, flow.From, flow.To))
		}
	}
}
