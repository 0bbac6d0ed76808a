package supervisor

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"slices"
	"time"

	"golang.org/x/sys/unix"

	"fairnet/internal/run/lab"
	"fairnet/internal/run/namespaces"
	"fairnet/result"
	"fairnet/topology"
)

const (
	maxRequest  = 4 << 20
	requestTime = 10 * time.Second
)

func (s *Supervisor) accept(listener *net.UnixListener) {
	for {
		conn, err := listener.AcceptUnix()
		if errors.Is(err, net.ErrClosed) {
			return
		} else if err != nil { // out of descriptors, for now
			time.Sleep(50 * time.Millisecond)
			continue
		}
		go s.handle(conn)
	}
}

func (s *Supervisor) handle(conn *net.UnixConn) {
	var asked request
	_ = conn.SetReadDeadline(time.Now().Add(requestTime))
	if !fromOwner(conn) || json.NewDecoder(io.LimitReader(conn, maxRequest)).Decode(&asked) != nil {
		_ = conn.Close()
		return
	}
	_ = conn.SetReadDeadline(time.Time{})
	if asked.Verb == downVerb {
		folder, err := s.prepare(asked.Out, asked.Force)
		if err != nil {
			_ = json.NewEncoder(conn).Encode(reply{Error: refusal("%v", err)})
			_ = conn.Close()
			return
		}
		select {
		case s.downs <- down{folder, conn}:
			return
		case <-s.stopping:
			if folder != nil {
				_ = folder.Discard()
			}
		}
	}
	defer conn.Close()
	answer, err := s.answer(asked, conn)
	// With no reply, the client waits for the lab to end, and reads why in its record.
	if errors.Is(err, errStopping) {
		return
	}
	if err != nil {
		answer = reply{Error: classify(err)}
	}
	text, err := json.Marshal(answer)
	if err != nil {
		text, _ = json.Marshal(reply{Error: classify(err)})
	}
	_, _ = conn.Write(text)
}

// fromOwner backs up the permissions of the record's folder.
func fromOwner(conn *net.UnixConn) (owner bool) {
	if raw, err := conn.SyscallConn(); err == nil {
		_ = raw.Control(func(descriptor uintptr) {
			peer, err := unix.GetsockoptUcred(int(descriptor), unix.SOL_SOCKET, unix.SO_PEERCRED)
			owner = err == nil && int(peer.Uid) == os.Geteuid()
		})
	}
	return owner
}

var errStopping = errors.New("the lab is stopping")

func (s *Supervisor) ending() bool {
	select {
	case <-s.stopping:
	case <-s.lab.Done():
	default:
		return false
	}
	return true
}

func (s *Supervisor) answer(asked request, conn *net.UnixConn) (answer reply, err error) {
	s.changes.RLock()
	defer s.changes.RUnlock()
	if s.ending() {
		return answer, errStopping
	}
	switch asked.Verb {
	case statusVerb:
		answer.Status = s.status()
	case setVerb:
		err = s.lab.Set(asked.Words)
	case addVerb:
		err = s.lab.Add(asked.Subject, asked.Words)
	case removeVerb:
		err = s.lab.Remove(asked.Subject)
	case waitVerb:
		answer.Convergence, err = s.wait(asked.Timeout, conn)
	case execVerb:
		err = s.exec(asked, conn)
	default:
		err = fmt.Errorf("lab %q was started by another version of fairnet, which has no %q", s.record.name, asked.Verb)
	}
	return answer, err
}

func (s *Supervisor) status() *Status {
	return &Status{
		Name: s.record.name, State: Up, PID: os.Getpid(), Net: string(s.options.Net), URL: s.options.URL,
		Snapshot: s.lab.Snapshot(), Processes: s.lab.Processes(), Names: s.lab.Network().Names(), Printed: s.lab.Printed(),
	}
}

func classify(err error) *Error {
	if known, ok := errors.AsType[*Error](err); ok {
		return known
	}
	if _, ok := errors.AsType[topology.Problems](err); ok {
		return &Error{refused, err.Error()}
	}
	return &Error{failed, err.Error()}
}

// exec hands the connection to a keeper inside the node's namespace.
func (s *Supervisor) exec(asked request, conn *net.UnixConn) error {
	if s.options.Net != lab.Namespaces {
		return refusal("lab %q has no namespaces to run a command in; start it with --net netns", s.record.name)
	}
	switches := s.lab.Snapshot().Switches
	index := slices.IndexFunc(switches, func(known result.Switch) bool { return known.Name == asked.Subject })
	if index < 0 {
		var names []string
		for _, known := range switches {
			names = append(names, known.Name)
		}
		return refusal("lab %q has no switch %q%s", s.record.name, asked.Subject, hint(asked.Subject, names))
	}
	if asked.Host {
		if err := s.lab.JoinIP(topology.SwitchID(index)); err != nil {
			return err
		}
	}
	return s.keepers.Start(s.lab.Network(), namespaces.Node{Switch: index, Host: asked.Host}, conn)
}
