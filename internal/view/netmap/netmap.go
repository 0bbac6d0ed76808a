// Package netmap draws a network with the load on its ports, for the report and the live page. The
// same network always gets the same picture.
package netmap

import (
	"math"
	"math/cmplx"
	"slices"

	"fairnet/result"
	"fairnet/units"
)

// Port is one direction of a link, and what to show on it.
type Port struct {
	From, To   string
	Capacity   units.Rate
	Delay      units.Seconds
	Load, Loss units.Fraction
	// FaultsOn names the packets that Loss touches, or is empty for all.
	FaultsOn string
	// Unmeasured says that Load is not known yet.
	Unmeasured       bool
	Bottleneck, Down bool
}

// Map is where the switches and the links of one network are.
type Map struct {
	names      []string
	index      map[string]int
	neighbours graph
	places     []point
	// bends holds the links that do not run straight from centre to centre, by their ends' indices, the lower first.
	bends map[[2]int]track
	// box is the size of a switch where switches are boxes with their names inside, and otherwise 0.
	box           point
	frame         Frame
	width, height float64
	// radius is a switch's; arrows and lettering follow it.
	radius float64
}

// Frame is the room that a map is fitted into. A flat network uses less of its height.
type Frame struct{ width, height, marginX, marginY float64 }

// Wide suits a page, Low a projector, and Narrow a phone.
var (
	Wide   = Frame{720, 520, 48, 44}
	Low    = Frame{720, 440, 48, 36}
	Narrow = Frame{400, 540, 36, 36}
)

// New lays a network out in the Wide frame.
func New(switches []result.Switch, ports []Port) *Map { return Wide.Map(switches, ports) }

// Map lays a network out: by its coordinates if it has any, and otherwise by its shape.
func (f Frame) Map(switches []result.Switch, ports []Port) *Map {
	m := &Map{index: map[string]int{}, frame: f, width: f.width, height: 2 * f.marginY}
	distinct := m.connect(switches, ports)
	if len(m.names) == 0 {
		return m
	}
	m.radius = min(max(75/math.Sqrt(float64(len(m.names))+4), 2), 23) * math.Sqrt(f.width/Wide.width)
	if len(m.names) > mostNamed {
		m.frame.height *= 1.2
	}
	if !m.namesFitInside() {
		m.radius = min(m.radius*0.8, 14)
	}
	if m.place(distinct); m.box == 0 {
		m.bendLinks()
	}
	return m
}

// connect numbers the switches, lists each one's neighbours, and returns the switches in that order.
func (m *Map) connect(switches []result.Switch, ports []Port) (distinct []result.Switch) {
	add := func(s result.Switch) int {
		if _, known := m.index[s.Name]; !known {
			m.index[s.Name], distinct = len(m.names), append(distinct, s)
			m.names, m.neighbours = append(m.names, s.Name), append(m.neighbours, nil)
		}
		return m.index[s.Name]
	}
	for _, s := range switches {
		add(s)
	}
	joined := map[[2]int]bool{}
	for _, p := range ports {
		from, to := add(result.Switch{Name: p.From}), add(result.Switch{Name: p.To})
		if ends := ordered(from, to); !joined[ends] {
			joined[ends] = true
			m.neighbours[from], m.neighbours[to] = append(m.neighbours[from], to), append(m.neighbours[to], from)
		}
	}
	return distinct
}

func (m *Map) upright() bool { return m.frame.height > m.frame.width }

func ordered(a, b int) [2]int { return [2]int{min(a, b), max(a, b)} }

// apart is the distance, in radii, at which a link can pass between two switches.
const apart = 2*clearance + 0.1

func (m *Map) place(switches []result.Switch) {
	stretch := 1.25
	if m.places = m.neighbours.project(switches); m.places != nil {
		m.radius, stretch = min(m.radius, 14), 1.6
		spread(m.places)
	} else {
		if m.places = m.neighbours.stack(); m.places != nil {
			stretch = math.Inf(1)
		} else {
			m.places = m.neighbours.arrange()
		}
		if m.upright() && len(m.places) > 4 {
			for i, p := range m.places {
				m.places[i] = complex(imag(p), real(p))
			}
		}
	}
	if m.fit(stretch); math.IsInf(stretch, 1) && m.makeBoxes() {
		return
	}
	// Fitting squeezes what separating has pushed out of the frame, so they take turns.
	for range 3 {
		separate(m.places, 1.1*apart*m.radius)
		m.fit(stretch)
	}
	if len(m.places) <= mostBent {
		for i, p := range m.places {
			for _, other := range m.places[:i] {
				m.radius = min(m.radius, max(cmplx.Abs(p-other)/apart, 1.5))
			}
		}
	}
}

// fit scales the places into the frame. To fill it, one axis may be scaled up to stretch times the other.
func (m *Map) fit(stretch float64) {
	f := m.frame
	left, right, top, bottom := math.Inf(1), math.Inf(-1), math.Inf(1), math.Inf(-1)
	for _, p := range m.places {
		left, right, top, bottom = min(left, real(p)), max(right, real(p)), min(top, imag(p)), max(bottom, imag(p))
	}
	scaleX, scaleY := (f.width-2*f.marginX)/max(right-left, 1e-9), (f.height-2*f.marginY)/max(bottom-top, 1e-9)
	scaleX, scaleY = min(scaleX, scaleY*stretch), min(scaleY, scaleX*stretch)
	m.height = math.Round((bottom-top)*scaleY) + 2*f.marginY
	for i, p := range m.places {
		m.places[i] = complex(f.width/2+(real(p)-(left+right)/2)*scaleX, f.marginY+(imag(p)-top)*scaleY)
	}
}

func (m *Map) namesFitInside() bool {
	return !slices.ContainsFunc(m.names, func(name string) bool { return !m.fitsInside(name) })
}
