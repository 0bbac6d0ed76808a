package config

import (
	"net/netip"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"go.yaml.in/yaml/v3"

	"fairnet/internal/schemes/registry"
	"fairnet/internal/spec"
	"fairnet/units"
	"fairnet/wire"
)

const (
	switchdSample = "testdata/switchd-format-1.yaml"
	endhostSample = "testdata/endhost-format-1.yaml"
)

func read(t testing.TB, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestAPortsConfigOfFormat1StillLoads(t *testing.T) {
	d, err := Load(registry.Registry{}, switchdSample)
	if err != nil {
		t.Fatal(err)
	}
	want := Port{
		ID: 4, From: "a", To: "b", Capture: "a-b.pcap",
		Link: spec.Link{
			Capacity: 10e6, Delay: 5 * time.Millisecond, Utilization: 0.9, Queue: 50000, Burst: 3000, Loss: spec.Loss{Chance: 0.02, Run: 5},
			Reorder: 0.01, Duplicate: 0.03, Corrupt: 0.04, Jitter: 2 * time.Millisecond, Priority: spec.Chosen(true),
		},
		Changes: []PortChange{{At: 3e9, Scramble: true, Link: spec.Link{Capacity: 8e6, Delay: time.Millisecond, Utilization: 0.95, Queue: 100000, Down: true}}},
	}
	if !reflect.DeepEqual(d.Ports, []Port{want}) {
		t.Errorf("ports %+v", d.Ports)
	}
	network := spec.Network{Seed: 7, PacketSize: 1000, FeedbackEvery: 8, FeedbackSize: 100, ControlInterval: 10 * time.Millisecond, FlowTimeout: 2 * time.Second, Police: true}
	if d.Network != network || d.Parameters["increase_delay"] != "60ms" || d.Parameters["marking"] != "consistent" || d.Slowdown != 2 ||
		!slices.Equal(d.Addresses(), []netip.AddrPort{netip.MustParseAddrPort("127.0.0.1:4001")}) || len(d.Neighbours()) != 3 {
		t.Errorf("%+v", d)
	}
}

func TestAHostsConfigOfFormat1StillLoads(t *testing.T) {
	d, err := Load(registry.Registry{}, endhostSample)
	if err != nil {
		t.Fatal(err)
	}
	want := []FlowChange{
		{Active: true, Route: []wire.Label{0, 1}, Flow: spec.Flow{Demand: spec.Demand{Min: 1e6, Initial: 1e6, Peak: units.Unlimited, Weight: 1}, Cheat: 1}},
		{At: 2e9, Route: []wire.Label{0}, LineRate: 10e6, Flow: spec.Flow{
			Demand: spec.Demand{Peak: 4e6, Initial: 2e6, Weight: 2}, Cheat: 3, Tunnel: true,
			Voice: spec.Voice{Talk: 1200 * time.Millisecond, Pair: 9, Opens: true}, Sizes: spec.Sizes{Kind: spec.UniformSizes, Min: 200, Max: 1200},
		}},
	}
	if got := d.Hosts[0].Sources[0].Changes; !reflect.DeepEqual(got, want) || d.Network != spec.DefaultNetwork() {
		t.Errorf("changes %+v", got)
	}
}

func TestBadFilesAreExplained(t *testing.T) {
	for _, c := range []struct{ sample, old, bad, want string }{
		{switchdSample, "format: 1", "format: 2\nnews: 1", "format 2 is not known"},
		{switchdSample, "jitter:", "jiter:", `line 38: unknown key "jiter"`},
		{switchdSample, "scramble:", "scrambled:", `unknown key "scrambled"`},
		{switchdSample, "capacity: 10Mbit/s", "capacity: 10", `line 29: "10" has no unit`},
		{switchdSample, "delay: 5ms", "delay: 5", `line 30: "5" is not a time`},
		{switchdSample, "id: 4", "id: [4]", "line 26: a list does not belong here"},
		{switchdSample, "jitter: 2ms", "jitter: 2562047h47m16.854775807s", "port a>b: jitter must be"},
		{switchdSample, "capacity: 8Mbit/s, ", "", "port a>b, change at 3s: capacity must be"},
		{switchdSample, "charny", "charney", `did you mean "charny"`},
		{switchdSample, "increase_delay: 60ms", "marking: best", "parameters: marking"},
		{switchdSample, "charny\nparameters: {increase_delay: 60ms}", "gafni\nparameters: {gain: 1, spread: 1}", "set only one"},
		{switchdSample, "    to: b", "    to: c", `port a>c: switches must list both`},
		{switchdSample, "ports:", "ports:\n  - {id: 5, from: a, to: b, capacity: 1Mbit/s}", "address 127.0.0.1:4001 is taken"},
		{switchdSample, `out: "127.0.0.1:4001"`, `out: "0.0.0.0:4001"`, "must each be one address"},
		{switchdSample, "name: b", "name: a", "a name is repeated"},
		{switchdSample, "tick: 2ms", "tick: 0s", "tick: must be"},
		{switchdSample, "slowdown: 2", "slowdown: .nan", "slowdown: must be"},
		{switchdSample, "packet_size: 1000B", "packet_size: 70000B", "packet_size: must be"},
		{endhostSample, "route: [0, 1]", "route: [1, 0]", `source "video": route must`},
		{endhostSample, "route: [0, 1]", "route: []", `source "video": route must`},
		{endhostSample, "route: [0, 1]", "routes: [[0, 1], [0, 2]], algorithm: none", "with routes takes no"},
		{endhostSample, "route: [0, 1]", "routes: [[0, 1], []]", "routes, item 2: route must"},
		{endhostSample, "route: [0, 1]", "route: [0], routes: [[0]]", "keep one of the two"},
		{endhostSample, "at: 0s", "at: 5s", "time order"},
		{endhostSample, "min: 200B", "min: 2000B", "sizes must be"},
		{endhostSample, "cheat: 3", "transfers: {name: w, size: {kind: pareto, mean: 1kB, shape: 1}}", "transfers: the shape"},
		{endhostSample, "cheat: 3", "cheat: .inf", "cheat must be"},
		{endhostSample, "    host: 127.0.0.1:4000\n", "", "with a host address"},
	} {
		text := strings.Replace(string(read(t, c.sample)), c.old, c.bad, 1)
		if _, err := Parse(registry.Registry{}, "x.yaml", []byte(text)); err == nil || !strings.HasPrefix(err.Error(), "x.yaml: ") || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: %v, want %q", c.bad, err, c.want)
		}
	}
	if _, err := Parse(registry.Registry{}, "x.yaml", nil); err == nil || !strings.Contains(err.Error(), "empty") {
		t.Errorf("an empty file: %v", err)
	}
	if _, err := Parse(registry.Registry{}, "x.yaml", []byte("tick: 0s\nfeedback_every: 0")); err == nil || strings.Count(err.Error(), "x.yaml") != 2 {
		t.Errorf("two faults at once: %v", err)
	}
}

