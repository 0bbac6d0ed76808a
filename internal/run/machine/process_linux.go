package machine

import (
	"bufio"
	"encoding/gob"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"

	"fairnet/internal/daemon/clock"
	"fairnet/internal/daemon/control"
)

// process is a child of this program.
type process struct {
	seat       *seat
	captureDir string
	listener   Listener

	// spawned is closed once command, channel and encoder are set, and ended once the listener has heard the last.
	spawned, ended chan struct{}
	command        *exec.Cmd
	channel        *os.File
	output         Tail

	// outbox holds commands in order, so that a paused daemon blocks nobody.
	outbox  Agenda
	sender  control.Sender
	encoder *gob.Encoder
}

func newProcess(seat *seat, captureDir string, listener Listener) *process {
	return &process{seat: seat, captureDir: captureDir, listener: listener, spawned: make(chan struct{}), ended: make(chan struct{})}
}

func (p *process) spawn(program program, name string, files []*os.File) error {
	pair, err := syscall.Socketpair(syscall.AF_UNIX, syscall.SOCK_STREAM|syscall.SOCK_CLOEXEC|syscall.SOCK_NONBLOCK, 0)
	if err != nil {
		return err
	}
	ours, theirs := os.NewFile(uintptr(pair[0]), "daemon"), os.NewFile(uintptr(pair[1]), "lab")
	defer theirs.Close()
	// The last name is there only for ps to show.
	p.command = &exec.Cmd{Path: program.path, Args: []string{program.name, "--" + control.LabFlag, "--", name}}
	p.command.ExtraFiles = append([]*os.File{theirs}, files...)
	p.command.Stdout, p.command.Stderr = &p.output, &p.output
	// One thread moves packets and one reports; more would only cost memory on a large machine.
	p.command.Env = append(os.Environ(), "GOMAXPROCS=2")
	// Its own group keeps Ctrl-C for fairnet. A paused daemon cannot see its channel close, so the
	// kernel must end it.
	p.command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGKILL}
	if err := p.command.Start(); err != nil {
		ours.Close()
		return err
	}
	p.channel, p.sender.Channel, p.encoder = ours, ours, gob.NewEncoder(&p.sender)
	close(p.spawned)
	p.listener.Started(Identity{PID: p.command.Process.Pid, Metrics: p.seat.metricsURL})
	go p.listen()
	return nil
}

// starts waits to know whether the process ever ran.
func (p *process) starts() bool {
	select {
	case <-p.spawned:
		return true
	case <-p.ended:
		return false
	}
}

func (p *process) Send(command *control.Command, files ...*os.File) {
	if command.Verb == control.Configure {
		for i := range command.Config.Ports {
			if port := &command.Config.Ports[i]; port.Capture != "" {
				port.Capture = filepath.Join(p.captureDir, port.Capture)
			}
		}
	}
	p.outbox.Do(0, func() {
		if p.starts() {
			p.sender.Enclosed = files
			_ = p.encoder.Encode(command) // If the daemon is gone, listen says so.
		}
		for _, file := range files {
			file.Close()
		}
	})
}

var systemSignals = map[Signal]syscall.Signal{Kill: syscall.SIGKILL, Pause: syscall.SIGSTOP, Resume: syscall.SIGCONT}

func (p *process) Signal(signal Signal, at clock.Monotonic) {
	p.seat.agenda.Do(at, func() {
		switch {
		case !p.starts():
		case signal == Dismiss:
			p.channel.Close()
		default:
			_ = p.command.Process.Signal(systemSignals[signal]) // If the daemon is gone, listen says so.
		}
	})
}

// listen passes on the daemon's messages until it ends.
func (p *process) listen() {
	decoder := gob.NewDecoder(bufio.NewReader(p.channel))
	for {
		var message control.Message
		if decoder.Decode(&message) != nil {
			break
		}
		p.listener.Heard(&message)
	}
	p.channel.Close()
	err := p.command.Wait()
	p.end(Exit{State: p.command.ProcessState.String(), Clean: err == nil, Output: p.output.String()})
}

func (p *process) end(exit Exit) {
	p.listener.Ended(exit)
	close(p.ended)
}

func (p *process) hasEnded() bool {
	select {
	case <-p.ended:
		return true
	default:
		return false
	}
}
