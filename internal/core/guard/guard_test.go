package guard_test

import (
	"encoding/json"
	"go/ast"
	"go/parser"
	"go/token"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"fairnet"
	"fairnet/internal/schemes/registry"
	"fairnet/scheme"
	"fairnet/units"
	"fairnet/wire"
)

// flawed gives each flow 1 Mbit/s, until its flaw shows after a second.
type flawed struct {
	flaw string
	log  func(string, ...any)
	now  units.Time
	next units.Time
}

func (f *flawed) shows(flaw string) bool { return f.flaw == flaw && f.now >= 1e9 }

func (f *flawed) Forward(packet scheme.Packet) {
	switch f.now = packet.Now; {
	case f.shows("panic"):
		f.log("about to fail, on %s", "purpose")
		var table map[wire.FlowID]int
		table[packet.Flow]++ //nolint:staticcheck // That is the flaw.
	case f.shows("negative"):
		packet.Explicit = -1
	}
}

func (f *flawed) Stamp(packet scheme.Packet) {
	if f.now = packet.Now; f.shows("nan") {
		packet.Current = units.Rate(math.NaN())
	}
}

func (f *flawed) Allowed() units.Rate {
	for flaw, rate := range map[string]units.Rate{"allowed": -5, "infinite": units.Unlimited, "runaway": 1e14} {
		if f.shows(flaw) {
			return rate
		}
	}
	return 1e6
}

func (f *flawed) State(int) scheme.State {
	if f.shows("state") {
		return scheme.State{Numbers: []scheme.Number{{Name: "x", Value: math.NaN()}}}
	}
	return scheme.State{}
}

func (f *flawed) Tick(now units.Time) {
	if !f.shows("tick") {
		f.next = now.Add(50 * time.Millisecond)
	}
}

func (f *flawed) Deadline() units.Time                { return f.next }
func (f *flawed) Forget(wire.FlowID)                  {}
func (f *flawed) SetCapacity(scheme.Capacity)         {}
func (f *flawed) SetDemand(scheme.Demand, units.Time) {}

type flawedSource struct{ *flawed }

func (flawedSource) Feedback(scheme.Packet, time.Duration) {}

func TestAFailureEndsTheRunAndKeepsWhatWasMeasured(t *testing.T) {
	for flaw, want := range map[string]string{
		"panic":    "guard_test.go:37: flawed panicked in guard_test.(*flawed).Forward: assignment to entry in nil map (port a>b, at 1.0",
		"negative": "flawed: Forward set the packet's Explicit to -1,",
		"nan":      "flawed: Stamp set the packet's Current to NaN, but a rate must be a number, and not negative (flow f, at 1.0",
		"allowed":  "Allowed returned -5", "infinite": "run away to +Inf", "runaway": "run away to 1e+14",
		"state": "State gave x as NaN", "tick": "Tick must move Deadline", "granted": "panicked in guard_test.Test",
	} {
		var port *flawed
		d := &scheme.Descriptor{
			Name: "flawed", Summary: "fails",
			NewPort: func(config scheme.PortConfig) scheme.Port {
				made := &flawed{flaw: flaw, log: config.Log}
				if port == nil && config.Capacity.Raw == 5e6 {
					port = made
				}
				return made
			},
			NewSource: func(scheme.SourceConfig) scheme.Source { return flawedSource{&flawed{flaw: flaw}} },
			Granted: func(*wire.Header) (units.Rate, bool) {
				if port.shows("granted") {
					panic("no grant")
				}
				return 2e6, true
			},
		}
		summary, err := fairnet.Run(t.Context(), "x", fairnet.Options{Algorithm: "flawed", Schemes: []*scheme.Descriptor{d},
			Text: []byte("{duration: 3s, police: true, links: [{between: [a, b], capacity: 5Mbit/s, delay: 2ms}], flows: [{name: f, path: [a, b]}]}")})
		if err == nil || summary == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v, want %s", flaw, err, want)
			continue
		}
		epoch := summary.Epochs[0]
		if _, unwritable := json.Marshal(summary); unwritable != nil || summary.Complete || summary.Passed() || summary.Failure != err.Error() ||
			epoch.End < 0.98 || epoch.End > 1.2 || math.Abs(float64(epoch.Flows["f"].Delivered)-1e6) > 3e4 || summary.Packets.Unaccounted+summary.Packets.Rejected != 0 {
			t.Errorf("%s: %v, %+v, %+v, %+v", flaw, unwritable, summary.Conditions, epoch, summary.Packets)
		}
		if flaw == "panic" && (len(summary.Printed) != 1 || !strings.HasSuffix(summary.Printed[0], "port a>b: about to fail, on purpose")) {
			t.Errorf("printed %q", summary.Printed)
		}
	}
}

// A copy of a built-in scheme is guarded, and between them they use every optional part.
func TestTheGuardChangesNothingForASoundScheme(t *testing.T) {
	const scenario = `
duration: 1.5s
links: [{between: [a, b], capacity: 3Mbit/s, delay: 2ms}, {between: [b, c], capacity: 2Mbit/s, delay: 2ms}]
flows: [{name: f, path: [a, b, c]}, {name: g, path: [c, b], stop: 1s}, {name: h, path: [b, c], control_interval: 30ms}]
events: [{at: 0.5s, port: [b, c], scramble: true}]`
	for _, d := range (registry.Registry{}).Emulated() {
		copied, parameters := *d, map[string]string{"charny": ":feedback=hop-by-hop"}[d.Name]
		copied.Name = "copy"
		var texts [2]string
		for i, name := range []string{d.Name, copied.Name} {
			summary, err := fairnet.Run(t.Context(), "x", fairnet.Options{Text: []byte(scenario), Algorithm: name + parameters, Schemes: []*scheme.Descriptor{&copied}})
			if err != nil {
				t.Fatalf("%s as %s: %v", d.Name, name, err)
			}
			text, _ := json.Marshal([]any{summary.Epochs, summary.Packets})
			texts[i] = string(text)
		}
		if texts[0] != texts[1] {
			t.Errorf("%s:\n%s\n%s", d.Name, texts[0], texts[1])
		}
	}
}

// An optional part that the guard lacked would be lost, in silence, to every scheme that is not built in.
func TestTheGuardHasEveryMethodOfTheSeam(t *testing.T) {
	port, _ := os.ReadFile("port.go")
	source, _ := os.ReadFile("source.go")
	paths, _ := filepath.Glob("../../../scheme/*.go")
	methods := 0
	for _, path := range paths {
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, 0)
		if err != nil {
			t.Fatal(err)
		}
		ast.Inspect(file, func(node ast.Node) bool {
			if part, is := node.(*ast.InterfaceType); is {
				for _, method := range part.Methods.List {
					if methods++; len(method.Names) > 0 && !strings.Contains(string(port)+string(source), ") "+method.Names[0].Name+"(") {
						t.Errorf("no guarded half has %s", method.Names[0].Name)
					}
				}
			}
			return true
		})
	}
	if methods < 20 {
		t.Errorf("only %d methods were found", methods)
	}
}