// FuzzParse holds whatever loads to being saved, and loading again as the same.
func FuzzParse(f *testing.F) {
	f.Add(read(f, switchdSample))
	f.Add(read(f, endhostSample))
	f.Fuzz(func(t *testing.T, data []byte) {
		d, err := Parse(registry.Registry{}, "x.yaml", data)
		if err != nil {
			return
		}
		if len(d.Addresses()) != len(d.Ports)+len(d.Hosts) {
			t.Fatal("a node has no address")
		}
		saved, err := d.Marshal()
		if err == nil {
			d, err = Parse(registry.Registry{}, "saved.yaml", saved)
		}
		if err != nil {
			t.Fatalf("%v\n%s", err, saved)
		}
		if again, err := d.Marshal(); err != nil || string(again) != string(saved) {
			t.Fatalf("saved as\n%s\nand then as\n%s (%v)", saved, again, err)
		}
	})
}

func TestMergeReplacesFromTheFirstFreshChangeOn(t *testing.T) {
	pending := []PortChange{{At: 1}, {At: 5}, {At: 9}}
	got := MergeChanges(pending, []PortChange{{At: 5, Scramble: true}, {At: 7}})
	if !slices.Equal(got, []PortChange{{At: 1}, {At: 5, Scramble: true}, {At: 7}}) || pending[1].Scramble || len(MergeChanges(pending, nil)) != 3 {
		t.Errorf("merged %+v, and left %+v", got, pending)
	}
}

func TestControlFirstIsTrueFalseOrLeftToTheScheme(t *testing.T) {
	for _, choice := range []spec.Choice{{}, spec.Chosen(false), spec.Chosen(true)} {
		text, err := yaml.Marshal(Port{Link: spec.Link{Priority: choice}})
		var port Port
		if err == nil {
			err = yaml.Unmarshal(text, &port)
		}
		if err != nil || port.Link.Priority != choice {
			t.Errorf("%+v came back as %+v (%v) from\n%s", choice, port.Link.Priority, err, text)
		}
	}
}

func TestADisciplineSurvivesAFileExactly(t *testing.T) {
	for text, fault := range map[string]string{
		"fifo": "", "fq_codel": "", "{name: fq, quantum: 123457B, flows: 7}": "",
		"{name: pie, max_burst: 0s, beta: 0, alpha: 0.001, mark_below: 33.3333%}": "",
		"{name: pie, mark_below: 100%}":                                           "",
		"{name: pie, mark_below: 0.001%}":                                         "",
		"fq-codel":                                                                `did you mean "fq_codel"`,
		"{target: 1ms}":                                                           "needs a name",
		"{name: fq, target: 1ms}":                                                 `fq has no parameter "target"`,
		"{name: codel, target: 0s}":                                               "target must be from 1µs",
	} {
		var port, again Port
		err := yaml.Unmarshal([]byte("discipline: "+text), &port)
		if err == nil {
			written, _ := yaml.Marshal(port)
			err = yaml.Unmarshal(written, &again)
		}
		if (err == nil) != (fault == "") || err != nil && !strings.Contains(err.Error(), fault) || err == nil && again.Link != port.Link {
			t.Errorf("%s gave %+v, then %+v, and %v", text, port.Link.Discipline, again.Link.Discipline, err)
		}
	}
}
