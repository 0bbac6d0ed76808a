package survey

import (
	"context"
	"fmt"
	"net"
	"net/netip"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"fairnet/internal/core/sample"
	"fairnet/internal/daemon/clock"
	"fairnet/internal/daemon/control"
)

// Surveyor answers other machines' questions, and asks its own.
type Surveyor struct {
	socket *stampedSocket
	// steer is told each change, in order.
	steer func(control.Bearings)

	mutex sync.Mutex
	// setup is nil until Begin. From then on the keys of paths stay as they are.
	setup *Setup
	paths map[netip.AddrPort]*path
}

// Listen opens a machine's socket, on a port that the kernel picks. The surveyor calls steer whenever the machine's
// daemons need new bearings. That must not block.
func Listen(address netip.Addr, steer func(control.Bearings)) (*Surveyor, error) {
	socket, err := listenStamped(address)
	if err != nil {
		return nil, fmt.Errorf("open a socket to measure the network: %w", err)
	}
	s := &Surveyor{socket: socket, steer: steer, paths: map[netip.AddrPort]*path{}}
	go s.listen()
	return s, nil
}

// Address is where other machines ask.
func (s *Surveyor) Address() netip.AddrPort { return s.socket.LocalAddr().(*net.UDPAddr).AddrPort() }

// Close ends the answering.
func (s *Surveyor) Close() error { return s.socket.Close() }

func (s *Surveyor) listen() {
	for {
		datagram, from, at, err := s.socket.read()
		if err != nil {
			return
		}
		if m, ok := parseMessage(datagram); ok {
			s.hear(m, from, at)
		}
	}
}

func (s *Surveyor) hear(m message, from netip.AddrPort, at clock.Monotonic) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	switch p := s.paths[from]; {
	case s.setup == nil || m.Token != s.setup.Token:
	case !m.isAnswer():
		// The daemons take packets only from the addresses that they know, so a translated one must not pass here either.
		if m.From == from.Addr().As16() {
			m.Heard, m.Offset, m.Answered = at, s.correction().OffsetAt(at), clock.Now()
			s.socket.send(m, from)
		}
	case p != nil && p.answered(clock.Exchange{Asked: m.Asked, Heard: m.Heard, Answered: m.Answered, Back: at}, m.Offset-s.correction().OffsetAt(at)):
		s.steer(s.bearings())
	}
}

// correction is what the machine's daemons follow.
func (s *Surveyor) correction() clock.Correction {
	if s.setup.Reference == nil {
		return clock.Correction{}
	}
	return s.paths[s.setup.Reference.Address].follower.Correction()
}

func (s *Surveyor) bearings() control.Bearings {
	bearings := control.Bearings{Correction: s.correction(), Leads: map[netip.Addr]time.Duration{}}
	for _, p := range s.paths {
		if p.neighbour {
			bearings.Leads[p.Address.Addr()] = p.lead
		}
	}
	return bearings
}

// Begin takes the first measurements, while the other machines do the same. It returns the limit towards each neighbour.
// If a machine does not answer, it fails after Patience.
func (s *Surveyor) Begin(ctx context.Context, setup Setup) (map[int]Limit, error) {
	s.mutex.Lock()
	s.setup = &setup
	for place, machine := range setup.Neighbours {
		s.paths[machine.Address] = &path{Machine: machine, place: place, neighbour: true}
	}
	if reference := setup.Reference; reference != nil {
		if s.paths[reference.Address] == nil {
			s.paths[reference.Address] = &path{Machine: *reference}
		}
		s.paths[reference.Address].follower = new(clock.Follower)
	}
	s.mutex.Unlock()

	limits := map[int]Limit{}
	measuring, ctx := errgroup.WithContext(ctx)
	for _, p := range s.paths {
		measuring.Go(func() error {
			trip, err := s.reach(ctx, p)
			if err != nil || !p.neighbour {
				return err
			}
			limit, err := measureLimit(ctx, &setup, p.Address, trip)
			if err != nil {
				return fmt.Errorf("measure the MTU from %s to %s: %w", setup.Self.Name, p.Name, err)
			}
			s.mutex.Lock()
			defer s.mutex.Unlock()
			limits[p.place] = limit
			return nil
		})
	}
	err := measuring.Wait()
	s.Report() // The first, rough estimates steered no packet.
	return limits, err
}

// reach gets a machine's first answers, and returns a usual round trip.
func (s *Surveyor) reach(ctx context.Context, p *path) (time.Duration, error) {
	for began := time.Now(); ; {
		s.mutex.Lock()
		answers, late := p.answers, time.Since(began) >= s.setup.Patience
		if answers >= firstAnswers || answers > 0 && late {
			defer s.mutex.Unlock()
			report := p.report()
			return 2*report.Delay + report.Jitter, nil
		}
		s.mutex.Unlock()
		if late {
			return 0, fmt.Errorf("UDP is blocked between %s and %s: no answer came from %v in %v; let UDP pass between the pods "+
				"on every port, with their addresses unchanged (look for a NetworkPolicy, or a firewall between the nodes)",
				s.setup.Self.Name, p.Name, p.Address, s.setup.Patience)
		}
		s.socket.send(s.setup.question(), p.Address)
		select {
		case <-time.After(askFirstEvery):
		case <-ctx.Done():
			return 0, ctx.Err()
		}
	}
}

// Watch goes on measuring after Begin, until ctx ends or a machine falls silent.
func (s *Surveyor) Watch(ctx context.Context) error {
	ticker := time.NewTicker(askEvery)
	defer ticker.Stop()
	for {
		if err := s.askAll(); err != nil {
			return err
		}
		select {
		case <-ticker.C:
		case <-ctx.Done():
			return nil
		}
	}
}

func (s *Surveyor) askAll() error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for _, p := range s.paths {
		if p.unanswered >= int(s.setup.Patience/askEvery) {
			return fmt.Errorf("UDP no longer passes between %s and %s: no answer came from %v in %v", s.setup.Self.Name, p.Name, p.Address, s.setup.Patience)
		}
		p.asked()
		s.socket.send(s.setup.question(), p.Address)
	}
	return nil
}

// Report covers the time since the last.
func (s *Surveyor) Report() (report sample.Machine) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for _, p := range s.paths {
		if p.answers > 0 && p.neighbour {
			report.Paths = append(report.Paths, p.report())
		}
		if p.answers > 0 && p.follower != nil {
			report.ClockError = p.follower.Error(clock.Now())
		}
	}
	return report
}
