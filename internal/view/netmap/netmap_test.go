package netmap

import (
	"bytes"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"fairnet/internal/view/viewtest"
	"fairnet/result"
)

// network joins each switch but the first to the one that parent names.
func network(count int, parent func(int) int) (ports []Port) {
	for i := 1; i < count; i++ {
		ports = append(ports, Port{From: fmt.Sprint(parent(i)), To: fmt.Sprint(i), Capacity: 1e6, Load: 0.5})
	}
	return ports
}

func TestLayoutsRepeatAndKeepSwitchesApartInsideTheFrame(t *testing.T) {
	for name, ports := range map[string][]Port{
		"one link":    network(2, func(int) int { return 0 }),
		"star":        network(12, func(int) int { return 0 }),
		"tree":        network(15, func(i int) int { return (i - 1) / 2 }),
		"unconnected": {{From: "a", To: "b"}, {From: "c", To: "d"}, {From: "e", To: "f"}},
	} {
		m := New(nil, ports)
		viewtest.TextsOf(t, m.Scene(ports, nil).SVG())
		if !bytes.Equal(m.Scene(ports, nil).SVG(), New(nil, ports).Scene(ports, nil).SVG()) {
			t.Errorf("%s: the picture changes", name)
		}
		for i, p := range m.places {
			if real(p) < m.radius || real(p) > m.width-m.radius || imag(p) < m.radius || imag(p) > m.height-m.radius {
				t.Errorf("%s: switch %s is outside, at %v", name, m.names[i], p)
			}
			if slices.ContainsFunc(m.places[:i], func(q point) bool { return cmplx.Abs(p-q) < 2*m.radius }) {
				t.Errorf("%s: switch %s covers another", name, m.names[i])
			}
		}
	}
}

func TestChainRunsFromLeftToRight(t *testing.T) {
	m := New(nil, network(6, func(i int) int { return i - 1 }))
	if !slices.IsSortedFunc(m.places, func(a, b point) int { return int(real(a) - real(b)) }) || m.height > Wide.height/3 {
		t.Errorf("places %v", m.places)
	}
}

func TestCoordinatesMakeAMap(t *testing.T) {
	at := func(name string, latitude, longitude float64) result.Switch {
		return result.Switch{Name: name, Latitude: &latitude, Longitude: &longitude}
	}
	m := New([]result.Switch{at("Tokyo", 36, 140), at("Seattle", 48, -122), at("Tokyo 2", 36, 140), {Name: "ship"}},
		[]Port{{From: "Tokyo", To: "ship"}, {From: "ship", To: "Seattle"}})
	tokyo, seattle, twin, ship := m.places[0], m.places[1], m.places[2], m.places[3]
	if !(real(tokyo) < real(ship) && real(ship) < real(seattle) && imag(seattle) < imag(tokyo)) || cmplx.Abs(tokyo-twin) < 2*m.radius {
		t.Errorf("places %v", m.places)
	}
}

func TestNamesStayText(t *testing.T) {
	ports := []Port{{From: viewtest.Awkward[0], To: viewtest.Awkward[4], Bottleneck: true}}
	if texts := viewtest.TextsOf(t, New(nil, ports).Scene(ports, nil).SVG()); !slices.Contains(texts, viewtest.Awkward[0]) {
		t.Errorf("texts %q", texts)
	}
}

func bothWays(ports []Port) (both []Port) {
	for _, p := range ports {
		back := p
		back.From, back.To = p.To, p.From
		both = append(both, p, back)
	}
	return both
}

// scattered is a random network with coordinates, in which every fifth port is a bottleneck.
func scattered(random *rand.Rand, count int) (switches []result.Switch, ports []Port) {
	for i := range count {
		switches = append(switches, result.Switch{Name: fmt.Sprint(i), Latitude: new(40 + 5*random.NormFloat64()), Longitude: new(9 * random.NormFloat64())})
	}
	ports = bothWays(network(count, random.IntN))
	for i := range ports {
		ports[i].Bottleneck = i%5 == 0
	}
	return switches, ports
}

