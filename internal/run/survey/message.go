package survey

import (
	"encoding/binary"
	"time"

	"fairnet/internal/daemon/clock"
)

// message is a question, or its answer. Both are of one length, so that each takes as long as the other, unless
// the question is padded to try its size.
type message struct {
	Token uint64
	// From is the address of the machine that asks, as it knows itself.
	From [16]byte
	// Asked comes back in the answer. The fields after it are 0 in a question.
	Asked, Heard, Answered clock.Monotonic
	// Offset is what the machine that answers adds to its clock, to follow the first.
	Offset time.Duration
}

var messageSize = binary.Size(message{})

func (s *Setup) question() message {
	return message{Token: s.Token, From: s.Self.Address.Addr().As16(), Asked: clock.Now()}
}

func (m message) isAnswer() bool { return m.Answered != 0 }

// put writes the message at the start of a datagram. The time that this takes adds to the round trip, so it uses no reflection.
func (m message) put(datagram []byte) {
	datagram = append(binary.BigEndian.AppendUint64(datagram[:0], m.Token), m.From[:]...)
	for _, reading := range [...]clock.Monotonic{m.Asked, m.Heard, m.Answered, clock.Monotonic(m.Offset)} {
		datagram = binary.BigEndian.AppendUint64(datagram, uint64(reading))
	}
}

func parseMessage(datagram []byte) (m message, ok bool) {
	_, err := binary.Decode(datagram, binary.BigEndian, &m)
	return m, err == nil
}
