package lab

import (
	"fmt"
	"slices"
	"time"

	"fairnet/internal/core/config"
	"fairnet/internal/scenario/plan"
	"fairnet/topology"
)

// group is the work of one process.
type group struct {
	plan.Group
	name    string
	machine int
}

func (g *group) program() string {
	if len(g.Ports) > 0 {
		return "switchd"
	}
	return "endhost"
}

// maxProcesses is far more than any machine can keep on time.
const maxProcesses = 4000

func checkProcesses(groups []group) error {
	counts, most := map[int]int{}, 0
	for _, g := range groups {
		counts[g.machine]++
		most = max(most, counts[g.machine])
	}
	if most > maxProcesses {
		return fmt.Errorf("this network would take %d processes, and the limit is %d on a machine; use --processes core", most, maxProcesses)
	}
	return nil
}

// coresOf numbers the cores of all machines from 1, and shares each machine's out among its switches.
func coresOf(place []int, cores []float64) []int {
	switches, placed, first := make([]int, len(cores)), make([]int, len(cores)), []int{1}
	for _, m := range place {
		switches[m]++
	}
	for m, count := range cores {
		first = append(first, first[m]+max(int(count), 1))
	}
	of := make([]int, len(place))
	for id, m := range place {
		of[id] = first[m] + placed[m]*(first[m+1]-first[m])/switches[m]
		placed[m]++
	}
	return of
}

// divide shares a scenario's ports and the given hosts out among processes. Place has the machine of
// each switch, and cores the processors of each machine.
func divide(scenario *topology.Scenario, hosts []topology.SwitchID, grouping Grouping, place []int, cores []float64) []group {
	var groups []group
	index := map[string]int{}
	member := func(name string, at topology.SwitchID) *group {
		if _, known := index[name]; !known {
			index[name], groups = len(groups), append(groups, group{name: name, machine: place[at]})
		}
		return &groups[index[name]]
	}
	halts := map[topology.SwitchID]bool{}
	for _, event := range scenario.Events {
		if id, halted := event.Halts(); halted {
			halts[id] = true
		}
	}
	core := coresOf(place, cores)
	for id, port := range scenario.Ports {
		name := "port " + port.Name
		if grouping == ByCore && !halts[port.From] {
			name = fmt.Sprint("ports of core ", core[port.From])
		} else if grouping != ByLink {
			name = "switch " + scenario.Switches[port.From].Name
		}
		g := member(name, port.From)
		g.Ports = append(g.Ports, topology.PortID(id))
	}
	for _, id := range hosts {
		name := "host " + scenario.Switches[id].Name
		if grouping == ByCore {
			name = fmt.Sprint("hosts of core ", core[id])
		}
		g := member(name, id)
		g.Hosts = append(g.Hosts, id)
	}
	return groups
}

const (
	baseTick = time.Millisecond
	// wakeAllowance is a few times the CPU that a wake-up costs, so that waking leaves most of each
	// core for packets.
	wakeAllowance = 160 * time.Microsecond
)

// countBusy counts, for each machine, the groups that packets will pass through. In an endless lab that may be any.
func countBusy(groups []group, machines int, state *topology.State, endless bool) []int {
	busy, used := make([]int, machines), make([]bool, len(state.Ports))
	for i := range state.Flows {
		for _, port := range state.Flows[i].Path {
			used[port], used[port.Reverse()] = true, true
		}
	}
	for _, g := range groups {
		if endless || len(g.Hosts) > 0 || slices.ContainsFunc(g.Ports, func(port topology.PortID) bool { return used[port] }) {
			busy[g.machine]++
		}
	}
	return busy
}

// chooseTick lengthens the tick when many processes share few cores.
func chooseTick(processes int, cores float64) time.Duration {
	return max(baseTick, time.Duration(float64(processes)*float64(wakeAllowance)/cores).Round(baseTick))
}

// tickForSelfClocking quarters the tick where a link is too short to put a tick's arrivals back in
// order. Bunched packets would look like congestion to such a scheme.
func tickForSelfClocking(state *topology.State, tick time.Duration, slowdown float64) time.Duration {
	for i := range state.Ports {
		if float64(state.Ports[i].Link.LeastDelay())*slowdown < config.TicksToSort*float64(tick) {
			return tick / 4
		}
	}
	return tick
}

// tickOf halves the tick, up to twice, for ports whose delay is too short to hide it. Otherwise
// lateness would add up along a path of such links.
func tickOf(g *group, state *topology.State, tick time.Duration, slowdown float64) time.Duration {
	for i := range state.Flows {
		// A real program feels the lateness at a tunnel's end, where no later hop takes it back.
		if flow := &state.Flows[i]; flow.Settings.Tunnel && (slices.Contains(g.Hosts, flow.To) || slices.Contains(g.Ports, flow.Path[len(flow.Path)-1])) {
			return min(tick, baseTick) / 4
		}
	}
	own := tick
	for _, id := range g.Ports {
		for own > tick/4 && float64(state.Ports[id].Link.LeastDelay())*slowdown < float64(own)/4 {
			own /= 2
		}
	}
	return own
}

// chooseReportEvery keeps reporting to a few hundred messages, and a few thousand ports, a second.
func chooseReportEvery(processes, ports int) time.Duration {
	const perProcess, perPort = 2500 * time.Microsecond, 250 * time.Microsecond
	return min(max(100*time.Millisecond, time.Duration(processes)*perProcess, time.Duration(ports)*perPort), time.Second)
}
