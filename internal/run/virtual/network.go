package virtual

import (
	"errors"
	"net/netip"

	"fairnet/endhost"
	"fairnet/internal/core/config"
	"fairnet/internal/core/node"
	"fairnet/internal/core/sample"
	"fairnet/internal/judge"
	"fairnet/internal/run/director"
	"fairnet/internal/scenario/plan"
	"fairnet/internal/spec"
	"fairnet/scheme"
	"fairnet/switchd"
	"fairnet/topology"
	"fairnet/units"
)

// network is every core, and the clock.
type network struct {
	now units.Time
	// halted is when the sources stopped, or Never.
	halted    units.Time
	shared    *node.Shared
	addresses plan.Addresses
	director  *director.Director

	// stations holds the ports, by their ID, and then the hosts.
	stations  []*station
	byAddress map[netip.AddrPort]*station
	agenda    node.Agenda
	// inFlight is the packets sent at this instant. Each one's Next is the way that it takes.
	inFlight []*node.Packet
	datagram []byte
	portsAt  [][]*station
}

// madeUp is an address that only names a node: nothing is ever sent to it.
func madeUp(index int) netip.AddrPort {
	const port = 40000 // Wireshark gives it to no other protocol.
	number := 1<<16 + index + 1
	return netip.AddrPortFrom(netip.AddrFrom4([4]byte{127, byte(number >> 16), byte(number >> 8), byte(number)}), port)
}

func newNetwork(p *plan.Plan, timeline *plan.Timeline, options Options) (*network, error) {
	scenario, script := p.Scenario, timeline.Script()
	n := &network{
		byAddress: map[netip.AddrPort]*station{}, datagram: make([]byte, spec.MaxPacketSize+1024),
		halted: units.Never, portsAt: make([][]*station, len(scenario.Switches)),
	}
	group := plan.Group{Hosts: script.Hosts()}
	for id := range scenario.Ports {
		group.Ports = append(group.Ports, topology.PortID(id))
		n.addresses.Ports = append(n.addresses.Ports, madeUp(id))
	}
	n.addresses.Hosts = make([]netip.AddrPort, len(scenario.Switches))
	for _, id := range group.Hosts {
		n.addresses.Hosts[id] = madeUp(len(scenario.Ports) + int(id))
	}
	daemon := p.Configurer(config.Daemon{}, n.addresses).Config(group, timeline.State, script)
	var err error
	if n.shared, err = node.NewShared(p.Schemes, daemon); err != nil {
		return nil, err
	}
	if options.OnPort != nil {
		n.shared.Scheme = showingPorts(*n.shared.Scheme, options.OnPort)
	}

	for _, address := range daemon.Addresses() {
		s := &station{network: n, address: address, index: n.agenda.Add()}
		n.stations, n.byAddress[address] = append(n.stations, s), s
	}
	directory := daemon.Directory()
	for id := range daemon.Ports {
		s := n.stations[id]
		s.build = func() node.Core { return switchd.NewPort(n.shared, &daemon.Ports[id], s.dial) }
		n.portsAt[scenario.Ports[id].From] = append(n.portsAt[scenario.Ports[id].From], s)
		if err := s.openCapture(options.CaptureDir, scenario.Ports[id].Name, directory.Label(&daemon.Ports[id])); err != nil {
			return nil, errors.Join(err, n.close())
		}
	}
	for i := range daemon.Hosts {
		s := n.stations[len(daemon.Ports)+i]
		s.build = func() node.Core { return endhost.NewHost(n.shared, &daemon.Hosts[i], s.dial) }
	}
	for _, s := range n.stations {
		s.core = s.build()
		s.core.Halt(timeline.End())
		s.reschedule()
	}
	n.director = director.New(p, timeline, script, n, judge.Setup{
		Net: "virtual", Processes: options.Processes, Slowdown: 1, ReportEvery: stride, Addresses: n.addresses,
	})
	return n, nil
}

func showingPorts(d scheme.Descriptor, show func(scheme.Port)) *scheme.Descriptor {
	newPort := d.NewPort
	d.NewPort = func(config scheme.PortConfig) scheme.Port {
		half := newPort(config)
		show(half)
		return half
	}
	return &d
}

// stepsAtOnce bounds the work between looks at the outside world, however dense the traffic.
const stepsAtOnce = 1 << 14

// runUntil handles what is due before t, and reports whether it got through all of that. It stops
// where the scheme fails.
func (n *network) runUntil(t units.Time) (reached bool) {
	cue := n.director.NextAt()
	for range stepsAtOnce {
		if n.shared.Guard.Failed() && n.halted == units.Never {
			return false
		}
		first, next := n.agenda.First()
		switch {
		case cue <= next && cue < min(t, n.halted):
			n.now = max(n.now, cue)
			_ = n.director.Reach(n.now) // Only a process can fail to restart.
			cue = n.director.NextAt()
		case next < t:
			n.now = max(n.now, next)
			s := n.stations[first]
			s.core.Advance(n.now)
			s.reschedule()
		default:
			n.now = t
			return true
		}
		n.deliver()
	}
	return false
}

// held counts the packets in queues and on wires.
func (n *network) held() (packets int64) {
	for _, s := range n.stations {
		if s.core != nil {
			packets += s.core.Ledger().Held
		}
	}
	return packets
}

func (n *network) deliver() {
	// An arrival may send more, which joins the end.
	for i := 0; i < len(n.inFlight); i++ {
		packet := n.inFlight[i]
		packet.Next.(*way).arrive(packet)
	}
	n.inFlight = n.inFlight[:0]
}

// report hands the collector every sample up to t.
func (n *network) report(t units.Time) {
	for _, s := range n.stations {
		if s.core != nil && !s.paused {
			s.core.Collect(t)
			s.reschedule()
		}
	}
	n.deliver()
	n.director.Judge.Add(&n.shared.Report)
	n.shared.Report.Reset()
	n.passOnNews()
}

func (n *network) passOnNews() { n.director.Transcript.Add(n.shared.Guard.Take()) }

// close also lets go of the cores, so that the recording can take their memory.
func (n *network) close() (err error) {
	for _, s := range n.stations {
		if s.core, s.build = nil, nil; s.capture != nil {
			err = errors.Join(err, s.capture.Close())
		}
	}
	n.shared.Pool, n.shared.Report = node.Pool{}, sample.Report{}
	return err
}
