package netmap

import (
	"fmt"
	"hash/fnv"
	"maps"
	"slices"
)

// The states of a switch that does not run.
const killed, paused = "killed", "paused"

// Scene is a map at one moment.
type Scene struct {
	*Map
	// Warning says why the picture cannot be taken at its word. SVG sets it above the legend.
	Warning string
	// Trees are drawn under the ports, as many as can be told apart.
	Trees []Tree
	ports []Port
	// back is the index of each port's other way, or its own if there is none.
	back []int
	// states is "killed", "paused" or "" for each switch.
	states []string
}

// Scene puts ports on the map. States is by the switches' names; a switch that it lacks is running.
func (m *Map) Scene(ports []Port, states map[string]string) *Scene {
	s := &Scene{Map: m, ports: slices.Clone(ports), back: make([]int, len(ports)), states: make([]string, len(m.names))}
	for i, name := range m.names {
		if state := states[name]; state == killed || state == paused {
			s.states[i] = state
		}
	}
	earlier := make(map[[2]string]int, len(ports))
	for i, p := range ports {
		s.back[i], earlier[[2]string{p.From, p.To}] = i, i
		if other, has := earlier[[2]string{p.To, p.From}]; has {
			s.back[i], s.back[other] = other, i
		}
		s.ports[i].Down = p.Down || s.atHalted(p)
	}
	return s
}

// atHalted reports whether a switch at either end of a port does not run.
func (s *Scene) atHalted(p Port) bool {
	return s.states[s.index[p.From]] != "" || s.states[s.index[p.To]] != ""
}

// cut reports whether a port is down for a reason of its own.
func (s *Scene) cut(i int) bool { return s.ports[i].Down && !s.atHalted(s.ports[i]) }

func (s *Scene) lossy(i int) bool { return s.ports[i].Loss > 0 && !s.ports[i].Down }

// unequal reports whether the two ways of a port's link differ in capacity or delay.
func (s *Scene) unequal(i int) bool {
	p, back := s.ports[i], s.ports[s.back[i]]
	return !p.Down && !back.Down && (p.Capacity != back.Capacity || p.Delay != back.Delay)
}

// Fingerprint changes when the Drawing does, in anything but its Arrows.
func (s *Scene) Fingerprint() string {
	hash := fnv.New64a()
	fmt.Fprintf(hash, "%v%q%q", s.frame, s.names, s.states)
	for i, p := range s.ports {
		fmt.Fprint(hash, s.index[p.From], s.index[p.To], p.Bottleneck, p.Down, s.lossy(i), s.unequal(i))
	}
	for _, tree := range s.Trees {
		fmt.Fprintf(hash, "%q", tree.Name)
		for _, name := range slices.Sorted(maps.Keys(tree.Sinks)) {
			fmt.Fprintf(hash, "%q%q%t", name, tree.Sinks[name].Path, tree.Sinks[name].CutOff)
		}
	}
	return fmt.Sprintf("%x", hash.Sum64())
}
