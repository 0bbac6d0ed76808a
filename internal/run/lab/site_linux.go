package lab

import (
	"context"
	"errors"
	"net/netip"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"fairnet/internal/daemon/clock"
	"fairnet/internal/run/agent"
	"fairnet/internal/run/machine"
	"fairnet/internal/run/namespaces"
	"fairnet/internal/scenario/plan"
	"fairnet/topology"
)

// site is a lab's machines, and its sockets on them.
type site struct {
	machines []machine.Machine
	// remotes is the machines again, if they are a cluster's, and remove gives them back.
	remotes []*agent.Remote
	remove  func()
	// place has the machine of each switch, with its host and the ports that leave it.
	place []int
	// lead is the longest of the machines'.
	lead    time.Duration
	network namespaces.Network
	// In a cluster, steering leads to the clock that its machines share, and longestTrip is the longest time.Duration that
	// a round trip between two of them has usually taken. narrowest is nil if packets of any size can cross.
	steering    *clock.Steering
	longestTrip atomic.Int64
	narrowest   *narrowest

	addresses plan.Addresses
	// ports and hosts have the index of each one's socket on its machine.
	ports, hosts []int
}

// useThisMachine puts the whole lab here. Of the hosts, those in used have flows from the start.
func (s *site) useThisMachine(ctx context.Context, scenario *topology.Scenario, used, hosts []topology.SwitchID, options Options) error {
	if err := checkProcesses(divide(scenario, used, options.Processes, s.place, []float64{float64(runtime.NumCPU())})); err != nil {
		return err
	}
	programs, err := machine.FindPrograms(ctx, options.OwnDaemons)
	if err != nil {
		return err
	}
	if options.Net == Namespaces {
		built, err := namespaces.Build(layout(scenario, hosts))
		if err != nil {
			return err
		}
		s.network = built
	}
	s.machines = []machine.Machine{&machine.Local{Network: s.network, Programs: programs, CaptureDir: options.CaptureDir}}
	return nil
}

// open binds a socket for each port and each of the hosts.
func (s *site) open(scenario *topology.Scenario, hosts []topology.SwitchID, options Options) error {
	s.ports, s.hosts = make([]int, len(scenario.Ports)), make([]int, len(scenario.Switches))
	sockets := make([][]machine.Socket, len(s.machines))
	add := func(name string, node namespaces.Node) int {
		m := s.place[node.Switch]
		sockets[m] = append(sockets[m], machine.Socket{Name: name, Node: node})
		return len(sockets[m]) - 1
	}
	for id, port := range scenario.Ports {
		s.ports[id] = add("port "+port.Name, namespaces.Node{Switch: int(port.From)})
	}
	for _, id := range hosts {
		s.hosts[id] = add("host "+scenario.Switches[id].Name, namespaces.Node{Switch: int(id), Host: true})
	}
	bound := make([][]netip.AddrPort, len(s.machines))
	err := s.onEach(func(i int, m machine.Machine) (err error) {
		bound[i], err = m.Open(machine.Site{Sockets: sockets[i], ReceiveBuffer: options.ReceiveBuffer, NoOffload: options.NoOffload})
		return err
	})
	if err != nil {
		return err
	}
	s.addresses = plan.Addresses{Ports: make([]netip.AddrPort, len(s.ports)), Hosts: make([]netip.AddrPort, len(s.hosts))}
	for id, port := range scenario.Ports {
		s.addresses.Ports[id] = bound[s.place[port.From]][s.ports[id]]
	}
	for _, id := range hosts {
		s.addresses.Hosts[id] = bound[s.place[id]][s.hosts[id]]
	}
	return nil
}

// onEach does something to all machines at once.
func (s *site) onEach(do func(int, machine.Machine) error) error {
	var all sync.WaitGroup
	errs := make([]error, len(s.machines))
	for i, m := range s.machines {
		all.Go(func() { errs[i] = do(i, m) })
	}
	all.Wait()
	return errors.Join(errs...)
}

func (s *site) cores() (cores []float64) {
	for _, m := range s.machines {
		cores = append(cores, m.Describe().Cores)
	}
	return cores
}

// tickFor is the tick that suits the most crowded computer, given the busy processes of each machine.
func (s *site) tickFor(busy []int) (tick time.Duration) {
	processes, cores := map[string]int{}, map[string]float64{}
	for i, m := range s.machines {
		on := m.Describe()
		processes[on.Computer] += busy[i]
		cores[on.Computer] += on.Cores
	}
	for computer := range cores {
		tick = max(tick, chooseTick(processes[computer], cores[computer]))
	}
	return tick
}

func layout(scenario *topology.Scenario, hosts []topology.SwitchID) (layout namespaces.Layout) {
	for _, s := range scenario.Switches {
		layout.Switches = append(layout.Switches, s.Name)
	}
	for id := 0; id < len(scenario.Ports); id += 2 {
		layout.Links = append(layout.Links, [2]int{int(scenario.Ports[id].From), int(scenario.Ports[id].To)})
	}
	for _, id := range hosts {
		layout.Hosts = append(layout.Hosts, int(id))
	}
	return layout
}

// sockets lists what a group inherits, in the order that package control states.
func (s *site) sockets(g *group) (indexes []int) {
	for _, id := range g.Ports {
		indexes = append(indexes, s.ports[id])
	}
	for _, id := range g.Hosts {
		indexes = append(indexes, s.hosts[id])
	}
	return indexes
}

// close tells apart the machines that were lost from whatever else went wrong.
func (s *site) close() (lost, err error) {
	err = errors.Join(s.onEach(func(_ int, m machine.Machine) error { return m.Close() }), s.network.Close())
	if lost = s.losses(); s.remove != nil {
		s.remove()
	}
	return lost, err
}
