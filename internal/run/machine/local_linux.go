package machine

import (
	"fmt"
	"net"
	"net/netip"
	"os"
	"runtime"
	"sync"

	"fairnet/internal/daemon/clock"
	"fairnet/internal/daemon/udp"
	"fairnet/internal/run/namespaces"
)

// Local is this computer.
type Local struct {
	// Network is where the sockets live. Close it after the machine.
	Network  namespaces.Network
	Programs Programs
	// CaptureDir is the folder for the ports' captures.
	CaptureDir string

	site    Site
	sockets []*os.File
	mutex   sync.Mutex
	seats   map[string]*seat
}

// seat is what a daemon keeps from one life to the next.
type seat struct {
	metrics    *os.File
	metricsURL string
	agenda     Agenda
	// latest is the life that was last asked for.
	latest *process
}

// Describe implements Machine.
func (*Local) Describe() Description { return Description{Cores: float64(runtime.NumCPU())} }

// Open implements Machine.
func (l *Local) Open(site Site) ([]netip.AddrPort, error) {
	l.site, l.sockets = site, make([]*os.File, len(site.Sockets))
	addresses := make([]netip.AddrPort, len(site.Sockets))
	for i, socket := range site.Sockets {
		err := l.Network.Enter(socket.Node, func() (err error) {
			l.sockets[i], addresses[i], err = udp.Bind(netip.AddrPortFrom(l.Network.Address(socket.Node), 0),
				udp.Options{ReceiveBuffer: site.ReceiveBuffer, NoOffload: site.NoOffload})
			return err
		})
		if err != nil {
			return nil, fmt.Errorf("%s: %w", socket.Name, err)
		}
	}
	return addresses, nil
}

// Start implements Machine.
func (l *Local) Start(launch Launch, listener Listener) (Process, error) {
	seat, err := l.seatOf(launch.Name)
	if err != nil {
		return nil, err
	}
	files := []*os.File{seat.metrics}
	for _, index := range launch.Sockets {
		files = append(files, l.sockets[index])
	}
	p, earlier := newProcess(seat, l.CaptureDir, listener), seat.latest
	spawn := func() error {
		// A daemon starts in the namespace of its first socket. Its sockets work from any.
		return l.Network.Enter(l.site.Sockets[launch.Sockets[0]].Node, func() error {
			return p.spawn(l.Programs[launch.Program], launch.Name, files)
		})
	}
	if launch.At <= clock.Now() && (earlier == nil || earlier.hasEnded()) {
		if err := spawn(); err != nil {
			return nil, err
		}
	} else {
		seat.agenda.Do(launch.At, func() {
			if earlier != nil {
				<-earlier.ended
			}
			if err := spawn(); err != nil {
				p.end(*Unstarted(err))
			}
		})
	}
	seat.latest = p
	return p, nil
}

func (l *Local) seatOf(name string) (*seat, error) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if known := l.seats[name]; known != nil {
		return known, nil
	}
	listener, err := net.ListenTCP("tcp4", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		return nil, err
	}
	defer listener.Close()
	s := &seat{metricsURL: fmt.Sprintf("http://%v/metrics", listener.Addr())}
	if s.metrics, err = listener.File(); err != nil {
		return nil, err
	}
	if l.seats == nil {
		l.seats = map[string]*seat{}
	}
	l.seats[name] = s
	return s, nil
}

// Close implements Machine.
func (l *Local) Close() error {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	for _, s := range l.seats {
		if s.latest != nil && !s.latest.hasEnded() {
			s.latest.Signal(Kill, 0)
		}
	}
	for _, s := range l.seats {
		if s.latest != nil {
			<-s.latest.ended
		}
		s.metrics.Close()
	}
	for _, socket := range l.sockets {
		socket.Close() // Closing a nil file does nothing.
	}
	return nil
}
