package conformance

import (
	"testing"

	"fairnet/internal/schemes/charny"
	"fairnet/result"
	"fairnet/scheme"
	"fairnet/topology"
)

func TestHopByHopKeepsCharnysPromises(t *testing.T) {
	descriptor := given(charny.Scheme, scheme.Values{"feedback": "hop-by-hop"})
	converges(t, descriptor)
	recovers(t, descriptor)
	endures(t, descriptor)
}

// The cut is 5 ms from the source, and 50 ms from the sink.
const cutNearTheSource = `
duration: 2s
links:
  - {between: [a, b], capacity: 100Mbit/s, delay: 5ms}
  - {between: [b, c], capacity: 10Mbit/s, delay: 50ms}
flows: [{name: f, path: [a, b, c], weight: 2}]
events: [{at: 1s, link: [b, c], capacity: 5Mbit/s}]
`

func TestANoticeCutsARateWithoutGoingRoundByTheSink(t *testing.T) {
	play := func(feedback string) result.Summary {
		return run(t, cutNearTheSource, topology.Overrides{Algorithm: "charny:feedback=" + feedback}).Summary
	}
	plain, notified := play("end-to-end"), play("hop-by-hop")
	if settle := *plain.Epochs[1].Settle; settle < 0.105 || plain.Packets.Notices != 0 {
		t.Errorf("end to end, it settled in %gs, with %d notices", settle, plain.Packets.Notices)
	}
	// The next packet comes within 1 ms, and its notice takes 5 ms. The answers that follow must not undo the cut.
	if settle := *notified.Epochs[1].Settle; settle < 0.005 || settle > 0.0065 || notified.Packets.Notices != 1 {
		t.Errorf("hop by hop, it settled in %gs, with %d notices", settle, notified.Packets.Notices)
	}
	if with, without := notified.Epochs[1].Ports["b>c"].QueueMax, plain.Epochs[1].Ports["b>c"].QueueMax; with > without/5 {
		t.Errorf("the queue reached %v, and %v without notices", with, without)
	}
}
