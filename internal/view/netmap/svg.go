package netmap

import (
	"bytes"
	"fmt"
	"html"
	"math"
	"math/cmplx"
	"slices"

	"github.com/mattn/go-runewidth"

	"fairnet/internal/view/palette"
	"fairnet/internal/view/phrase"
)

// Beyond these numbers of switches, loads and then names are left to the pointer.
const (
	mostLabelled = 12
	mostNamed    = 60
)

const legendHeight = 48

var style = fmt.Sprintf(`.netmap text{font-family:Liberation Sans,Arial,sans-serif;fill:%[1]v;text-anchor:middle;dominant-baseline:central;`+
	`paint-order:stroke;stroke:#fff;stroke-width:3px;stroke-linejoin:round}`+
	`.netmap .idle path{fill:#b6bcc4}.netmap .busy path{fill:%[2]v}.netmap .bottleneck path{fill:%[3]v}`+
	`.netmap .bottleneck text{font-weight:bold}.netmap .down path{fill:none;stroke:%[1]v;stroke-dasharray:3 4}`+
	`.netmap circle{fill:#fff;stroke:%[1]v}.netmap .key text{text-anchor:start;font-weight:normal}`,
	palette.Ink, palette.Blue, palette.Vermilion)

// SVG is the whole picture, as one element. Each port's group has its index in data-port, and each
// switch's in data-switch.
func (m *Map) SVG(ports []Port) []byte {
	var svg bytes.Buffer
	fmt.Fprintf(&svg, `<svg xmlns="http://www.w3.org/2000/svg" class="netmap" viewBox="0 0 %g %g" font-size="%.1f">`+"\n",
		m.width, m.height+legendHeight, m.lettering())
	fmt.Fprintf(&svg, `<style>%s</style><rect width="100%%" height="100%%" fill="#fff"/>`+"\n", style)
	for i, p := range ports {
		a := m.Arrow(p)
		fmt.Fprintf(&svg, `<g data-port="%d" class="%s"><title>%s</title><path d="%s"/>`, i, a.Class, html.EscapeString(a.Title), a.Path)
		if len(m.names) <= mostLabelled {
			fmt.Fprintf(&svg, `<text transform="%s">%s</text>`, m.labelPlace(p), html.EscapeString(a.Label))
		}
		svg.WriteString("</g>\n")
	}
	for i := range m.names {
		m.writeSwitch(&svg, i)
	}
	m.writeLegend(&svg)
	svg.WriteString("</svg>\n")
	return svg.Bytes()
}

func (m *Map) writeSwitch(svg *bytes.Buffer, i int) {
	at := m.places[i]
	fmt.Fprintf(svg, `<g data-switch="%d"><title>%s</title><circle cx="%.1f" cy="%.1f" r="%.1f" stroke-width="%.1f"/>`,
		i, html.EscapeString(phrase.Harmless(m.names[i])), real(at), imag(at), m.radius, max(m.radius/10, 0.8))
	if len(m.names) <= mostNamed {
		name := phrase.Shorten(m.names[i], 18)
		if width := textWidth(name, m.lettering()); width > 1.8*m.radius {
			at = m.besideSwitch(i, width)
		}
		fmt.Fprintf(svg, `<text x="%.1f" y="%.1f">%s</text>`, real(at), imag(at), html.EscapeString(name))
	}
	svg.WriteString("</g>\n")
}

// besideSwitch finds room for a name, in the widest angle between a switch's links.
func (m *Map) besideSwitch(i int, width float64) point {
	var angles []float64
	for _, neighbour := range m.neighbours[i] {
		angles = append(angles, cmplx.Phase(m.places[neighbour]-m.places[i]))
	}
	slices.Sort(angles)
	direction, widest := math.Pi/2, 0.0
	for j, angle := range angles {
		next := angles[0] + 2*math.Pi
		if j+1 < len(angles) {
			next = angles[j+1]
		}
		// Of two equal angles, as along a chain, the lower one wins.
		if room := next - angle + 0.3*math.Sin((angle+next)/2); room > widest {
			direction, widest = (angle+next)/2, room
		}
	}
	sin, cos := math.Sincos(direction)
	at := m.places[i] + complex(cos*(m.radius+3+width/2), sin*(m.radius+m.lettering()*0.8))
	if real(at) < width/2 || real(at) > m.width-width/2 {
		at = complex(min(max(real(m.places[i]), width/2), m.width-width/2), imag(m.places[i])+m.radius+m.lettering()*0.8)
	}
	return at
}

func (m *Map) writeLegend(svg *bytes.Buffer) {
	const size, sample = 18, 30
	x, y := 20.0, m.height+legendHeight-16
	svg.WriteString(`<g class="key" font-size="18">`)
	for _, key := range []struct {
		class, label string
		thickness    float64
	}{{"bottleneck", "bottleneck", 7}, {"busy", "in use (wider is fuller)", 5}, {"idle", "nearly idle", 2}, {"down", "down", 2}} {
		fmt.Fprintf(svg, `<g class="%s"><path d="%s"/><text x="%.0f" y="%.0f">%s</text></g>`,
			key.class, halfArrow(complex(x, y+4), 1, sample, key.thickness, 0), x+sample+6, y, key.label)
		x += sample + textWidth(key.label, size)*0.9 + 34
	}
	svg.WriteString("</g>\n")
}

// textWidth is an estimate: the reader's browser picks the font.
func textWidth(text string, size float64) float64 {
	return float64(runewidth.StringWidth(text)) * size * 0.54
}
