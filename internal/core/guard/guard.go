// Package guard stands between the cores and a scheme that is not built in, whether a script or Go. It
// catches a half that panics or gives a rate that makes no sense, and takes what halves log. After a
// failure no half is called again, so the network can still drain and be counted.
package guard

import (
	"fmt"
	"path"
	"runtime"
	"strings"

	"fairnet/internal/schemes/registry"
	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

// MostLines is how many logged lines a run keeps, and longestLine the bytes of each.
const MostLines, longestLine = 1000, 1000

// Note is a line that a half has logged, or the cause of its failure.
type Note struct {
	At units.Time
	// Node is such as "port a>b" or "flow video".
	Node, Text string
}

func (n Note) String() string { return fmt.Sprintf("%.6fs %s: %s", n.At.Seconds(), n.Node, n.Text) }

// LeftOut takes the place of the line after MostLines.
const LeftOut = "A run shows the first 1,000 lines that its scheme prints; the rest are left out."

// Failure is what ended a scheme. Place is a file and a line, or else the scheme's name.
type Failure struct {
	Note
	Place string
}

func (f *Failure) Error() string {
	return fmt.Sprintf("%s: %s (%s, at %.6fs)", f.Place, f.Text, f.Node, f.At.Seconds())
}

// News is what a Guard has to tell.
type News struct {
	Lines   []Note
	Failure *Failure
}

// Guard watches all the halves of one process. Its zero value is ready.
type Guard struct {
	news   News
	logged int
	failed bool
	// site is that of the latest call.
	site *Site
}

// Site is a port or a source, as a guard knows it.
type Site struct {
	Kind, Name string
	// Clock points to the node's own time.
	Clock  *units.Time
	scheme string
}

func (s *Site) note(text string) Note {
	if len(text) > longestLine {
		text = strings.ToValidUTF8(text[:longestLine], "") + "…"
	}
	return Note{At: *s.Clock, Node: s.Kind + " " + s.Name, Text: text}
}

// Failed reports whether a half has failed.
func (g *Guard) Failed() bool { return g.failed }

// HasNews reports whether Take would give anything.
func (g *Guard) HasNews() bool { return g.news.Failure != nil || len(g.news.Lines) > 0 }

// Take returns what has happened since it was last called.
func (g *Guard) Take() (news News) {
	news, g.news = g.news, News{}
	return news
}

// watched is what the two guarded halves have in common.
type watched struct {
	guard *Guard
	site  Site
}

// log takes one line more than a run keeps, which shows that some were left out.
func (w *watched) log(format string, args ...any) {
	if g := w.guard; g.logged <= MostLines {
		g.logged++
		g.news.Lines = append(g.news.Lines, w.site.note(strings.TrimSuffix(fmt.Sprintf(format, args...), "\n")))
	}
}

// run calls into a half, unless one has failed, and reports whether that went well.
func (w *watched) run(call func()) (ok bool) {
	w.guard.site = &w.site
	return w.guard.run(call)
}

func (g *Guard) run(call func()) (ok bool) {
	if g.failed {
		return false
	}
	defer g.catch()
	call()
	return !g.failed
}

// origin is a panic that knows where in the user's own text it began, as a script's does.
type origin interface{ Origin() (place, cause string) }

func (g *Guard) catch() {
	switch cause := recover().(type) {
	case nil:
	case origin:
		g.failAt(cause.Origin())
	default:
		place, function := panickedAt()
		g.failAt(place, fmt.Sprintf("%s panicked in %s: %v", g.site.scheme, function, cause))
	}
}

// panickedAt is the innermost line of a panicking stack that is the scheme's, and not a library's.
func panickedAt() (place, function string) {
	callers := make([]uintptr, 64)
	frames := runtime.CallersFrames(callers[:runtime.Callers(3, callers)])
	for more := true; more; {
		var frame runtime.Frame
		frame, more = frames.Next()
		if strings.HasPrefix(frame.Function, "fairnet/internal/core/guard.") {
			break
		}
		if place, function = fmt.Sprintf("%s:%d", frame.File, frame.Line), path.Base(frame.Function); !inLibrary(frame.Function) {
			break
		}
	}
	return place, function
}

// inLibrary knows the packages in which a scheme's mistake usually shows.
func inLibrary(function string) bool {
	for _, prefix := range []string{
		"runtime.", "internal/", "slices.", "maps.", "sort.", "strings.", "math/", "container/", "encoding/", "fairnet/scheme.", "fairnet/wire.", "fairnet/units.",
	} {
		if strings.HasPrefix(function, prefix) {
			return true
		}
	}
	return false
}

func (g *Guard) failAt(place, cause string) {
	if !g.failed {
		g.failed, g.news.Failure = true, &Failure{Note: g.site.note(cause), Place: place}
	}
}

func (g *Guard) fail(format string, args ...any) {
	g.failAt(g.site.scheme, fmt.Sprintf(format, args...))
}

// require fails unless a rate is 0 or more, which NaN is not.
func (g *Guard) require(rate units.Rate, method, what string) {
	if !(rate >= 0) {
		g.fail("%s %s %g, but a rate must be a number, and not negative", method, what, float64(rate))
	}
}

// lend runs a method that may change a header's rates. If it fails, they are as they were.
func (g *Guard) lend(h *wire.Header, method string, call func()) (ok bool) {
	stamp, current, minimum, explicit := h.Stamp, h.Current, h.Minimum, h.Explicit
	if g.run(call) {
		g.require(h.Stamp, method, "set the packet's Stamp to")
		g.require(h.Current, method, "set the packet's Current to")
		g.require(h.Minimum, method, "set the packet's Minimum to")
		g.require(h.Explicit, method, "set the packet's Explicit to")
	}
	if g.failed {
		h.Stamp, h.Current, h.Minimum, h.Explicit = stamp, current, minimum, explicit
	}
	return !g.failed
}

func (w *watched) lend(h *wire.Header, method string, call func()) (ok bool) {
	w.guard.site = &w.site
	return w.guard.lend(h, method, call)
}

// Scheme guards the functions that cores call on a descriptor itself. They follow a half's call.
func (g *Guard) Scheme(d *scheme.Descriptor) *scheme.Descriptor {
	if registry.BuiltIn(d) {
		return d
	}
	guarded := *d
	if d.Granted != nil {
		guarded.Granted = func(h *wire.Header) (rate units.Rate, known bool) {
			if g.run(func() { rate, known = d.Granted(h) }) && known {
				g.require(rate, "Granted", "returned")
			}
			return rate, known && !g.failed
		}
	}
	if d.Merge != nil {
		guarded.Merge = func(answer, other *wire.Header) { g.lend(answer, "Merge", func() { d.Merge(answer, other) }) }
	}
	g.site = &Site{Kind: "a", Name: "junction", Clock: new(units.Time), scheme: d.Name}
	return &guarded
}

// wrapper is a guarded half. It has the methods of every optional part, whichever its inner half has.
type wrapper interface{ inner() any }

// As is an optional part of a half, or nil if the scheme's own half lacks it.
func As[Part any](half any) (part Part) {
	if guarded, is := half.(wrapper); is {
		if _, has := guarded.inner().(Part); !has {
			return part
		}
	}
	part, _ = half.(Part)
	return part
}

func deadlineOf(w *watched, half any) (deadline units.Time) {
	if !w.run(func() { deadline = half.(scheme.Timed).Deadline() }) {
		return units.Never
	}
	return deadline
}

// tick refuses a deadline that stands still, which would stop the clock.
func tick(w *watched, half any, now units.Time) {
	if w.run(func() { half.(scheme.Timed).Tick(now) }) && deadlineOf(w, half) <= now {
		w.guard.fail("Tick must move Deadline past the present")
	}
}
