// Package crossing numbers the datagrams that go from one machine of a lab to another. The receiver can then count what
// the real network lost, reordered or duplicated, as it happens, and whatever becomes of the sender.
package crossing

import (
	"encoding/binary"
	"time"

	"fairnet/internal/core/sample"
	"fairnet/units"
)

// Trailer is the size of the number, which follows the packet in its datagram. No link charges for it.
const Trailer = 8

// First is the number before the first that a process gives, if it starts at the given time.
func First(start units.Time) sample.Serial {
	return sample.Serial{Life: 1 + uint32((time.Duration(start)+time.Millisecond-1)/time.Millisecond)}
}

// Put writes a number at the end of a datagram.
func Put(datagram []byte, number sample.Serial) {
	trailer := datagram[len(datagram)-Trailer:]
	binary.BigEndian.PutUint32(trailer, number.Life)
	binary.BigEndian.PutUint32(trailer[4:], number.Count)
}

// Cut parts a datagram into its packet and its number. One that is too short has neither.
func Cut(datagram []byte) (packet []byte, number sample.Serial) {
	if len(datagram) < Trailer {
		return nil, number
	}
	packet, trailer := datagram[:len(datagram)-Trailer], datagram[len(datagram)-Trailer:]
	return packet, sample.Serial{Life: binary.BigEndian.Uint32(trailer), Count: binary.BigEndian.Uint32(trailer[4:])}
}

// window is how many packets may overtake one before it is given up as lost.
const window = 4096

// Tally follows the numbers from one sender. Its zero value expects the sender's first packet.
type Tally struct {
	// Joined says that the receiver has restarted, so that packets before the first that it sees are not missing.
	Joined bool

	heard sample.Serial
	// drops is the socket's count of its own drops, as it was when heard came.
	drops uint32
	lost  int64
	// missing has a bit for each of the last numbers, and blamed says which of those were counted as lost.
	missing, blamed bits
}

type bits [window / 64]uint64

func (b *bits) has(count uint32) bool { return b[count%window/64]&(1<<(count%64)) != 0 }

func (b *bits) set(count uint32, on bool) {
	if b[count%window/64] &^= 1 << (count % 64); on {
		b[count%window/64] |= 1 << (count % 64)
	}
}

// Take notes a packet's number in counts, and reports whether to pass the packet on. The socket had dropped so
// many datagrams when this one came: a gap beside such a drop is put down to the socket, and not to the network.
func (t *Tally) Take(number sample.Serial, drops uint32, counts *sample.Arrivals) (keep bool) {
	switch {
	case number.Life == 0:
		return true
	case t.Joined && t.heard.Life == 0:
		t.heard = sample.Serial{Life: number.Life, Count: number.Count - 1}
	case int32(number.Life-t.heard.Life) > 0 || t.heard.Life == 0:
		t.heard, t.missing = sample.Serial{Life: number.Life}, bits{}
	case number.Life != t.heard.Life:
		return false // Its sender is dead, and it cannot be told from a duplicate.
	}
	ahead := int32(number.Count - t.heard.Count)
	switch {
	case ahead > 0:
		blame := drops == t.drops
		for behind := range uint32(min(ahead, window)) {
			t.missing.set(number.Count-behind, behind > 0)
			t.blamed.set(number.Count-behind, blame)
		}
		if blame {
			t.lost, counts.Lost = t.lost+int64(ahead-1), counts.Lost+int64(ahead-1)
		}
		t.heard, t.drops = number, drops
	case ahead <= -window:
		return false // It stays among the lost.
	case !t.missing.has(number.Count):
		counts.Duplicated++
		return false
	default:
		t.missing.set(number.Count, false)
		if counts.Reordered++; t.blamed.has(number.Count) {
			t.lost, counts.Lost = t.lost-1, counts.Lost-1
		}
	}
	return true
}

// Account is the node's account of the neighbour, given the last number that it sent there and its socket's drops so far.
func (t *Tally) Account(sent sample.Serial, drops uint32) *sample.Crossing {
	return &sample.Crossing{Sent: sent, Heard: t.heard, Lost: t.lost, Overflowed: drops != t.drops}
}
