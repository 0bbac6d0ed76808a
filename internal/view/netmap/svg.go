package netmap

import (
	"bytes"
	"cmp"
	"fmt"
	"html"
	"math"
	"math/cmplx"

	"fairnet/internal/view/palette"
	"fairnet/internal/view/phrase"
)

var style = fmt.Sprintf(`.netmap text{font-family:Liberation Sans,Arial,DejaVu Sans,sans-serif;fill:%[1]v;text-anchor:middle;dominant-baseline:central;`+
	`paint-order:stroke;stroke:#fff;stroke-width:3.5px;stroke-linejoin:round}.netmap text.inside{stroke:none}.netmap [data-state=killed] .inside{fill:#fff}`+
	`.netmap .idle path{fill:#b6bcc4}.netmap .busy path{fill:%[2]v}.netmap .bottleneck path{fill:%[3]v}`+
	`.netmap .bottleneck text,.netmap [data-state] text:not(.inside){font-weight:bold}.netmap .down path{fill:none;stroke:%[1]v;stroke-dasharray:3 4}`+
	`.netmap circle,.netmap g rect{fill:#fff;stroke:%[1]v}.netmap .sign,.netmap .leader{fill:none;stroke:%[1]v;stroke-linecap:round}`+
	`.netmap [data-state=killed] :is(circle,rect){fill:%[1]v}.netmap [data-state=killed] .sign{stroke:#fff}.netmap [data-state=paused] :is(circle,rect){fill:%[4]v}`+
	`.netmap .loss path{fill:none;stroke:#8e2f7c;stroke-linecap:round}.netmap .mark,.netmap .tree{pointer-events:none}.netmap .key text{text-anchor:start}`,
	palette.Ink, palette.Blue, palette.Vermilion, palette.Orange)

// SVG is the whole picture with its legend, as one element. Each port's group has its index in
// data-port, and each switch's in data-switch.
func (s *Scene) SVG() []byte {
	var body bytes.Buffer
	s.writeNetwork(&body)
	height := s.height + s.writeLegend(&body)
	return s.enclose(body.Bytes(), height)
}

// Drawing is the picture for a page that sets the Legend itself. Under each port lies an unpainted
// line with the port's index in data-near, which the page can widen to catch clicks.
func (s *Scene) Drawing() []byte {
	var body bytes.Buffer
	for i := range s.ports {
		fmt.Fprintf(&body, `<path data-near="%d" fill="none" d="%s"/>`, i, s.span(i).path())
	}
	s.writeNetwork(&body)
	return s.enclose(body.Bytes(), s.height)
}

func (s *Scene) enclose(body []byte, height float64) []byte {
	return fmt.Appendf(nil, `<svg xmlns="http://www.w3.org/2000/svg" class="netmap" viewBox="0 0 %g %.0f" font-size="%g">`+"\n"+
		`<style>%s</style><rect width="100%%" height="100%%" fill="#fff"/>`+"\n%s</svg>\n", s.width, height, s.lettering(), style, body)
}

func (s *Scene) writeNetwork(svg *bytes.Buffer) {
	s.writeTrees(svg)
	// Bottlenecks lie on top of the links that cross them.
	for _, bottlenecks := range [...]bool{false, true} {
		for i, p := range s.ports {
			if p.Bottleneck == bottlenecks {
				s.writePort(svg, i)
			}
		}
	}
	for i := range s.ports {
		s.writeMarks(svg, i)
	}
	for i, n := range s.placeNames() {
		s.writeSwitch(svg, i, n)
	}
}

func (s *Scene) writePort(svg *bytes.Buffer, i int) {
	a := s.Arrow(i)
	fmt.Fprintf(svg, `<g data-port="%d" class="%s"><title>%s</title><path d="%s"/>`, i, a.Class, html.EscapeString(a.Title), a.Path)
	if s.labelled() {
		at, along := s.labelPlace(i)
		fmt.Fprintf(svg, `<text transform="translate(%.1f %.1f) rotate(%.1f)">%s</text>`,
			real(at), imag(at), cmplx.Phase(along)*180/math.Pi, html.EscapeString(a.Label))
	}
	svg.WriteString("</g>\n")
}

func (s *Scene) writeMarks(svg *bytes.Buffer, i int) {
	span, size := s.span(i), min(max(s.radius*0.6, 4), 9)
	middle, _, _ := span.at(span.length() / 2)
	if s.lossy(i) {
		svg.WriteString(lossMark(span.part(span.length()*0.1, span.length()*0.85).beside(s.gap()+size*0.35), size*0.7))
	}
	switch back := s.back[i]; {
	case s.cut(i) && (i <= back || !s.cut(back)):
		svg.WriteString(cutMark(middle, size*0.8))
	case s.unequal(i) && i < back:
		svg.WriteString(unequalMark(middle, size*1.1))
	}
}

func (s *Scene) writeSwitch(svg *bytes.Buffer, i int, n name) {
	at, radius, title := s.places[i], s.radius, phrase.Harmless(s.names[i])
	fmt.Fprintf(svg, `<g data-switch="%d"`, i)
	if state := s.states[i]; state != "" {
		fmt.Fprintf(svg, ` data-state="%s"`, state)
		radius, title = max(radius, 7), title+": "+state
	}
	fmt.Fprintf(svg, `><title>%s</title>`, html.EscapeString(title))
	if n.leader {
		fmt.Fprintf(svg, `<path class="leader" d="%s"/>`, track{at, nearestIn(n.at, scaled(n.size, 0.85), at)}.path())
	}
	switch {
	case !n.inside:
		svg.WriteString(switchMark(at, radius, s.states[i]))
	case s.box != 0:
		fmt.Fprintf(svg, `<rect x="%.1f" y="%.1f" width="%.1f" height="%.1f" rx="6"/>`, real(at-s.box/2), imag(at-s.box/2), real(s.box), imag(s.box))
	default:
		svg.WriteString(circle(at, radius))
	}
	if n.inside && s.states[i] != "" {
		corner := cmp.Or(s.box/2, complex(0.85*radius, 0.85*radius))
		svg.WriteString(switchMark(at+cmplx.Conj(corner), 7.5, s.states[i]))
	}
	if n.text != "" {
		attributes := ""
		if n.inside {
			attributes = fmt.Sprintf(` class="inside" font-size="%.1f"`, s.insideLettering())
		}
		fmt.Fprintf(svg, `<text x="%.1f" y="%.1f"%s>%s</text>`, real(n.at), imag(n.at), attributes, html.EscapeString(n.text))
	}
	svg.WriteString("</g>\n")
}
