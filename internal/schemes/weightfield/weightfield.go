// Package weightfield carries a flow's weight in Header.Extra, as gafni and the link controls do.
package weightfield

import (
	"encoding/binary"
	"math"

	"fairnet/wire"
)

// Bytes is the room that a flow's weight takes in Header.Extra.
const Bytes = 8

// Put writes a weight at the start of field.
func Put(field []byte, weight float64) {
	binary.BigEndian.PutUint64(field, math.Float64bits(weight))
}

// At reads a weight. Bytes that make no sense as one read as 0, which asks for nothing.
func At(field []byte) float64 {
	if weight := math.Float64frombits(binary.BigEndian.Uint64(field)); weight > 1/wire.MaxWeight && weight <= wire.MaxWeight {
		return weight
	}
	return 0
}
