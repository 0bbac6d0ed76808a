package topology

import (
	"fmt"
	"iter"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"fairnet/internal/text/suggest"
	"fairnet/units"
)

// reader turns YAML nodes into parts of a scenario, and collects what is wrong with them.
type reader struct {
	scenario *Scenario
	file     string
	// typed holds input from the command line. Nodes made from typed[i] have the line -1-i.
	typed    []string
	problems Problems
	switches map[string]SwitchID
	ports    map[[2]SwitchID]PortID
	traces   *traceSet
	// flows holds every name in the flows section, of flows and of entries with a count.
	flows map[string]flowSpan
	// faultyFlows has the places of the entries that made no flow.
	faultyFlows map[string]Place
	long        *longList
	// parameters holds those that links have been given so far.
	parameters     []Parameter
	parameterNames map[string]bool
}

func newReader(s *Scenario) *reader {
	r := &reader{
		scenario: s, file: s.source.name, traces: s.source.traces,
		switches: map[string]SwitchID{}, ports: map[[2]SwitchID]PortID{}, parameterNames: map[string]bool{},
	}
	for id, sw := range s.Switches {
		r.switches[sw.Name] = SwitchID(id)
	}
	for id, port := range s.Ports {
		r.ports[[2]SwitchID{port.From, port.To}] = PortID(id)
	}
	return r
}

func (r *reader) place(node *yaml.Node) Place {
	if node.Line < 0 {
		return Place{File: r.typed[-1-node.Line]}
	}
	return Place{r.file, node.Line, node.Column}
}

func (r *reader) fail(node *yaml.Node, format string, args ...any) {
	r.failAt(r.place(node), format, args...)
}

func (r *reader) failAt(place Place, format string, args ...any) {
	if len(r.problems) < maxProblems {
		r.problems = append(r.problems, Problem{place, fmt.Sprintf(format, args...)})
	}
}

func (r *reader) err() error {
	if len(r.problems) == 0 {
		return nil
	}
	return r.problems
}

// hint suggests the nearest known word, or else gives the fallback.
func (r *reader) hint(word string, known iter.Seq[string], fallback string) string {
	const searched = 20_000
	if len(r.problems) > shownProblems {
		return fallback
	}
	var words []string
	for candidate := range known {
		if words = append(words, candidate); len(words) == searched {
			break
		}
	}
	return suggest.HintOr(word, words, fallback)
}

// field is one key of a mapping, and its value.
type field struct {
	key   string
	value *yaml.Node
}

// key says how to read one key into a T. With no read, the caller reads it.
type key[T any] struct {
	name string
	read func(r *reader, f field, into *T)
}

func keyNames[T any](keys []key[T]) []string {
	names := make([]string, len(keys))
	for i, k := range keys {
		names[i] = k.name
	}
	return names
}

// readKeys reads a mapping that describes what, such as "a link". It reports whether it was one.
func readKeys[T any](r *reader, node *yaml.Node, what string, keys []key[T], into *T) bool {
	if node.Kind != yaml.MappingNode {
		r.fail(node, "%s must be a mapping, such as {%s: …}, with a space after each colon", what, keys[0].name)
		return false
	}
	for name, value := range pairs(node) {
		i := slices.IndexFunc(keys, func(k key[T]) bool { return k.name == name.Value })
		switch {
		case i >= 0 && keys[i].read != nil:
			keys[i].read(r, field{name.Value, value}, into)
		case i < 0 && !ignored(name.Value):
			r.unknownKey(name, what, keyNames(keys))
		}
	}
	return true
}

// otherWords are what other tools call our keys.
var otherWords = map[string][]string{
	"bw": {"capacity"}, "bandwidth": {"capacity"}, "speed": {"capacity"}, "rate": {"capacity", "peak"},
	"latency": {"delay"}, "buffer": {"queue"}, "limit": {"queue", "peak"}, "max": {"peak"}, "demand": {"peak"},
	"src": {"from"}, "source": {"from"}, "dst": {"to"}, "sink": {"to"}, "route": {"path"}, "end": {"stop"},
	"time": {"at", "duration"}, "nodes": {"switches", "between"}, "edges": {"links"}, "scheme": {"algorithm"}, "mtu": {"packet_size"},
	"qdisc": {"discipline"}, "aqm": {"discipline"}, "params": {"parameters"},
}

func (r *reader) unknownKey(name *yaml.Node, what string, known []string) {
	hint := r.hint(name.Value, slices.Values(known), "its keys are "+strings.Join(known, ", "))
	for _, ours := range otherWords[name.Value] {
		if slices.Contains(known, ours) {
			hint = suggest.DidYouMean(ours)
		}
	}
	if at := strings.IndexAny(name.Value, ":= "); at > 0 && slices.Contains(known, name.Value[:at]) {
		hint = "write a colon and a space after " + name.Value[:at]
	}
	r.fail(name, "unknown key %s in %s; %s", units.Quote(name.Value), what, hint)
}

// missing reports that a mapping lacks a key, unless that was already reported as a misspelling
// or a bad value among the problems from since on.
func (r *reader) missing(node *yaml.Node, since int, name, message string) {
	for _, problem := range r.problems[since:] {
		if strings.HasSuffix(problem.Message, units.Quote(name)+"?") || strings.HasSuffix(problem.Message, "after "+name) {
			return
		}
	}
	if lookup(node, name) == nil || since == len(r.problems) {
		r.fail(node, "%s", message)
	}
}

// items gives the items of a list that may be absent, up to a limit.
func (r *reader) items(list *yaml.Node, name string, limit int) iter.Seq[*yaml.Node] {
	return func(yield func(*yaml.Node) bool) {
		switch {
		case absent(list):
		case list.Kind != yaml.SequenceNode:
			r.fail(list, "%s must be a list; start each item with \"- \"", name)
		case len(list.Content) > limit:
			r.fail(list, "%s has %d items, more than the limit of %d", name, len(list.Content), limit)
		default:
			for _, item := range list.Content {
				if len(r.problems) >= maxProblems || !yield(item) {
					return
				}
			}
		}
	}
}
