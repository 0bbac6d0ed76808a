package tun

import (
	"bytes"
	"io"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
)

// NewDrops counts what the device has dropped since the last call, because it was not read in time. It
// reads /proc rather than netlink, whose lock any change to any interface of the machine may hold for many ticks.
func (d *Device) NewDrops() int64 {
	fresh := max(transmitDrops(reread(d.counters), d.name)-d.dropped, 0)
	d.dropped += fresh
	return fresh
}

func reread(file *os.File) []byte {
	table, _ := io.ReadAll(io.NewSectionReader(file, 0, math.MaxInt64)) // The next call makes up for a failure.
	return table
}

// transmitDrops finds a device's count in the text of /proc/net/dev, or returns 0.
func transmitDrops(table []byte, device string) int64 {
	// Eight columns are about receiving; then come bytes, packets, errors and drops.
	const column = 11
	for line := range bytes.Lines(table) {
		name, counts, _ := bytes.Cut(line, []byte(":"))
		if string(bytes.TrimSpace(name)) != device {
			continue
		}
		if fields := bytes.Fields(counts); len(fields) > column {
			dropped, _ := strconv.ParseInt(string(fields[column]), 10, 64)
			return dropped
		}
	}
	return 0
}

// Overflows counts the datagrams that have ever found a socket full, in the whole of the device's namespace.
// It gives 0 unless the device has handed over a datagram since the last call, so TCP and idle hosts pay nothing.
func (d *Device) Overflows() int64 {
	if !d.gaveUDP {
		return 0
	}
	d.gaveUDP = false
	return receiveBufferErrors(reread(d.protocols))
}

// receiveBufferErrors finds UDP's count in the text of /proc/net/snmp, where a line of names precedes each
// line of counts, or returns 0.
func receiveBufferErrors(table []byte) int64 {
	column := -1
	for line := range bytes.Lines(table) {
		if !bytes.HasPrefix(line, []byte("Udp:")) {
			continue
		}
		fields := strings.Fields(string(line))
		if column >= 0 && column < len(fields) {
			count, _ := strconv.ParseInt(fields[column], 10, 64)
			return count
		}
		column = slices.Index(fields, "RcvbufErrors")
	}
	return 0
}
