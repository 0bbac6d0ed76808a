package gafni

import (
	"encoding/binary"

	"fairnet/internal/schemes/weightfield"
	"fairnet/units"
	"fairnet/wire"
)

// A control packet carries its source's rate in Current and the proposal in Explicit. Extra holds
// the weight, the round, and whether the last port to be called had recorded that round before.
const (
	atRound    = weightfield.Bytes
	atRepeat   = atRound + 4
	fieldBytes = atRepeat + 1
)

func extraBytes(_ int, control bool) int {
	if control {
		return fieldBytes
	}
	return 0
}

// roundOf reads the round, which is named by the sequence number of its first packet. Rounds
// therefore rise for as long as a flow lives, even when its source starts afresh.
func roundOf(header *wire.Header) wire.Sequence {
	return wire.Sequence(binary.BigEndian.Uint32(header.Extra[atRound:]))
}

func putRound(header *wire.Header, round wire.Sequence) {
	binary.BigEndian.PutUint32(header.Extra[atRound:], uint32(round))
}

func putRepeat(header *wire.Header, repeat bool) {
	header.Extra[atRepeat] = 0
	if repeat {
		header.Extra[atRepeat] = 1
	}
}

// granted skips repeated answers, as the source does.
func granted(answer *wire.Header) (units.Rate, bool) {
	if !answer.Control || answer.Extra[atRepeat] != 0 || !answer.Explicit.Finite() {
		return 0, false
	}
	return answer.Explicit, true
}
