package lab

import (
	"bufio"
	"encoding/gob"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"

	"fairnet/internal/core/sample"
	"fairnet/internal/daemon/clock"
	"fairnet/internal/daemon/control"
)

// process is one life of a daemon.
type process struct {
	title   string
	command *exec.Cmd
	channel *os.File
	output  tail

	// outbox holds commands in order, so that a paused daemon blocks nobody.
	mutex   sync.Mutex
	outbox  []letter
	sending bool
	sender  control.Sender
	encoder *gob.Encoder

	ready   chan struct{}
	ledgers chan []sample.Ledger
	// heard is when the last message came, as a clock.Monotonic, and busy says that it had samples. asked is
	// when the lab last asked for a sign of life.
	heard atomic.Int64
	busy  atomic.Bool
	asked clock.Monotonic
	// dismissed is set before the lab ends the process itself.
	dismissed atomic.Bool
	// gone is closed, and exit set, once the process is reaped.
	gone chan struct{}
	exit error
}

// letter is a command, and the files that go with it.
type letter struct {
	command *control.Command
	files   []*os.File
}

func spawn(program program, name string, files []*os.File) (*process, error) {
	pair, err := syscall.Socketpair(syscall.AF_UNIX, syscall.SOCK_STREAM|syscall.SOCK_CLOEXEC|syscall.SOCK_NONBLOCK, 0)
	if err != nil {
		return nil, err
	}
	ours, theirs := os.NewFile(uintptr(pair[0]), "daemon"), os.NewFile(uintptr(pair[1]), "lab")
	defer theirs.Close()
	p := &process{
		title: filepath.Base(program.name) + " for " + name, channel: ours, sender: control.Sender{Channel: ours},
		// The last name is there only for ps to show.
		command: &exec.Cmd{Path: program.path, Args: []string{program.name, "--" + control.LabFlag, "--", name}},
		ready:   make(chan struct{}), ledgers: make(chan []sample.Ledger, 1), gone: make(chan struct{}),
	}
	p.encoder = gob.NewEncoder(&p.sender)
	p.heard.Store(int64(clock.Now()))
	p.command.ExtraFiles = append([]*os.File{theirs}, files...)
	p.command.Stdout, p.command.Stderr = &p.output, &p.output
	// One thread moves packets and one reports; more would only cost memory on a large machine.
	p.command.Env = append(os.Environ(), "GOMAXPROCS=2")
	// Its own group keeps Ctrl-C for fairnet. A paused daemon cannot see its channel close, so the
	// kernel must end it.
	p.command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGKILL}
	if err := p.command.Start(); err != nil {
		ours.Close()
		return nil, err
	}
	return p, nil
}

// send closes the files once they have gone.
func (p *process) send(command *control.Command, files ...*os.File) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.outbox = append(p.outbox, letter{command, files}); !p.sending {
		p.sending = true
		go p.flush()
	}
}

func (p *process) flush() {
	for {
		p.mutex.Lock()
		letters := p.outbox
		p.outbox, p.sending = nil, len(letters) > 0
		p.mutex.Unlock()
		if len(letters) == 0 {
			return
		}
		for _, letter := range letters {
			p.sender.Enclosed = letter.files
			_ = p.encoder.Encode(letter.command) // If the daemon is gone, listen says so.
			for _, file := range letter.files {
				file.Close()
			}
		}
	}
}

// listen passes on the daemon's messages until it ends, and calls fail if nobody asked it to.
func (p *process) listen(collect func(*control.Message), fail func(error)) {
	decoder := gob.NewDecoder(bufio.NewReader(p.channel))
	for {
		var message control.Message
		if decoder.Decode(&message) != nil {
			break
		}
		p.heard.Store(int64(clock.Now()))
		p.busy.Store(message.Ready || message.Report.Len() > 0)
		if message.Ready {
			close(p.ready)
			continue
		}
		collect(&message)
		if message.Ledgers != nil {
			select {
			case p.ledgers <- message.Ledgers:
			default:
			}
		}
	}
	p.channel.Close()
	p.exit = p.command.Wait()
	if !p.dismissed.Load() {
		fail(p.obituary("ended unasked"))
	}
	close(p.gone)
}

// obituary names the daemon, and shows its last output.
func (p *process) obituary(what string) error {
	text := fmt.Sprintf("%s (pid %d) %s: %v", p.title, p.command.Process.Pid, what, p.command.ProcessState)
	output := strings.TrimSpace(p.output.String())
	if output == "" {
		return fmt.Errorf("%s; it printed nothing", text)
	}
	return fmt.Errorf("%s; its last output:\n  %s", text, strings.ReplaceAll(output, "\n", "\n  "))
}

func (p *process) signal(signal syscall.Signal) {
	_ = p.command.Process.Signal(signal) // If the daemon is gone, listen says so.
}

func (p *process) kill() {
	p.dismissed.Store(true)
	p.signal(syscall.SIGKILL)
}

// tail keeps the start and the end of a process's output: a Go panic gives its cause first.
type tail struct {
	start, end []byte
	cut        bool
}

const tailSize = 1024

func (t *tail) Write(data []byte) (int, error) {
	room := min(tailSize-len(t.start), len(data))
	t.start, t.end = append(t.start, data[:room]...), append(t.end, data[room:]...)
	if excess := len(t.end) - tailSize; excess > 0 {
		t.end, t.cut = t.end[:copy(t.end, t.end[excess:])], true
	}
	return len(data), nil
}

func (t *tail) String() string {
	if t.cut {
		return string(t.start) + "\n…\n" + string(t.end)
	}
	return string(t.start) + string(t.end)
}
