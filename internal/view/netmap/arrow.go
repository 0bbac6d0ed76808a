package netmap

import (
	"fmt"
	"math"
	"math/cmplx"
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

// Arrow draws one port.
func (m *Map) Arrow(p Port) Arrow {
	percent := fmt.Sprintf("%.0f%%", 100*p.Load)
	load := percent + " of " + p.Capacity.String()
	a := Arrow{Class: "busy", Title: phrase.Harmless(p.From+">"+p.To) + ": " + load}
	share, labels := min(float64(p.Load), 1), []string{load, strings.TrimSuffix(load, "bit/s"), percent}
	switch {
	case p.Down:
		a.Class, a.Title, share, labels = "down", a.Title+", down", 0, []string{"down"}
	case p.Bottleneck:
		a.Class, a.Title = "bottleneck", a.Title+", a bottleneck"
	case p.Load < idleBelow:
		a.Class, labels = "idle", nil
	case p.Load < labelledAbove:
		labels = nil
	}
	from, along, length := m.span(p)
	for _, label := range labels {
		if len(m.names) <= mostLabelled && textWidth(label, m.lettering()) <= length+m.radius/2 {
			a.Label = label
			break
		}
	}
	a.Path = halfArrow(from, along, length, m.thickness(share), m.gap())
	return a
}

// span is the part of a link between the rims of its switches.
func (m *Map) span(p Port) (from, along point, length float64) {
	from, to := m.places[m.index[p.From]], m.places[m.index[p.To]]
	along = cmplx.Rect(1, cmplx.Phase(to-from))
	rim := m.radius * 1.15
	return from + scaled(along, rim), along, max(cmplx.Abs(to-from)-2*rim, 1)
}

func (m *Map) thickness(share float64) float64 {
	return max(m.radius*0.11, 0.6) + share*m.radius*0.5
}

func (m *Map) gap() float64 { return m.radius * 0.07 }

func (m *Map) lettering() float64 { return min(max(m.radius*0.9, 14), 20) }

func halfArrow(from, along point, length, thickness, gap float64) string {
	head := min(2.2*thickness+3*gap+3, length/2)
	body := gap + thickness
	var path strings.Builder
	command := "M"
	for _, corner := range []point{
		complex(0, -gap), complex(length, -gap), complex(length-head, -body-head*0.28),
		complex(length-head, -body), complex(0, -body),
	} {
		at := from + corner*along
		fmt.Fprintf(&path, "%s%.1f %.1f", command, real(at), imag(at))
		command = "L"
	}
	return path.String() + "Z"
}

// labelPlace is the transform that sets a label along a port's arrow, the right way up.
func (m *Map) labelPlace(p Port) string {
	from, along, length := m.span(p)
	at := from + complex((length-m.radius/2)/2, -m.gap()-m.thickness(1)-m.lettering()*0.8)*along
	degrees := math.Remainder(cmplx.Phase(along), math.Pi) * 180 / math.Pi
	return fmt.Sprintf("translate(%.1f %.1f) rotate(%.1f)", real(at), imag(at), degrees)
}
