package supervisor

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"os"
	"os/signal"
	"sync"
	"syscall"
	"time"

	"fairnet/internal/fabric"
	"fairnet/internal/figures"
	"fairnet/internal/keeper"
)

// Lab is what a supervisor holds.
type Lab interface {
	Snapshot() *figures.Snapshot
	Set(words []string) error
	Add(name string, keyValues []string) error
	Remove(name string) error
	Processes() []Process
	Fabric() fabric.Fabric
	Done() <-chan struct{}
	Stop() (*figures.Recording, error)
}

// Options says how a lab was started, and what to do when it ends.
type Options struct {
	Net, URL    string
	JSON, Check bool
	// Out is the folder that was given to `up`, if any.
	Out string
	// Save writes the run into a folder.
	Save func(folder string, recording *figures.Recording) error
}

// Supervisor is the detached process's hold on one lab.
type Supervisor struct {
	ctx     context.Context
	starter *starter
	lab     Lab
	options Options
	keepers keeper.Group

	// changes is held for reading by each request that uses the lab, and for writing as it stops.
	changes  sync.RWMutex
	stopping chan struct{}
	downs    chan down

	mutex  sync.Mutex
	record *record
}

// down is a client that waits for the lab's end.
type down struct {
	out  string
	conn *net.UnixConn
}

// Begin starts the life of a supervisor. The context ends if `up` does, or on SIGINT or SIGTERM.
// Call Claim and then Serve, and Close in any case.
func Begin() (*Supervisor, context.Context) {
	// SIGPIPE is caught so that a closed standard error cannot cut the undoing short.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE, syscall.SIGHUP)
	ctx, cancel := signal.NotifyContext(context.Background(), syscall.SIGINT, syscall.SIGTERM)
	s := &Supervisor{ctx: ctx, stopping: make(chan struct{}), downs: make(chan down)}
	s.starter = watchStarter(func() {
		cancel()
		time.Sleep(undoTime) // set-up may be stuck, reading a terminal perhaps
		s.Close()
		os.Exit(failed)
	})
	return s, ctx
}

// Claim reserves the lab's name. If a dead lab had it, Claim returns why that one ended.
func (s *Supervisor) Claim(name string) (replaced *Ending, err error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.record, replaced, err = claim(name)
	return replaced, err
}

// Close removes the record, unless it holds an ending that nobody has seen.
func (s *Supervisor) Close() {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.record == nil {
		return
	}
	if _, err := os.Stat(s.record.path(endingFile)); err != nil {
		s.record.remove()
	}
}

// Serve lets `up` return, and answers requests until the lab has ended. It always stops the lab.
func (s *Supervisor) Serve(lab Lab, options Options) error {
	s.lab, s.options = lab, options
	listener, err := net.ListenUnix("unix", s.record.address())
	confirmed := false
	if err == nil {
		defer listener.Close()
		go s.accept(listener)
		confirmed, err = s.starter.release(s.record.path(logFile))
	}
	if !confirmed {
		_, _ = s.stop()
		return err
	}
	asked, cause := s.awaitEnd()
	recording, err := s.stop()
	if asked != nil {
		ending := s.conclude(recording, err, asked.out)
		s.record.remove()
		// The connection stays open, so that the client sees this process end.
		return json.NewEncoder(asked.conn).Encode(reply{Ending: ending})
	}
	if err != nil {
		cause = err
	}
	text, err := json.Marshal(s.conclude(recording, cause, s.record.path(runFolder)))
	if err != nil {
		return err
	}
	return os.WriteFile(s.record.path(endingFile), text, 0o600)
}

// awaitEnd returns the request to end the lab, or else why it must end.
func (s *Supervisor) awaitEnd() (*down, error) {
	check := time.NewTicker(2 * time.Second)
	defer check.Stop()
	for {
		select {
		case asked := <-s.downs:
			return &asked, nil
		case <-s.lab.Done():
			return nil, errors.New("it ended by itself")
		case <-s.ctx.Done():
			return nil, errors.New("its supervisor was told to stop by a signal")
		case <-check.C:
			if !s.record.inPlace() { // nobody could ever reach the lab again
				return nil, errors.New("its record was removed")
			}
		}
	}
}

func (s *Supervisor) stop() (*figures.Recording, error) {
	close(s.stopping)
	s.changes.Lock()
	defer s.changes.Unlock()
	s.keepers.End()
	return s.lab.Stop()
}

// conclude saves the run under `up`'s --out and under also, where they are given.
func (s *Supervisor) conclude(recording *figures.Recording, cause error, also string) *Ending {
	ending := &Ending{JSON: s.options.JSON, Check: s.options.Check}
	if recording != nil {
		ending.keep(&recording.Summary)
		if also == s.options.Out || !s.record.inPlace() {
			also = ""
		}
		for _, folder := range []string{s.options.Out, also} {
			if folder == "" {
				continue
			}
			if err := s.options.Save(folder, recording); err != nil {
				cause = errors.Join(cause, fmt.Errorf("save the run: %w", err))
			}
		}
	}
	if cause != nil {
		ending.Error = cause.Error()
	}
	return ending
}
