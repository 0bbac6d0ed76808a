package chart

import (
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"fairnet/internal/view/palette"
	"fairnet/internal/view/phrase"
)

// Mark is an upright line at an instant. The first of its labels that fits before the next mark is shown.
type Mark struct {
	X      float64
	Labels []string
}

// marks are in the order of X.
type marks []Mark

func (all marks) Plot(c draw.Canvas, p *plot.Plot) {
	const gap = 3
	toX, _ := p.Transforms(&c)
	style := lettering(12)
	style.YAlign = text.YTop
	previous := c.Min.X - gap
	for i, mark := range all {
		x, next := toX(mark.X), c.Max.X
		if !c.ContainsX(x) || x < previous+gap {
			continue
		}
		previous = x
		if i+1 < len(all) {
			next = min(next, toX(all[i+1].X))
		}
		c.StrokeLine2(draw.LineStyle{Color: palette.Grey, Width: 0.8, Dashes: []vg.Length{2, 2}}, x, c.Min.Y, x, c.Max.Y)
		for _, label := range mark.Labels {
			if label, fits := wrap(phrase.Harmless(label), next-x-2*gap, style.Font.Size); fits {
				c.FillText(style, vg.Point{X: x + gap, Y: c.Max.Y}, label)
				break
			}
		}
	}
}

// wrap fits a label into a width, on one line or two.
func wrap(label string, width, size vg.Length) (wrapped string, fits bool) {
	const longest = 120
	if len(label) > longest {
		return "", false
	}
	wrapped = label
	for at := len(label); roomFor(wrapped, size) > width; wrapped = label[:at] + "\n" + label[at+1:] {
		if at = strings.LastIndex(label[:at], " "); at < 0 {
			return "", false
		}
	}
	return wrapped, true
}
