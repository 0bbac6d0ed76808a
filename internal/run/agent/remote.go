package agent

import (
	"bufio"
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"net/netip"
	"os"
	"sync"
	"time"

	"fairnet/internal/daemon/clock"
	"fairnet/internal/daemon/control"
	"fairnet/internal/run/machine"
)

// Link is a stream to an agent that has just been started.
type Link struct {
	// Closing the stream ends any read or write that is under way.
	Stream           io.ReadWriteCloser
	Pod, Node, Image string
	// Inquire is called after the stream has failed and been closed. It says why, or is empty.
	Inquire func() string
}

// Remote is the machine at the far end of a link.
type Remote struct {
	link        Link
	description machine.Description
	greeting    Greeting
	captures    captures
	surveyor    netip.AddrPort
	// steering leads to the first machine's clock.
	steering *clock.Steering

	stream  meter
	outbox  machine.Agenda
	encoder *gob.Encoder

	mutex sync.Mutex
	// numbered counts the calls and processes so far. Both maps are nil once the stream has ended.
	numbered  int
	calls     map[int]chan *Report
	listeners map[int]machine.Listener

	// connected ends with the stream, and has the cause. over is closed once every listener has heard.
	connected context.Context
	hangUp    context.CancelCauseFunc
	over      chan struct{}
	// heard is when the last report came. It is for others once over is closed.
	heard clock.Monotonic
	loss  func() error
}

var (
	errClosed = errors.New("the machine has been closed")
	errEnded  = errors.New("its control stream ended")
)

func newRemote(link Link, name, captureDir string) *Remote {
	r := &Remote{
		link: link, description: machine.Description{Name: name, Pod: link.Pod, Node: link.Node}, captures: captures{folder: captureDir},
		stream: meter{ReadWriter: link.Stream}, calls: map[int]chan *Report{}, listeners: map[int]machine.Listener{}, over: make(chan struct{}),
		steering: new(clock.Steering),
	}
	r.encoder = gob.NewEncoder(&r.stream)
	r.connected, r.hangUp = context.WithCancelCause(context.Background())
	context.AfterFunc(r.connected, func() { link.Stream.Close() })
	r.loss = sync.OnceValue(func() error {
		err := fmt.Errorf("lost %v: %w", r.description, context.Cause(r.connected))
		if why := link.Inquire(); why != "" {
			return fmt.Errorf("%w; %s", err, why)
		}
		return err
	})
	return r
}

// Describe implements machine.Machine.
func (r *Remote) Describe() machine.Description { return r.description }

// Open implements machine.Machine.
func (r *Remote) Open(site machine.Site) ([]netip.AddrPort, error) {
	answer, err := r.call(&Request{Open: &site})
	if err != nil {
		return nil, err
	}
	r.surveyor = answer.Surveyor
	return answer.Addresses, nil
}

// Start implements machine.Machine.
func (r *Remote) Start(launch machine.Launch, listener machine.Listener) (machine.Process, error) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.numbered, launch.At = r.numbered+1, r.shared(launch.At)
	if r.listeners == nil {
		go listener.Ended(machine.Exit{Lost: true})
	} else {
		r.listeners[r.numbered] = listener
		r.send(&Request{Process: r.numbered, Launch: &launch})
	}
	return remoteProcess{r, r.numbered}, nil
}

type remoteProcess struct {
	remote *Remote
	number int
}

// Send is never given files: only a lab with namespaces has devices.
func (p remoteProcess) Send(command *control.Command, _ ...*os.File) {
	if command.Verb == control.Configure {
		p.remote.captures.expect(command.Config.Ports)
	}
	p.remote.send(&Request{Process: p.number, Command: command})
}

func (p remoteProcess) Signal(signal machine.Signal, at clock.Monotonic) {
	p.remote.send(&Request{Process: p.number, Signal: signal, At: p.remote.shared(at)})
}

// Close implements machine.Machine. A machine's loss is told by Loss, and not here.
func (r *Remote) Close() error {
	_, err := r.call(&Request{Close: true})
	r.hangUp(errClosed)
	<-r.over
	if r.Loss() != nil {
		err = nil
	}
	return errors.Join(err, r.captures.close())
}

// Over is closed when the stream has ended, by Close or by the machine's loss.
func (r *Remote) Over() <-chan struct{} { return r.over }

// Loss says how the machine was lost, or is nil if it was not.
func (r *Remote) Loss() error {
	if cause := context.Cause(r.connected); cause == nil || errors.Is(cause, errClosed) {
		return nil
	}
	return r.loss()
}

// LastHeard waits until Over, and says when the last report came.
func (r *Remote) LastHeard() clock.Monotonic {
	<-r.over
	return r.heard
}

// send keeps the order of requests, and blocks nobody.
func (r *Remote) send(request *Request) {
	r.outbox.Do(0, func() {
		if r.encoder.Encode(request) != nil {
			r.hangUp(errEnded)
		}
	})
}

func (r *Remote) call(request *Request) (*Report, error) {
	return r.callUntil(context.Background(), request)
}

// callUntil waits for a request's answer, or for the end of the stream or of ctx.
func (r *Remote) callUntil(ctx context.Context, request *Request) (*Report, error) {
	answered := make(chan *Report, 1)
	r.mutex.Lock()
	if r.numbered++; r.calls != nil {
		request.Call, r.calls[r.numbered] = r.numbered, answered
		r.send(request)
	}
	r.mutex.Unlock()
	select {
	case answer := <-answered:
		if answer.Error != "" {
			return nil, fmt.Errorf("%v: %s", r.description, answer.Error)
		}
		return answer, nil
	case <-ctx.Done():
		return nil, ctx.Err()
	case <-r.over:
		return nil, fmt.Errorf("%v: %w", r.description, context.Cause(r.connected))
	}
}

// listen takes reports until the stream ends, and then ends every process that is left.
func (r *Remote) listen(reader *bufio.Reader) {
	for decoder := gob.NewDecoder(reader); ; {
		var report Report
		if decoder.Decode(&report) != nil {
			break
		}
		r.heard = clock.Now()
		r.take(&report)
	}
	r.hangUp(errEnded)
	r.mutex.Lock()
	left := r.listeners
	r.calls, r.listeners = nil, nil
	r.mutex.Unlock()
	for _, listener := range left {
		listener.Ended(machine.Exit{Lost: true})
	}
	close(r.over)
}

func (r *Remote) take(report *Report) {
	r.mutex.Lock()
	answered, listener := r.calls[report.Call], r.listeners[report.Process]
	if delete(r.calls, report.Call); report.Ended != nil {
		delete(r.listeners, report.Process)
	}
	r.mutex.Unlock()
	switch {
	case answered != nil:
		answered <- report
	case report.Capture != nil:
		r.captures.write(report.Capture)
	case listener == nil:
	case report.Started != nil:
		listener.Started(*report.Started)
	case report.Message != nil:
		listener.Heard(report.Message)
	case report.Ended != nil:
		listener.Ended(*report.Ended)
	}
}

// watch gives signs of life, and gives up on an agent that gives none.
func (r *Remote) watch() {
	ticker := time.NewTicker(pulse)
	defer ticker.Stop()
	if r.stream.fallsSilent(ticker.C, labPatience, r.connected.Done(), func() { r.send(&Request{}) }) {
		r.hangUp(fmt.Errorf("nothing came from it for %v", labPatience*pulse))
	}
}
