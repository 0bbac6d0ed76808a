package weightfield

import (
	"math"
	"testing"
)

func TestNonsenseWeighsNothing(t *testing.T) {
	field := make([]byte, Bytes)
	for written, want := range map[float64]float64{2.5: 2.5, -1: 0, math.NaN(): 0, math.Inf(1): 0, 1e300: 0, 5e-324: 0} {
		if Put(field, written); At(field) != want {
			t.Errorf("%v reads as %v, want %v", written, At(field), want)
		}
	}
}
