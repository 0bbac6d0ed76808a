package scheme

import (
	"encoding/binary"
	"math"

	"fairnet/wire"
)

// WeightBytes is the room that a flow's weight takes in Header.Extra.
const WeightBytes = 8

// PutWeight writes a weight at the start of field.
func PutWeight(field []byte, weight float64) {
	binary.BigEndian.PutUint64(field, math.Float64bits(weight))
}

// WeightAt reads a weight. Bytes that make no sense as one read as 0, which asks for nothing.
func WeightAt(field []byte) float64 {
	if weight := math.Float64frombits(binary.BigEndian.Uint64(field)); weight > 1/wire.MaxWeight && weight <= wire.MaxWeight {
		return weight
	}
	return 0
}
