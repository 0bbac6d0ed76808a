package agent

import (
	"bytes"
	"context"
	"io"
	"net"
	"net/netip"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"fairnet/internal/core/config"
	"fairnet/internal/daemon/control"
	"fairnet/internal/run/machine"
)

// serving links to an agent in this process, and gives what Serve returns. It has a scheme of its own, so it
// looks for no daemons.
func serving(t *testing.T, greeting Greeting) (Link, <-chan error) {
	ours, theirs := net.Pipe()
	served := make(chan error, 1)
	go func() {
		defer theirs.Close()
		served <- Serve(t.Context(), theirs, netip.MustParseAddr("127.0.0.1"), greeting)
	}()
	return Link{Stream: ours, Pod: "p", Node: "n", Image: "i", Inquire: func() string { return "the pod was deleted" }}, served
}

var usual = Greeting{Version: "1", Schemes: []string{"mine"}, Digest: "a", Computer: "c", Cores: 8}

func TestOnlyAnAgentOfTheSameProgramIsAdmitted(t *testing.T) {
	for want, theirs := range map[string]Greeting{
		`the image i has fairnet "2", but this is fairnet "1"`:                    {Version: "2", Schemes: usual.Schemes},
		`the image i adds no schemes, but this program adds the schemes ["mine"]`: {Version: "1"},
		"it is no fairnet agent": {},
	} {
		link, served := serving(t, theirs)
		if _, err := Connect(t.Context(), []Link{link}, usual, ""); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v, want %q", err, want)
		}
		<-served
	}
}

func TestMachinesOnOneComputerShareItsCoresAndEndWithTheirStreams(t *testing.T) {
	rebuilt := usual
	rebuilt.Digest, rebuilt.Computer = "b", "d"
	var links []Link
	var ends []<-chan error
	for _, greeting := range []Greeting{usual, usual, rebuilt} {
		link, served := serving(t, greeting)
		links, ends = append(links, link), append(ends, served)
	}
	remotes, err := Connect(t.Context(), links, usual, t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	for i, cores := range []float64{4, 4, 8} {
		if got := remotes[i].Describe().Cores; got != cores || (remotes[i].Doubt(usual) != "") != (i == 2) {
			t.Errorf("machine %d has %g cores, and the doubt %q", i+1, got, remotes[i].Doubt(usual))
		}
	}
	if addresses, err := remotes[0].Open(machine.Site{Sockets: make([]machine.Socket, 2)}); err != nil || len(addresses) != 2 || addresses[0] == addresses[1] {
		t.Errorf("the sockets are at %v: %v", addresses, err)
	}
	links[1].Stream.Close()
	<-remotes[1].Over()
	exits := make(exitListener)
	if _, err := remotes[1].Start(machine.Launch{}, exits); err != nil || !(<-exits).Lost {
		t.Errorf("a process on a lost machine was not lost: %v", err)
	}
	for i, r := range remotes {
		err, loss := r.Close(), r.Loss()
		if <-ends[i]; err != nil || (loss != nil) != (i == 1) {
			t.Errorf("machine %d closed with %v, and its loss is %v", i+1, err, loss)
		}
	}
	if got, want := remotes[1].Loss().Error(), "lost machine 2 (pod p on node n): its control stream ended; the pod was deleted"; got != want {
		t.Errorf("%q, want %q", got, want)
	}
}

type exitListener chan machine.Exit

func (exitListener) Started(machine.Identity)  {}
func (exitListener) Heard(*control.Message)    {}
func (e exitListener) Ended(exit machine.Exit) { e <- exit }

func TestSilenceIsCountedInTicksFromTheLastByte(t *testing.T) {
	ticks := make(chan time.Time)
	close(ticks)
	m, beats := &meter{ReadWriter: bytes.NewBufferString("ab")}, 0
	silent := m.fallsSilent(ticks, 3, nil, func() {
		if beats++; beats == 2 || beats == 5 {
			_, _ = io.ReadFull(m, make([]byte, 1))
		}
	})
	if !silent || beats != 8 {
		t.Errorf("silent %v after %d ticks", silent, beats)
	}
	ended, end := context.WithCancel(t.Context())
	if end(); m.fallsSilent(nil, 1, ended.Done(), nil) {
		t.Error("a stream that was closed counts as silent")
	}
}

func TestOnlyTheCapturesThatWereAskedForComeBack(t *testing.T) {
	far, near := t.TempDir(), t.TempDir()
	files := map[string][]byte{"a.pcap": bytes.Repeat([]byte("0123456789"), 20_000), "b.pcap": []byte("b")}
	c := captures{folder: near}
	for name, data := range files {
		c.expect([]config.Port{{Capture: name}})
		if err := os.WriteFile(filepath.Join(far, name), data, 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if err := sendCaptures(far, c.write); err != nil || c.close() != nil {
		t.Fatal(err, c.close())
	}
	c.write(&Piece{Name: "../c.pcap"})
	if err := c.close(); err == nil || !strings.Contains(err.Error(), "not asked for") {
		t.Errorf("a stray file gave %v", err)
	}
	for name, data := range files {
		if got, _ := os.ReadFile(filepath.Join(near, name)); !bytes.Equal(got, data) {
			t.Errorf("%s has %d bytes, want %d", name, len(got), len(data))
		}
	}
}
