package chart

import (
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"fairnet/internal/view/palette"
	"fairnet/internal/view/phrase"
)

// Bar is one row of a Spread: a bar to the mean of its values, and a dot for each.
type Bar struct {
	Label, Note string
	Colour      palette.Colour
	Mean        float64
	Values      []float64
}

// Spread compares groups of values along one axis, from top to bottom.
type Spread struct {
	Width vg.Length
	X     Axis
	Bars  []Bar
}

// SVG draws the spread.
func (s Spread) SVG() SVG {
	const rowHeight, axisHeight = 26, 52
	p := plot.New()
	grid := plotter.NewGrid()
	grid.Horizontal.Color, grid.Vertical.Color, grid.Vertical.Width = nil, palette.Faint, 1
	p.Add(grid, bars(s.Bars))
	setAxis(&p.X, s.X, s.Width/110)
	setAxis(&p.Y, Axis{Min: 0.5 - float64(len(s.Bars)), Max: 0.5}, 0)
	var labels plot.ConstantTicks
	for i, bar := range s.Bars {
		labels = append(labels, plot.Tick{Value: float64(-i), Label: phrase.Shorten(bar.Label, 30)})
	}
	p.Y.Tick.Marker, p.Y.Tick.Length = labels, 0
	return render(p, Size{s.Width, axisHeight + rowHeight*vg.Length(len(s.Bars))}, nil)
}

type bars []Bar

func (all bars) Plot(c draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&c)
	dot := draw.GlyphStyle{Color: palette.Ink, Radius: 2, Shape: draw.CircleGlyph{}}
	for i, bar := range all {
		y, end := toY(float64(-i)), c.Min.X
		if len(bar.Values) > 0 {
			c.StrokeLine2(draw.LineStyle{Color: bar.Colour, Width: 16}, c.Min.X, y, toX(bar.Mean), y)
		}
		for _, value := range bar.Values {
			if end = max(end, toX(value)); len(bar.Values) > 1 {
				c.DrawGlyph(dot, vg.Point{X: toX(value), Y: y})
			}
		}
		c.FillText(lettering(13), vg.Point{X: end + 6, Y: y - 5}, bar.Note)
	}
}
