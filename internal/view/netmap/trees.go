package netmap

import (
	"bytes"
	"fmt"
	"html"
	"maps"
	"slices"
	"strings"

	"fairnet/internal/view/phrase"
	"fairnet/result"
)

// Tree is a flow with several sinks.
type Tree struct {
	Name  string
	Sinks map[string]result.Sink
}

// treeTints are pale enough to lie under the arrows. Each tree is a band of one, and a wider band than
// the next, so that all show where they share a link.
var treeTints = [...]struct{ band, rim string }{{"#b4e6d2", "#00785a"}, {"#f0cbe0", "#a8497f"}, {"#f7ecaa", "#857500"}}

func (s *Scene) drawnTrees() []Tree { return s.Trees[:min(len(s.Trees), len(treeTints))] }

// source is empty for a tree that has no branch.
func (t Tree) source() string {
	for _, sink := range t.Sinks {
		if len(sink.Path) > 0 {
			return sink.Path[0]
		}
	}
	return ""
}

// writeTrees lays a band under the links that carry each tree, with a disc at its source and a ring round each sink.
func (s *Scene) writeTrees(svg *bytes.Buffer) {
	trees := s.drawnTrees()
	for i, tree := range trees {
		tint, inner := treeTints[i], float64(len(trees)-1-i)*max(0.22*s.radius, 2)
		var band, ends strings.Builder
		drawn := map[[2]string]bool{}
		for _, name := range slices.Sorted(maps.Keys(tree.Sinks)) {
			sink := tree.Sinks[name]
			for hop := 1; hop < len(sink.Path) && !sink.CutOff; hop++ {
				if link := [2]string(sink.Path[hop-1:]); !drawn[link] {
					drawn[link] = true
					band.WriteString(s.link(s.index[link[0]], s.index[link[1]]).path())
				}
			}
			ends.WriteString(sinkMark(s.outline(s.index[name], inner), tint.band, tint.rim, sink.CutOff))
		}
		if source := tree.source(); source != "" {
			ends.WriteString(sourceMark(s.outline(s.index[source], inner), tint.rim))
		}
		fmt.Fprintf(svg, `<g class="tree"><title>%s</title>%s%s</g>`+"\n", html.EscapeString(phrase.Harmless(tree.Name)),
			bandMark(band.String(), tint.band, 2*(s.gap()+s.thickness(1)+max(0.2*s.radius, 2)+inner)), ends.String())
	}
}

// outline is path data for a line round a switch, with some room more than the least.
func (s *Scene) outline(i int, room float64) string {
	room += max(0.3*s.radius, 3)
	if s.box == 0 {
		return ring(s.places[i], s.radius+room)
	}
	half := s.box/2 + complex(room, room)
	return fmt.Sprintf("M%.1f %.1fh%.1fv%.1fh%.1fZ", real(s.places[i]-half), imag(s.places[i]-half), 2*real(half), 2*imag(half), -2*real(half))
}

func ring(at point, radius float64) string {
	return fmt.Sprintf("M%.1f %.1fa%.1[3]f %.1[3]f 0 1 0 0 .01Z", real(at)+radius, imag(at), radius)
}

func bandMark(path, tint string, width float64) string {
	return fmt.Sprintf(`<path d="%s" fill="none" stroke="%s" stroke-width="%.1f" stroke-linecap="round" stroke-linejoin="round"/>`, path, tint, width)
}

func sourceMark(outline, colour string) string {
	return fmt.Sprintf(`<path class="source" d="%s" fill="%s"/>`, outline, colour)
}

func sinkMark(outline, tint, rim string, cutOff bool) string {
	if cutOff {
		return fmt.Sprintf(`<path class="sink cut-off" d="%s" fill="#fff" stroke="%s" stroke-width="1.8" stroke-dasharray="4 3"/>`, outline, rim)
	}
	return fmt.Sprintf(`<path class="sink" d="%s" fill="%s" stroke="%s" stroke-width="1.8"/>`, outline, tint, rim)
}

// explainTrees gives the legend an entry for each tree, and one for the sinks that it is cut off from.
func (s *Scene) explainTrees(add func(mark, heading string, things []string)) {
	const left, middle, right = complex(5, sampleHeight/2), complex(sampleWidth/2, sampleHeight/2), complex(sampleWidth-7, sampleHeight/2)
	for i, tree := range s.drawnTrees() {
		var reached, lost []string
		for _, name := range slices.Sorted(maps.Keys(tree.Sinks)) {
			if tree.Sinks[name].CutOff {
				lost = append(lost, short(name))
			} else {
				reached = append(reached, short(name))
			}
		}
		tint := treeTints[i]
		add(bandMark(track{left, right}.path(), tint.band, 9)+sourceMark(ring(left, 5), tint.rim)+sinkMark(ring(right, 6), tint.band, tint.rim, false),
			"tree "+short(tree.Name)+", from "+short(tree.source())+" to", reached)
		add(sinkMark(ring(middle, 7), tint.band, tint.rim, true), "cut off from "+short(tree.Name), lost)
	}
	var rest []string
	for _, tree := range s.Trees[len(s.drawnTrees()):] {
		rest = append(rest, short(tree.Name))
	}
	add(bandMark(track{left, right}.path(), "#eceef1", 9), "trees not drawn", rest)
}
