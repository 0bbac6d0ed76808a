package table

import (
	"strconv"

	"fairnet/internal/view/phrase"
	"fairnet/units"
)

// rateCell keeps its trailing zeros, so that digits line up in a column: "9.500 Mbit/s".
func rateCell(rate units.Rate) string {
	if rate == 0 || !rate.Finite() {
		return strconv.FormatFloat(float64(rate), 'f', 0, 64)
	}
	unit, size := phrase.RateUnit(rate * 1.00005)
	value, decimals := float64(rate/size), 3
	for limit := 9.9995; value >= limit && decimals > 0; limit *= 10 {
		decimals--
	}
	return strconv.FormatFloat(value, 'f', decimals, 64) + " " + unit
}

// shareCell is a delivered rate as a part of the expected one, with a mark if that is not fair.
func shareCell(delivered units.Rate, expected *units.Rate, fair *bool) string {
	if expected == nil || *expected == 0 {
		return "-"
	}
	text := strconv.FormatFloat(float64(100*delivered / *expected), 'f', 0, 64) + "%"
	if fair != nil && !*fair {
		return "! " + text
	}
	return text
}

func expectedCell(expected *units.Rate) string {
	if expected == nil {
		return "-"
	}
	return rateCell(*expected)
}
