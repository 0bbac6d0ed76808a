package netmap

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strings"

	"fairnet/internal/view/phrase"
)

// Arrow is the part of a port's picture that changes with its load. It is half an arrow, beside
// the middle of its link, with the other direction on the other side.
type Arrow struct {
	// Class is "idle", "busy", "bottleneck" or "down".
	Class string `json:"class"`
	// Path is SVG path data.
	Path  string `json:"path"`
	Label string `json:"label"`
	// Title is what a pointer shows.
	Title string `json:"title"`
}

// Under idleBelow a port carries little but feedback. Light loads get no label, to leave room for the rest.
const idleBelow, labelledAbove = 0.03, 0.15

// Arrow draws the port with the given index.
func (s *Scene) Arrow(i int) Arrow {
	p, span := s.ports[i], s.span(i)
	load, labels := describe(p)
	a := Arrow{Class: "busy", Title: portName(p) + ": " + load + ", delay " + phrase.Span(p.Delay)}
	switch {
	case p.Down:
		return Arrow{Class: "down", Title: portName(p) + ": down", Path: span.beside(s.gap() + s.thickness(0)/2).path()}
	case p.Bottleneck:
		a.Class, a.Title = "bottleneck", a.Title+", a bottleneck"
	case p.Load < idleBelow:
		a.Class = "idle"
	}
	if s.labelled() && (p.Bottleneck || p.Load >= labelledAbove || s.lossy(i) || s.unequal(i)) {
		room := s.labelRoom(i)
		fits := func(label string) bool { return textWidth(label, s.lettering(), p.Bottleneck) <= room }
		if first := slices.IndexFunc(labels, fits); first >= 0 {
			a.Label = labels[first]
		}
	}
	a.Path = halfArrow(span, s.thickness(min(float64(p.Load), 1)), s.gap())
	return a
}

// describe gives a port's load in words, and the labels that say it, longest first.
func describe(p Port) (load string, labels []string) {
	percent := fmt.Sprintf("%.0f%%", 100*p.Load)
	load = percent + " of " + p.Capacity.String()
	labels = []string{load, strings.TrimSuffix(load, "bit/s"), percent}
	if p.Unmeasured {
		load, labels = p.Capacity.String(), []string{p.Capacity.String()}
	}
	if p.Loss > 0 {
		loss := ", loss " + lossText(p)
		load, labels = load+loss, slices.Insert(labels, 0, labels[0]+loss, strings.TrimSuffix(labels[0], "bit/s")+loss)
	}
	return load, labels
}

func lossText(p Port) string { return phrase.Number(100*float64(p.Loss)) + "%" + phrase.On(p.FaultsOn) }

func portName(p Port) string { return phrase.Harmless(p.From + ">" + p.To) }

// span is the part of a port's link between the rims of its switches.
func (s *Scene) span(i int) track {
	link, rim := s.link(s.index[s.ports[i].From], s.index[s.ports[i].To]), s.radius*1.15
	if s.box != 0 {
		rim = 2
	}
	return link.part(rim, link.length()-rim)
}

func (m *Map) thickness(share float64) float64 {
	return max(m.radius*0.11, 0.8) + share*m.radius*0.5
}

func (m *Map) gap() float64 { return m.radius * 0.07 }

// labelled reports whether there is room for loads beside the arrows. Otherwise they are left to the pointer.
func (m *Map) labelled() bool {
	const mostSwitches, mostLinks = 12, 14
	if len(m.names) > mostSwitches {
		return false
	}
	return len(slices.Concat(m.neighbours...)) <= 2*mostLinks
}

func halfArrow(span track, thickness, gap float64) string {
	length := span.length()
	head := min(2.2*thickness+3*gap+3, length/2)
	shaft := span.part(0, length-head)
	barb := shaft.beside(gap + thickness + head*0.28)[len(shaft)-1]
	return slices.Concat(span.beside(gap), track{barb}, shaft.beside(gap+thickness).reversed()).path() + "Z"
}

// labelPlace is where the middle of a port's label goes, and the direction of its text.
func (s *Scene) labelPlace(i int) (at, along point) {
	span := s.span(i)
	at, along, _ = span.at(span.length() / 2)
	at += complex(0, -s.gap()-s.thickness(1)-s.lettering()*0.8) * along
	return at, cmplx.Rect(1, math.Remainder(cmplx.Phase(along), math.Pi))
}

// labelRoom is the width of the longest label that stays nearer to its own link than to any other, and
// so cannot meet another label.
func (s *Scene) labelRoom(i int) float64 {
	span := s.span(i)
	middle, along, _ := span.at(span.length() / 2)
	height := s.gap() + s.thickness(1) + s.lettering()*1.15
	var others []track
	for j, p := range s.ports {
		if j != i && j != s.back[i] && j <= s.back[j] {
			others = append(others, s.link(s.index[p.From], s.index[p.To]))
		}
	}
	for half := 0.0; half < span.length()/2; half += cell {
		for _, corner := range [...]point{middle + complex(half, -height)*along, middle + complex(-half, -height)*along} {
			if slices.ContainsFunc(others, func(other track) bool { return other.distanceTo(corner) < height }) {
				return 2 * half
			}
		}
	}
	return span.length()
}
