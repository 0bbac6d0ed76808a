package agent

import (
	"bufio"
	"context"
	"encoding/gob"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/netip"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"fairnet/internal/daemon/clock"
	"fairnet/internal/daemon/control"
	"fairnet/internal/run/machine"
	"fairnet/internal/run/namespaces"
	"fairnet/internal/run/survey"
)

// agent carries out one lab's requests.
type agent struct {
	greeting Greeting
	address  netip.Addr
	local    *machine.Local
	reports  chan *Report
	// serving ends with the stream, and has the cause.
	serving context.Context
	stop    context.CancelCauseFunc

	// surveyor is there once the machine is open, and blocked has the error at which it gave up.
	surveyor *survey.Surveyor
	blocked  atomic.Pointer[string]

	mutex     sync.Mutex
	processes map[int]machine.Process
	// steered holds the processes that have started, and so are told each change of the bearings.
	steered  map[int]bool
	bearings *control.Bearings
}

// Serve offers this computer as a machine whose sockets are at an address. It returns, with every daemon
// ended, when the lab closes the stream or falls silent.
func Serve(ctx context.Context, stream io.ReadWriter, address netip.Addr, greeting Greeting) error {
	if err := json.NewEncoder(stream).Encode(greeting); err != nil {
		return err
	}
	// A lab that reads slowly holds up the daemons' reporters, which know how to wait.
	const mostWaiting = 64
	a := &agent{
		greeting: greeting, address: address, local: &machine.Local{Network: namespaces.At(address)},
		reports: make(chan *Report, mostWaiting), processes: map[int]machine.Process{},
		steered: map[int]bool{}, bearings: &control.Bearings{},
	}
	a.serving, a.stop = context.WithCancelCause(ctx)
	metered, requests := &meter{ReadWriter: stream}, make(chan *Request)
	go a.read(metered, requests)
	go a.write(metered)
	go a.watch(metered)
	for a.serving.Err() == nil {
		select {
		case request := <-requests:
			a.answer(request)
		case <-a.serving.Done():
		}
	}
	err := errors.Join(a.local.Close(), a.local.Network.Close(), os.RemoveAll(a.local.CaptureDir))
	if cause := context.Cause(a.serving); !errors.Is(cause, io.EOF) {
		return errors.Join(cause, err)
	}
	return err
}

func (a *agent) read(stream io.Reader, requests chan<- *Request) {
	for decoder := gob.NewDecoder(bufio.NewReader(stream)); ; {
		request := new(Request)
		if err := decoder.Decode(request); err != nil {
			a.stop(fmt.Errorf("read from the lab: %w", err))
			return
		}
		select {
		case requests <- request:
		case <-a.serving.Done():
			return
		}
	}
}

// write sends the reports that are waiting together, since each write wakes every program that relays it.
func (a *agent) write(stream io.Writer) {
	buffer := bufio.NewWriterSize(stream, 64<<10)
	for encoder := gob.NewEncoder(buffer); ; {
		select {
		case <-a.serving.Done():
			return
		case report := <-a.reports:
			err := encoder.Encode(report)
			if err == nil && len(a.reports) == 0 {
				err = buffer.Flush()
			}
			if err != nil {
				a.stop(fmt.Errorf("write to the lab: %w", err))
			}
		}
	}
}

func (a *agent) watch(stream *meter) {
	ticker := time.NewTicker(pulse)
	defer ticker.Stop()
	beat := func() {
		select {
		case a.reports <- &Report{}:
		default: // Those that wait will do as well.
		}
	}
	if stream.fallsSilent(ticker.C, agentPatience, a.serving.Done(), beat) {
		a.stop(fmt.Errorf("nothing came from the lab for %v", agentPatience*pulse))
	}
}

func (a *agent) report(report *Report) {
	select {
	case a.reports <- report:
	case <-a.serving.Done():
	}
}

func (a *agent) answer(request *Request) {
	answer := &Report{Call: request.Call}
	if err := a.obey(request, answer); err != nil {
		answer.Error = err.Error()
	}
	if answer.Now = clock.Now(); request.Call != 0 {
		a.report(answer)
	}
}

func (a *agent) obey(request *Request, answer *Report) (err error) {
	a.mutex.Lock()
	process := a.processes[request.Process]
	a.mutex.Unlock()
	switch {
	case request.Open != nil:
		if answer.Addresses, err = a.open(*request.Open); err == nil {
			answer.Surveyor = a.surveyor.Address()
		}
	case request.Survey != nil:
		go a.survey(request.Call, *request.Survey)
		request.Call = 0
	case request.Measure:
		answer.Measured = a.measure()
	case request.Close:
		// It may take long, and the lab's signs of life must be read meanwhile.
		call := request.Call
		request.Call = 0
		go a.close(call)
	case request.Launch != nil:
		a.launch(request.Process, *request.Launch)
	case process == nil: // It has ended, and the lab will hear so.
	case request.Command != nil:
		if request.Command.Verb == control.Start {
			a.beginSteering(request.Process, process)
		}
		process.Send(request.Command)
	case request.Signal != 0:
		process.Signal(request.Signal, a.own(request.At))
	}
	return err
}

func (a *agent) open(site machine.Site) (addresses []netip.AddrPort, err error) {
	if a.local.Programs, err = machine.FindPrograms(a.serving, len(a.greeting.Schemes) > 0); err != nil {
		return nil, err
	}
	if a.local.CaptureDir, err = os.MkdirTemp("", "fairnet-"); err != nil {
		return nil, err
	}
	if a.surveyor, err = survey.Listen(a.address, a.steer); err != nil {
		return nil, err
	}
	context.AfterFunc(a.serving, func() { a.surveyor.Close() })
	return a.local.Open(site)
}

func (a *agent) close(call int) {
	err := a.local.Close()
	if a.local.CaptureDir != "" {
		err = errors.Join(err, sendCaptures(a.local.CaptureDir, func(piece *Piece) { a.report(&Report{Capture: piece}) }))
	}
	answer := &Report{Call: call}
	if err != nil {
		answer.Error = err.Error()
	}
	a.report(answer)
}

func (a *agent) launch(number int, launch machine.Launch) {
	launch.At = a.own(launch.At)
	// The lock keeps a process that ends at once from being forgotten before it is known.
	a.mutex.Lock()
	defer a.mutex.Unlock()
	process, err := a.local.Start(launch, relay{a, number})
	if err != nil {
		a.report(&Report{Process: number, Ended: machine.Unstarted(err)})
		return
	}
	a.processes[number] = process
}

// relay is the listener of one process.
type relay struct {
	agent  *agent
	number int
}

func (r relay) Started(identity machine.Identity) {
	identity.Metrics = "" // It is on this machine's loopback.
	r.agent.report(&Report{Process: r.number, Started: &identity})
}

func (r relay) Heard(message *control.Message) {
	r.agent.report(&Report{Process: r.number, Message: message})
}

func (r relay) Ended(exit machine.Exit) {
	r.agent.mutex.Lock()
	delete(r.agent.processes, r.number)
	delete(r.agent.steered, r.number)
	r.agent.mutex.Unlock()
	r.agent.report(&Report{Process: r.number, Ended: &exit})
}
