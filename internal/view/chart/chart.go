// Package chart draws figures as SVG, through gonum/plot, in one style that is fit for a slide or a paper.
package chart

import (
	"bytes"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"

	"fairnet/internal/view/palette"
)

// SVG is one <svg> element: a file as it is, and safe to put in a page.
type SVG []byte

// Axis has a label, with its unit, and a range. What lies outside the range is cut off.
type Axis struct {
	Label    string
	Min, Max float64
}

// Size is a figure's width and height, in points.
type Size struct{ Width, Height vg.Length }

// Chart is lines over two axes, under a legend.
type Chart struct {
	Size
	X, Y   Axis
	Legend []Key
	Lines  []Line
	Marks  []Mark
}

// SVG draws the chart.
func (c Chart) SVG() SVG {
	p := newPlot()
	p.Add(marks(c.Marks), lines(c.Lines))
	setAxis(&p.X, c.X, c.Width/70)
	setAxis(&p.Y, c.Y, c.Height/55)
	return render(p, c.Size, c.Legend)
}

func newPlot() *plot.Plot {
	p := plot.New()
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color, grid.Horizontal.Width = nil, palette.Faint, 1
	p.Add(grid)
	return p
}

func setAxis(axis *plot.Axis, from Axis, labels vg.Length) {
	axis.Min, axis.Max = from.Min, from.Max
	if !(axis.Max > axis.Min) {
		axis.Max = axis.Min + 1
	}
	axis.Label.Text, axis.Label.Padding, axis.Padding = from.Label, 4, 0
	axis.Label.TextStyle.Font, axis.Label.TextStyle.Color = sans(14), palette.Ink
	axis.Tick.Label.Font, axis.Tick.Label.Color = sans(13), palette.Ink
	axis.Color, axis.Tick.Color, axis.Tick.Length = palette.Grey, palette.Grey, 4
	axis.Tick.Marker = roundTicks(max(labels, 3))
}

func render(p *plot.Plot, size Size, legend []Key) SVG {
	const margin = 6
	rows := legendRows(legend, size.Width-2*margin)
	legendHeight := vg.Length(len(rows)) * legendRowHeight
	svg := vgsvg.New(size.Width, size.Height+legendHeight)
	whole := draw.New(svg)
	whole.FillPolygon(p.BackgroundColor, []vg.Point{whole.Min, {X: whole.Max.X}, whole.Max, {Y: whole.Max.Y}})
	inside := draw.Crop(whole, margin, -margin, margin, -margin)
	p.Draw(draw.Crop(inside, 0, 0, 0, -legendHeight))
	drawLegend(inside, rows)

	var out bytes.Buffer
	_, _ = svg.WriteTo(&out) // A buffer takes everything.
	element := out.Bytes()[bytes.Index(out.Bytes(), []byte("<svg")):]
	// Arial has the same widths, for machines that lack the font that the text was measured in.
	return bytes.ReplaceAll(element, []byte(`"font-family:Liberation Sans;`), []byte(`"font-family:Liberation Sans,Arial,sans-serif;`))
}

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

func lettering(size vg.Length) text.Style {
	return text.Style{Color: palette.Ink, Font: sans(size), Handler: plot.DefaultTextHandler}
}

// roomFor is the width of a label, even for a reader whose machine draws it in a wider font.
func roomFor(label string, size vg.Length) vg.Length { return 1.14 * lettering(size).Width(label) }
