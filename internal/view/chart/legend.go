package chart

import (
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"fairnet/internal/view/phrase"
)

// Key is an entry of a legend. Legends go above the plot, where they hide no data.
type Key struct {
	Label string
	Pen
}

const (
	legendText      = 14
	legendRowHeight = 21
	sampleLength    = 22
	labelGap        = 6
	keyGap          = 12
)

func (k Key) width() vg.Length {
	return sampleLength + labelGap + roomFor(phrase.Harmless(k.Label), legendText) + keyGap
}

func legendRows(keys []Key, width vg.Length) (rows [][]Key) {
	var used vg.Length
	for _, key := range keys {
		if len(rows) == 0 || used+key.width()-keyGap > width {
			rows, used = append(rows, nil), 0
		}
		rows[len(rows)-1] = append(rows[len(rows)-1], key)
		used += key.width()
	}
	return rows
}

func drawLegend(c draw.Canvas, rows [][]Key) {
	style := lettering(legendText)
	style.YAlign = text.YCenter
	for i, row := range rows {
		x, y := c.Min.X, c.Max.Y-(vg.Length(i)+0.35)*legendRowHeight
		for _, key := range row {
			sample := key.style()
			if !key.Dashed {
				sample.Width = max(sample.Width, 4)
			}
			c.StrokeLine2(sample, x, y, x+sampleLength, y)
			c.FillText(style, vg.Point{X: x + sampleLength + labelGap, Y: y + 2}, phrase.Harmless(key.Label))
			x += key.width()
		}
	}
}
