package daemon

import (
	"bytes"
	"testing"

	"fairnet/internal/core/sample"
	"fairnet/internal/daemon/crossing"
)

func TestWhatTheKernelRefusesLeavesNoGapInTheNumbers(t *testing.T) {
	// A train of four, of which the last is short and the third is damaged.
	const segment = 100
	ends := []int{100, 200, 300, 340}
	for refused := range len(ends) + 1 {
		sender, receiver, train := &far{sent: crossing.First(0)}, &far{}, make([]byte, 340)
		var counts sample.Arrivals
		for _, unsent := range []int{refused, 0} {
			for _, i := range []int{0, 1, 3} {
				sender.number(train[:ends[i]])
			}
			for i, end := range ends[:len(ends)-unsent] {
				if packet, admitted := receiver.admit(train[i*segment:end], 0, &counts); !admitted || len(packet) != end-i*segment-crossing.Trailer {
					t.Errorf("%d refused: datagram %d has a packet of %d bytes, admitted: %v", refused, i, len(packet), admitted)
				}
			}
			if sender.takeBack(train, segment, unsent); !bytes.Equal(train, make([]byte, len(train))) {
				t.Errorf("%d refused: numbers are left in what becomes padding", refused)
			}
		}
		if want := (sample.Arrivals{Received: int64(2*len(ends) - refused)}); counts != want {
			t.Errorf("%d refused: %+v", refused, counts)
		}
	}
}
