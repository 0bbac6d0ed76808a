package headroom

import (
	"testing"

	"fairnet/units"
)

func TestHeadroom(t *testing.T) {
	for _, c := range []struct {
		g                      Headroom
		spare, capacity, level units.Rate
		slope                  float64
	}{
		{Headroom{Gain: 2}, 3, 10, 6, 2},
		{Headroom{Spread: 0.5}, 2.5, 10, 2.5, 2},
		{Headroom{Gain: 2}, -1, 10, 0, 0},
		{Headroom{Spread: 0.5}, -1, 10, 0, 0},
		{Headroom{Spread: 0.5}, 0, 0, 0, 0},
	} {
		if level, slope := c.g.Level(c.spare, c.capacity), c.g.Slope(c.spare, c.capacity); level != c.level || slope != c.slope {
			t.Errorf("%+v: level %v, slope %v", c, level, slope)
		}
	}
	if (Headroom{Gain: 1, Spread: 1}).Check() == nil {
		t.Error("gain and spread were accepted together")
	}
}
