package chart

import (
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"fairnet/internal/view/palette"
)

// Pen is how a line looks.
type Pen struct {
	Colour palette.Colour
	Width  vg.Length
	Dashed bool
}

func (p Pen) style() draw.LineStyle {
	style := draw.LineStyle{Color: p.Colour, Width: p.Width}
	if p.Dashed {
		style.Dashes = []vg.Length{5, 3}
	}
	return style
}

// Step is a value that holds from X until the next step. NaN is a gap.
type Step struct{ X, Y float64 }

// Line is steps in the order of X. The last one holds to the chart's edge.
type Line struct {
	Pen
	Steps []Step
	// Braided lines take turns at being on top, so that equal ones all show.
	Braided bool
}

type lines []Line

func (all lines) Plot(c draw.Canvas, p *plot.Plot) {
	var braided []strand
	for _, line := range all {
		s := strand{line.style(), outline(c, p, line.Steps)}
		c.StrokeLines(s.style, s.pieces...)
		if line.Braided {
			braided = append(braided, s)
		}
	}
	braid(c, braided)
}

type strand struct {
	style  draw.LineStyle
	pieces [][]vg.Point
}

// braid draws a short stretch of each strand again, in turn.
func braid(c draw.Canvas, strands []strand) {
	const stretch = 9
	for turn, x := 0, c.Min.X; len(strands) > 1 && x < c.Max.X; turn, x = turn+1, x+stretch {
		slot, s := c, strands[turn%len(strands)]
		slot.Min.X, slot.Max.X = x, x+stretch
		c.StrokeLines(s.style, slot.ClipLinesX(s.pieces...)...)
	}
}

// outline turns steps into corners on the canvas. Steps within one point of width become a single
// upright stroke over their whole range, so a long series stays small and keeps its spikes.
func outline(c draw.Canvas, p *plot.Plot, steps []Step) (pieces [][]vg.Point) {
	toX, toY := p.Transforms(&c)
	column := func(x float64) vg.Length { return vg.Length(math.Round(float64(toX(max(x, p.X.Min))))) }
	var piece []vg.Point
	extendTo := func(x vg.Length) {
		if len(piece) > 0 {
			piece = append(piece, vg.Point{X: x, Y: piece[len(piece)-1].Y})
		}
	}
	for len(steps) > 1 && steps[1].X <= p.X.Min {
		steps = steps[1:]
	}
	for len(steps) > 0 && steps[0].X < p.X.Max {
		x := column(steps[0].X)
		if math.IsNaN(steps[0].Y) {
			extendTo(x)
			pieces, piece, steps = append(pieces, piece), nil, steps[1:]
			continue
		}
		var low, high, last vg.Length = c.Max.Y + 4, c.Min.Y, 0
		for ; len(steps) > 0 && column(steps[0].X) == x && !math.IsNaN(steps[0].Y); steps = steps[1:] {
			last = min(max(vg.Length(math.Round(4*float64(toY(steps[0].Y))))/4, c.Min.Y), c.Max.Y+4)
			low, high = min(low, last), max(high, last)
		}
		if len(piece) == 0 || low != high || last != piece[len(piece)-1].Y {
			extendTo(x)
			piece = append(piece, vg.Point{X: x, Y: low}, vg.Point{X: x, Y: high}, vg.Point{X: x, Y: last})
		}
	}
	extendTo(c.Max.X)
	pieces = append(pieces, piece)
	for i := range pieces {
		pieces[i] = slices.Compact(pieces[i])
	}
	// What is above the axis was put just over its top, and leaves the picture there.
	c.Min.Y--
	return c.ClipLinesY(pieces...)
}
