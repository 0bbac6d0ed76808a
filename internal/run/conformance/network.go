package conformance

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"time"

	"fairnet/scheme"
)

// flowTimeout is short, so that a check need not wait long for an absent flow to be forgotten.
const flowTimeout = 400 * time.Millisecond

// network is a random scenario in the making. Rates are low, which makes it cheap to run, and are
// drawn from few values, which makes ties common.
type network struct {
	random *rand.Rand
	scheme *scheme.Descriptor
	seed   int
	// stage is how long an epoch must be for the scheme to converge in its first three quarters.
	stage, duration time.Duration
	feedbackEvery   int
	// settings are further top-level keys.
	settings []string

	switches int
	links    []link
	flows    []flow
	events   []event
	// judged has an instant in each epoch that should converge. When it is nil, they all should.
	judged []time.Duration
}

type link struct {
	a, b  int
	mbits float64
	delay time.Duration
}

type flow struct {
	name string
	// path starts at the source. A tree has only that, and its sinks.
	path, sinks []int
	// routed flows name only their ends.
	routed      bool
	start, stop time.Duration
	// keys may be shrunk away, and premises may not.
	keys, premises []string
}

// event is a change to a subject, such as "link: [s0, s1]".
type event struct {
	at              time.Duration
	subject, change string
}

func pick[T any](n *network, choices ...T) T { return choices[n.random.IntN(len(choices))] }

// allowedTime is how long a scheme may take to converge.
func allowedTime(promises scheme.Promises) time.Duration {
	if promises.Within > 0 {
		return promises.Within
	}
	return time.Second
}

func newNetwork(descriptor *scheme.Descriptor, seed int) *network {
	n := &network{random: rand.New(rand.NewPCG(uint64(seed), 1)), scheme: descriptor, seed: seed}
	n.stage = max(allowedTime(descriptor.Promises)*4/3, 10*time.Millisecond).Round(10 * time.Millisecond)
	n.duration, n.switches = n.stage, 2+n.random.IntN(5)
	n.feedbackEvery = pick(n, 4, 10, 10)

	// A tree, and up to two links that close loops.
	for b := 1; b < n.switches; b++ {
		n.join(n.random.IntN(b), b)
	}
	for range 2 {
		n.join(n.random.IntN(n.switches), n.random.IntN(n.switches))
	}
	for i := range 2 + n.random.IntN(6) {
		n.flows = append(n.flows, flow{name: fmt.Sprint("f", i), path: n.walk(), keys: n.demand()})
	}
	return n
}

func (n *network) neighbours(at int) (found []int) {
	for _, l := range n.links {
		if l.a == at || l.b == at {
			found = append(found, l.a+l.b-at)
		}
	}
	return found
}

func (n *network) join(a, b int) {
	if a != b && !slices.Contains(n.neighbours(a), b) {
		n.links = append(n.links, link{a, b, pick(n, 5, 5, 5, 7.5, 10), time.Duration(3+n.random.IntN(8)) * time.Millisecond})
	}
}

// walk is a path of one to four links.
func (n *network) walk() []int {
	path := []int{n.random.IntN(n.switches)}
	for range 1 + n.random.IntN(4) {
		onward := slices.DeleteFunc(n.neighbours(path[len(path)-1]), func(s int) bool { return slices.Contains(path, s) })
		if len(onward) > 0 {
			path = append(path, pick(n, onward...))
		}
	}
	return path
}

func (n *network) demand() []string {
	keys := []string{pick(n, "", "", "", "peak: 1Mbit/s", "peak: 2Mbit/s")}
	// One large minimum and six small ones fit any port.
	if n.scheme.HonoursMin && len(n.flows) == 0 {
		keys[0] = pick(n, "", "min: 1.5Mbit/s")
	} else {
		if n.scheme.HonoursMin {
			keys = append(keys, pick(n, "", "min: 100kbit/s", "min: 250kbit/s"))
		}
		if n.scheme.HonoursWeight {
			keys = append(keys, pick(n, "", "", "weight: 2", "weight: 3"))
		}
	}
	return slices.DeleteFunc(keys, func(key string) bool { return key == "" })
}

func (n *network) event(at time.Duration, subject, format string, values ...any) {
	n.events = append(n.events, event{at, subject, fmt.Sprintf(format, values...)})
}

func (l link) subject() string { return "link: " + switchList(l.a, l.b) }

func (f flow) subject() string { return "flow: " + f.name }

func switchList(switches ...int) string {
	var names []string
	for _, s := range switches {
		names = append(names, fmt.Sprint("s", s))
	}
	return "[" + strings.Join(names, ", ") + "]"
}

func (f flow) String() string {
	way := "path: " + switchList(f.path...)
	if f.sinks != nil {
		way = fmt.Sprintf("from: s%d, to: %s", f.path[0], switchList(f.sinks...))
	} else if f.routed {
		way = fmt.Sprintf("from: s%d, to: s%d", f.path[0], f.path[len(f.path)-1])
	}
	keys := slices.Concat([]string{"name: " + f.name, way}, f.keys, f.premises)
	if f.start > 0 {
		keys = append(keys, fmt.Sprint("start: ", f.start))
	}
	if f.stop > 0 {
		keys = append(keys, fmt.Sprint("stop: ", f.stop))
	}
	return "{" + strings.Join(keys, ", ") + "}"
}

// String is the scenario file, all but its algorithm.
func (n *network) String() string {
	lines := slices.Concat([]string{
		fmt.Sprint("duration: ", n.duration), fmt.Sprint("seed: ", n.seed),
		fmt.Sprint("flow_timeout: ", flowTimeout), fmt.Sprint("feedback_every: ", n.feedbackEvery),
	}, n.settings, []string{"defaults: {link: {utilization: 0.8}}", "links:"})
	for _, l := range n.links {
		lines = append(lines, fmt.Sprintf("  - {between: %s, capacity: %gMbit/s, delay: %v}", switchList(l.a, l.b), l.mbits, l.delay))
	}
	lines = append(lines, "flows:")
	for _, f := range n.flows {
		lines = append(lines, fmt.Sprint("  - ", f))
	}
	if len(n.events) > 0 {
		lines = append(lines, "events:")
	}
	for _, e := range n.events {
		lines = append(lines, fmt.Sprintf("  - {at: %v, %s, %s}", e.at, e.subject, e.change))
	}
	return strings.Join(lines, "\n") + "\n"
}
