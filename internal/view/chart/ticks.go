package chart

import (
	"math"
	"strconv"

	"gonum.org/v1/plot"
)

// roundTicks puts about that many ticks at multiples of 1, 2 or 5 times a power of ten.
type roundTicks float64

func (count roundTicks) Ticks(low, high float64) (ticks []plot.Tick) {
	rough := (high - low) / float64(count)
	power := math.Pow(10, math.Floor(math.Log10(rough)))
	step := 10 * power
	for _, multiple := range []float64{5, 2, 1} {
		if multiple*power >= rough*0.8 {
			step = multiple * power
		}
	}
	decimals := max(0, int(math.Ceil(-math.Log10(step)-1e-9)))
	first := math.Ceil(low/step - 1e-9)
	for i := range 2 * int(count+1) {
		if value := (first + float64(i)) * step; value <= high+step*1e-9 {
			ticks = append(ticks, plot.Tick{Value: min(max(value, low), high), Label: strconv.FormatFloat(value, 'f', decimals, 64)})
		}
	}
	return ticks
}