func TestLinksGoRoundSwitchesAndNamesCoverNothing(t *testing.T) {
	bent := 0
	for seed := range uint64(24) {
		switches, ports := scattered(rand.New(rand.NewPCG(seed, 0)), 5+5*int(seed))
		s := [...]Frame{Wide, Narrow}[seed%2].Map(switches, ports).Scene(ports, nil)
		bent += len(s.bends)
		for _, p := range ports {
			from, to := s.index[p.From], s.index[p.To]
			for i, place := range s.places {
				if distance := s.link(from, to).distanceTo(place); i != from && i != to && distance < s.radius+s.gap()+s.thickness(1) {
					t.Errorf("seed %d: %s passes %.1f radii from %s", seed, portName(p), distance/s.radius, s.names[i])
				}
			}
		}
		names := slices.DeleteFunc(s.placeNames(), func(n name) bool { return n.size == 0 })
		for i, a := range names {
			for _, b := range names[:i] {
				if math.Abs(real(a.at-b.at)) < real(a.size+b.size)/2 && math.Abs(imag(a.at-b.at)) < imag(a.size+b.size)/2 {
					t.Errorf("seed %d: %q covers %q", seed, a.text, b.text)
				}
			}
		}
	}
	if bent == 0 {
		t.Error("no link had to bend")
	}
}

func TestALargeMapNamesItsBottlenecksAndFailures(t *testing.T) {
	switches, ports := scattered(rand.New(rand.NewPCG(1, 0)), 110)
	for i := range ports {
		ports[i].Bottleneck = i == 200
	}
	texts := viewtest.TextsOf(t, New(switches, ports).Scene(ports, map[string]string{"109": "killed"}).SVG())
	for _, want := range []string{"109 (killed)", "killed: 109", "bottleneck: " + portName(ports[200])} {
		if !slices.Contains(texts, want) {
			t.Errorf("the map does not say %q", want)
		}
	}
}

func TestTheLegendNamesWhatIsWrong(t *testing.T) {
	ports := bothWays(network(7, func(i int) int { return i - 1 }))
	ports[0].Loss, ports[1].Loss, ports[2].Loss = 0.05, 0.05, 0.001
	ports[3].Capacity, ports[4].Delay, ports[7].Down = 2e6, 0.02, true
	ports[0].Bottleneck, ports[10].Bottleneck = true, true
	var got []string
	for _, key := range New(nil, ports).Scene(ports, map[string]string{"6": "paused", "0": "running"}).Legend(5) {
		got = append(got, strings.Join(key.Words, " "))
	}
	want := []string{
		"paused: 6", "down: 4>3", "loss: 0\u2009–\u20091 5%, 1>2 0.1%", "ways differ: 1>2 1Mbit/s (back 2Mbit/s), 2>3 20ms (back 0s)",
		"bottleneck: 0>1", "in use (wider is fuller)", "nearly idle",
	}
	if !slices.Equal(got, want) {
		t.Errorf("legend %q", got)
	}
}

func TestALeafSpineFabricIsTwoRows(t *testing.T) {
	var ports []Port
	for i := range 8 {
		ports = append(ports, Port{From: fmt.Sprint("leaf", i/2), To: fmt.Sprint("spine", i%2)})
	}
	m := New(nil, ports)
	for _, p := range ports {
		if leaf, spine := m.places[m.index[p.From]], m.places[m.index[p.To]]; imag(leaf) != imag(m.places[0]) || imag(spine) >= imag(leaf) || m.box == 0 {
			t.Fatalf("places %v, box %v", m.places, m.box)
		}
	}
}

func TestATreeIsDrawnAsFarAsItReaches(t *testing.T) {
	ports := []Port{{From: "a", To: "b"}, {From: "b", To: "<c>"}, {From: "b", To: "d"}}
	scene := New(nil, ports).Scene(ports, nil)
	plain := scene.Fingerprint()
	scene.Trees = []Tree{{"<tv>", map[string]result.Sink{"<c>": {Path: []string{"a", "b", "<c>"}}, "d": {Path: []string{"a", "b", "d"}, CutOff: true}}}}
	svg := string(scene.SVG())
	_, band, _ := strings.Cut(svg, `<g class="tree">`)
	band, _, _ = strings.Cut(band, "/>")
	if strings.Count(band, "M") != 2 || strings.Contains(svg, "<tv>") || strings.Contains(svg, "<c>") || scene.Fingerprint() == plain ||
		!strings.Contains(svg, "from a to: &lt;c&gt;") || !strings.Contains(svg, "cut off from &lt;tv&gt;: d") {
		t.Errorf("the map is\n%s", svg)
	}
}
