package netmap

import (
	"bytes"
	"fmt"
	"html"
	"slices"
	"strings"

	"fairnet/internal/view/palette"
	"fairnet/internal/view/phrase"
)

// Key is one entry of a map's legend: a kind of mark, and the switches or ports that have it.
type Key struct {
	// Sample is an SVG element that shows the mark. It takes its colours from a Drawing in the same page.
	Sample string `json:"sample"`
	// Words is the entry's text, in pieces that a line should not break.
	Words []string `json:"words"`
	mark  string
}

const sampleWidth, sampleHeight = 30, 18

func newKey(mark string, words ...string) Key {
	sample := fmt.Sprintf(`<svg xmlns="http://www.w3.org/2000/svg" class="netmap" viewBox="0 0 %d %d">%s</svg>`, sampleWidth, sampleHeight, mark)
	return Key{sample, words, mark}
}

// Legend explains the marks that the scene has, failures first, and names up to most things for each.
func (s *Scene) Legend(most int) (keys []Key) {
	add := func(mark, heading string, things []string) {
		if len(things) == 0 {
			return
		}
		words := []string{heading + ":"}
		for _, thing := range things[:min(len(things), most)] {
			words = append(words, thing+",")
		}
		if words[len(words)-1] = strings.TrimSuffix(words[len(words)-1], ","); len(things) > most {
			words = append(words, "and "+phrase.Grouped(len(things)-most)+" more")
		}
		keys = append(keys, newKey(mark, words...))
	}
	const middle = complex(sampleWidth/2, sampleHeight/2)
	line := track{complex(0, sampleHeight/2), complex(sampleWidth, sampleHeight/2)}
	arrow := func(class string, thickness float64) string {
		return fmt.Sprintf(`<g class="%s"><path d="%s"/></g>`, class, halfArrow(line.beside(-4), thickness, 0))
	}
	for _, state := range [...]string{killed, paused} {
		add(`<g data-state="`+state+`">`+switchMark(middle, 8, state)+`</g>`, state, s.switchesThatAre(state))
	}
	down := `<g class="down"><path d="` + line.path() + `"/></g>`
	if cuts := s.list(s.cut, func(Port) string { return "" }); len(cuts) > 0 {
		add(down+cutMark(middle, 6), "down", cuts)
	} else if slices.ContainsFunc(s.ports, func(p Port) bool { return p.Down }) {
		keys = append(keys, newKey(down, "down"))
	}
	add(lossMark(line, 6), "loss", s.list(s.lossy, func(p Port) string { return " " + lossText(p) }))
	add(unequalMark(middle, 8), "ways differ", s.unequalWays())
	s.explainTrees(add)
	bottlenecks, heading := s.list(func(i int) bool { return s.ports[i].Bottleneck && !s.ports[i].Down }, func(Port) string { return "" }), "bottlenecks"
	if len(bottlenecks) == 1 {
		heading = "bottleneck"
	}
	add(arrow("bottleneck", 7), heading, bottlenecks)
	return append(keys, newKey(arrow("busy", 5), "in use (wider is fuller)"), newKey(arrow("idle", 2), "nearly idle"))
}

func short(name string) string { return phrase.Shorten(name, 18) }

func (s *Scene) switchesThatAre(state string) (names []string) {
	for i, name := range s.names {
		if s.states[i] == state {
			names = append(names, short(name))
		}
	}
	return names
}

// list names the ports that have something, each with a detail. Two ways that are alike are one link, a–b.
func (s *Scene) list(has func(int) bool, detail func(Port) string) (items []string) {
	for i, p := range s.ports {
		switch back := s.back[i]; {
		case !has(i):
		case back == i || !has(back) || detail(p) != detail(s.ports[back]):
			items = append(items, short(p.From)+">"+short(p.To)+detail(p))
		case i < back:
			items = append(items, short(p.From)+"\u2009–\u2009"+short(p.To)+detail(p))
		}
	}
	return items
}

func (s *Scene) unequalWays() (items []string) {
	for i, p := range s.ports {
		if i > s.back[i] || !s.unequal(i) {
			continue
		}
		back := s.ports[s.back[i]]
		there, home := p.Capacity.String(), back.Capacity.String()
		if p.Capacity == back.Capacity {
			there, home = phrase.Span(p.Delay), phrase.Span(back.Delay)
		}
		items = append(items, fmt.Sprintf("%s>%s %s (back %s)", short(p.From), short(p.To), there, home))
	}
	return items
}

// writeLegend sets the legend under the map, breaking lines between words, and returns its height.
func (s *Scene) writeLegend(svg *bytes.Buffer) float64 {
	const most, size, pitch, margin, indent = 20, 15, 23, 12.0, sampleWidth + 6
	x, y := margin, s.height+pitch/2
	svg.WriteString(`<g class="key" font-size="15">`)
	if s.Warning != "" {
		for _, line := range wrap(strings.Fields(s.Warning), size, s.width-2*margin) {
			fmt.Fprintf(svg, `<text x="%.0f" y="%.0f" style="fill:%v">%s</text>`, x, y, palette.Vermilion, html.EscapeString(line))
			y += pitch
		}
	}
	for _, key := range s.Legend(most) {
		if x > margin && x+indent+textWidth(strings.Join(key.Words, " "), size, false) > s.width-margin {
			x, y = margin, y+pitch
		}
		fmt.Fprintf(svg, `<g transform="translate(%.0f %.0f)">%s</g>`, x, y-sampleHeight/2, key.mark)
		x += indent
		lines := wrap(key.Words, size, s.width-margin-x)
		for i, line := range lines {
			fmt.Fprintf(svg, `<text x="%.0f" y="%.0f">%s</text>`, x, y+float64(i)*pitch, html.EscapeString(line))
		}
		if x += textWidth(lines[0], size, false) + 2*margin; len(lines) > 1 {
			x, y = s.width, y+float64(len(lines)-1)*pitch
		}
	}
	svg.WriteString("</g>\n")
	return y + pitch - s.height
}

func wrap(words []string, size, width float64) []string {
	lines := []string{words[0]}
	for _, word := range words[1:] {
		if longer := lines[len(lines)-1] + " " + word; textWidth(longer, size, false) <= width {
			lines[len(lines)-1] = longer
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}
