// Package capture writes the packets that a port sends to a pcap file. A capture on the interface
// would show a whole train as one packet.
//
// It writes the format itself, because gopacket's writer brings in every protocol decoder, and
// daemons start by the hundred. The tests read the files back with gopacket.
package capture

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"net/netip"
	"os"
	"time"
)

// Writer is an open capture, for one goroutine at a time.
type Writer struct {
	file   *os.File
	buffer *bufio.Writer
	head   []byte
	// link is nil unless the capture is of one port.
	link *link
}

// Create opens a capture. It keeps the packets that the file has, as after a switch's restart.
func Create(path string) (*Writer, error) {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, fmt.Errorf("capture: %w", err)
	}
	if err := resume(file); err != nil {
		file.Close()
		return nil, fmt.Errorf("capture %s: %w", path, err)
	}
	return &Writer{file: file, buffer: bufio.NewWriterSize(file, 64<<10)}, nil
}

// Write records a datagram, under the IP and UDP headers that it travels with. Flush and Close
// report the first error.
func (w *Writer) Write(at time.Time, from, to netip.AddrPort, datagram []byte) {
	if w.link != nil {
		if datagram = w.link.asCrossing(datagram); datagram == nil {
			return
		}
	}
	head := append(w.head[:0], make([]byte, recordHeaderSize)...)
	head = appendEnvelope(head, from, to, datagram)
	size := uint32(len(head) - recordHeaderSize + len(datagram))
	for i, field := range [...]uint32{uint32(at.Unix()), uint32(at.Nanosecond()), size, size} {
		binary.LittleEndian.PutUint32(head[4*i:], field)
	}
	w.head = head
	// A bufio.Writer keeps its first error, and takes nothing after it.
	_, _ = w.buffer.Write(head)
	_, _ = w.buffer.Write(datagram)
}

// Flush puts everything written so far into the file.
func (w *Writer) Flush() error {
	if err := w.buffer.Flush(); err != nil {
		return fmt.Errorf("capture: %w", err)
	}
	return nil
}

// Close flushes and closes the file.
func (w *Writer) Close() error { return errors.Join(w.Flush(), w.file.Close()) }
