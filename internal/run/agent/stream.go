// Package agent lets a lab use another computer as one of its machines. Serve runs there, and offers its
// machine.Local over one stream. Remote is the lab's end of that stream.
//
// The agent's first line is a Greeting in JSON, which every version can read. The rest is gob, and no
// promise: the lab goes on only if both ends are of one version.
package agent

import (
	"io"
	"net/netip"
	"sync/atomic"
	"time"

	"fairnet/internal/core/sample"
	"fairnet/internal/daemon/clock"
	"fairnet/internal/daemon/control"
	"fairnet/internal/run/machine"
	"fairnet/internal/run/survey"
)

// Request goes from the lab to an agent. An empty one is a sign of life. Its instants are readings of the
// first machine's clock.
type Request struct {
	// Call, if it is not 0, asks for a Report with the same number once the request is done.
	Call int
	Open *machine.Site
	// Survey begins the measuring of the other machines, and Measure asks what that has found of late.
	Survey  *survey.Setup
	Measure bool
	// Close ends the daemons, and sends their captures.
	Close bool

	// Process numbers the life of a daemon that Launch begins, and that Command and Signal are for.
	Process int
	Launch  *machine.Launch
	Command *control.Command
	Signal  machine.Signal
	At      clock.Monotonic
}

// Report goes from an agent to the lab. An empty one is a sign of life.
type Report struct {
	// Call is the request that this answers, and Error says why that failed.
	Call      int
	Error     string
	Addresses []netip.AddrPort
	Capture   *Piece
	// Now is the machine's clock as it answered. Surveyor answers Open, and Measured answers Survey and Measure.
	Now      clock.Monotonic
	Surveyor netip.AddrPort
	Measured *Measured

	// Process is the life of a daemon that Started, Message and Ended are about.
	Process int
	Started *machine.Identity
	Message *control.Message
	Ended   *machine.Exit
}

// Measured is what a machine has found out about the others.
type Measured struct {
	sample.Machine
	Limits map[int]survey.Limit
	// Blocked says which machine UDP does not reach, or is empty.
	Blocked string
}

// Piece is the next part of a file.
type Piece struct {
	Name string
	Data []byte
}

// Each end gives a sign of life every pulse, and gives the other up after so many pulses of silence. The
// agent waits longer, so that the lab is the one to say what went wrong.
const (
	pulse         = time.Second
	labPatience   = 10
	agentPatience = 20
)

// meter counts the bytes on a stream.
type meter struct {
	io.ReadWriter
	read, written atomic.Int64
}

func (m *meter) Read(data []byte) (int, error) {
	size, err := m.ReadWriter.Read(data)
	m.read.Add(int64(size))
	return size, err
}

func (m *meter) Write(data []byte) (int, error) {
	size, err := m.ReadWriter.Write(data)
	m.written.Add(int64(size))
	return size, err
}

// fallsSilent calls beat at each tick, and reports whether nothing was read for some ticks running
// before done closed. It counts ticks, not time, so a pause of this process blames nobody.
func (m *meter) fallsSilent(ticks <-chan time.Time, patience int, done <-chan struct{}, beat func()) bool {
	for quiet, before := 0, m.read.Load(); quiet < patience; {
		select {
		case <-done:
			return false
		case <-ticks:
		}
		beat()
		quiet++
		if read := m.read.Load(); read != before {
			quiet, before = 0, read
		}
	}
	return true
}
