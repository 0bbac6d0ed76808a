package scripted

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"fairnet/scheme"
	"fairnet/topology"
	"fairnet/units"
	"fairnet/wire"
)

// ends is the two hooks of a source, to go below a test's own lines.
const ends = `
def stamp(source, packet):
    packet.current, packet.explicit = source.allowed, source.peak
def feedback(source, packet):
    source.allowed = packet.explicit
`

const idlePort = "\ndef forward(port, packet):\n    pass\n"

func compile(t testing.TB, text string) *scheme.Descriptor {
	t.Helper()
	s, err := Compile("dir/x.star", text)
	if err != nil {
		t.Fatal(err)
	}
	return s.Scheme
}

func charnyText() string {
	text, _ := topology.ExampleScript("charny.star")
	return string(text)
}

func TestMistakesAreNamedWithTheirLine(t *testing.T) {
	for text, want := range map[string]string{
		"def forvard(port, packet): pass": `x.star:1:5: forvard is no hook or setting, and nothing uses it; did you mean "forward"?`,
		"":                                "x.star:1:1: the script needs def forward(port, packet)",
		"def forward(port): pass":         "1:5: forward is called with port and packet; write def forward(port, packet)",
		"def forward(packet, port): pass": "argument 1 of forward is the port, not the packet",
		"def forward(p, k):\n  if False: k.explikit = 1":        `2:15: packet has no field explikit; did you mean "explicit"?`,
		"def forward(port, packet):\n  port.capacity = 1":       "2:8: port.capacity can only be read",
		"def forward(port, packet):\n  port.total += 1":         `keep your own values in port.state["total"]`,
		"def forward(port, packet):\n  x = time.now()":          "2:7: undefined: time; a script cannot reach",
		"def forward(port, packet)\n  pass":                     "x.star:1:26: got newline, want ':'",
		"def on_arrival(port, packet): pass" + idlePort:         "on_arrival is no hook, and nothing calls it",
		"def tick(port, now): pass" + idlePort:                  "tick is called with port",
		"data = [1]" + idlePort:                                 "data is a hook, so it must be a function",
		`load("other.star", "x")` + idlePort:                    "1:1: load is not allowed",
		"import math" + idlePort:                                "Starlark has no import",
		"x = 2 ** 3" + idlePort:                                 "math.pow",
		"load = 1" + idlePort:                                   "load is a reserved word",
		"honors_weight = True" + idlePort:                       `did you mean "honours_weight"?`,
		"honours_min = 1" + idlePort:                            "honours_min must be True or False",
		`signal = "flaged"` + idlePort:                          `did you mean "flagged"?`,
		"tolerance = 5" + idlePort:                              "such as 0.05 for 5%",
		`promises = {"recover": False}` + idlePort:              `did you mean "recovers"?`,
		`parameters = ["gain"]` + idlePort:                      "parameters must be a dict",
		`parameters = {"gain": None}` + idlePort:                `parameter "gain" needs a default`,
		`parameters = {"a b": 1}` + idlePort:                    "cannot name a parameter",
		"interval = 0.01" + idlePort:                            "has no def tick(port)",
		"interval = 0\ndef tick(port): pass" + idlePort:         "must be a time from",
		"\nwhile True: pass" + idlePort:                         "x.star:2:1: the script took more than the limit",
		`signal, counts_feedback = "periodic", True` + idlePort: "needs answers in proportion to data",
	} {
		if _, err := Compile("dir/x.star", text+ends); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "\n") {
			t.Errorf("%s\ngives %v\nwant only %s", text, err, want)
		}
	}
}

func TestAnUnusedNameIsWarnedOfUnlessItLooksMeant(t *testing.T) {
	s, err := Compile("x.star", "MBIT, _old = 1e6, 2\nsmoothing\u00a0= 0.5"+idlePort+ends)
	if want := "x.star:2:1: smoothing is no hook or setting, and nothing uses it"; err != nil || !slices.Equal(s.Warnings, []string{want}) {
		t.Errorf("%v, %+v", err, s)
	}
}

func TestSettingsReachTheDescriptor(t *testing.T) {
	plain := compile(t, idlePort+ends)
	if plain.Name != "x.star" || plain.HonoursMin || plain.HonoursWeight || plain.Signal != scheme.ResourceManagement || plain.Backward ||
		plain.Granted != nil || plain.Promises.Converges != 1 || !plain.Promises.Recovers {
		t.Errorf("the defaults: %+v", plain)
	}
	if reads := compile(t, "def f(source): return source.min * source.weight"+idlePort+ends); !reads.HonoursMin || !reads.HonoursWeight {
		t.Errorf("a script that reads min and weight: %+v", reads)
	}
	d := compile(t, `"""
    A line.

    More."""
honours_min, control_first, signal, judged_by, tolerance, grants = True, True, "periodic", "delivered", 0.05, "explicit"
promises = {"converges": 0.9, "recovers": False, "endures": True, "within": 7}
def backward(port, packet): pass`+idlePort+ends)
	if p := d.Promises; d.Summary != "A line." || !d.HonoursMin || !d.ControlFirst || d.Signal != scheme.Periodic || !d.Backward || d.Merge == nil ||
		d.Judge != (scheme.Judge{ByDelivery: true, Tolerance: 0.05}) || p.Converges != 0.9 || p.Recovers || !p.Endures || p.Within != 7*time.Second {
		t.Errorf("%+v", d)
	}
}

// bench is a port half, and what it has printed.
type bench struct {
	scheme.Port
	printed []string
}

func newBench(t testing.TB, d *scheme.Descriptor, settings ...string) *bench {
	t.Helper()
	values, b := d.Defaults(), &bench{}
	for _, setting := range settings {
		key, value, _ := strings.Cut(setting, "=")
		if err := d.Set(values, key, value); err != nil {
			t.Fatal(err)
		}
	}
	b.Port = d.NewPort(scheme.PortConfig{
		Values: values, Network: scheme.DefaultNetwork(), Capacity: scheme.Capacity{Raw: 10e6, Utilization: 0.5}, Random: rand.New(rand.NewPCG(1, 2)),
		Log: func(format string, args ...any) { b.printed = append(b.printed, fmt.Sprintf(format, args...)) },
	})
	return b
}

// control passes a control packet, and returns it with the cause of any failure.
func (b *bench) control(flow wire.FlowID, current units.Rate) (header *wire.Header, failure string) {
	defer func() {
		if cause := recover(); cause != nil {
			failure = cause.(*Error).Error()
		}
	}()
	header = &wire.Header{Type: wire.Forward, Control: true, Flow: flow, Current: current, Explicit: units.Unlimited}
	b.Forward(scheme.Packet{Header: header, Size: 80, Now: 1e9})
	return header, ""
}

// forwarding is a script whose forward has these lines, from line 2 on.
func forwarding(lines string) string {
	return "def forward(port, packet):\n    " + strings.ReplaceAll(lines, "\n", "\n    ") + "\nSHARED = {}" + ends
}

func TestHelpIsTheLastCommentOfAnEntry(t *testing.T) {
	d := compile(t, `
parameters = {
    "mode": ["fast",  # the default
             "slow"],  # how to go
}
def forward(port, packet): print(port.parameters["mode"])`+ends)
	if got := d.Parameters[0].Help; got != "how to go" {
		t.Errorf("the help is %q", got)
	}
}

func TestEveryWayOfReadingAParameterSeesTheUsersValue(t *testing.T) {
	d := compile(t, `
parameters = {
    "gain": 1.0,  # how much to offer
    "count": 3, "on": False, "mode": ["fast", "slow"], "wait": "20ms", "floor": "1Mbit/s", "own": 1,
}
DOUBLE = 2 * parameters["gain"]
interval = 0.01
if DOUBLE > 100: fail("gain is too high")
def tick(port): pass
def forward(port, packet): print(port.parameters, parameters["gain"], DOUBLE, interval)
def stamp(source, packet): packet.current = source.parameters["own"]
def feedback(source, packet): pass`)
	b := newBench(t, d, "gain=-25%", "count=4", "on=yes", "mode=slow", "floor=2Mbit/s", "interval=5ms")
	b.control(1, 0)
	want := `{"gain": -0.25, "count": 4, "on": True, "mode": "slow", "wait": 0.02, "floor": 2e+06, "own": 1, "interval": 0.005} -0.25 -0.5 0.005`
	if b.printed[0] != want || b.Port.(scheme.Timed).Deadline() != 5e6 {
		t.Errorf("got  %s\nwant %s", b.printed[0], want)
	}
	if gain, own := d.Parameters[0], d.Parameters[6]; gain.Help != "how much to offer" || !gain.PerPort || own.PerPort {
		t.Errorf("%+v and %+v", gain, own)
	}
	values := d.Defaults()
	values["gain"] = "51"
	if err := d.CheckParameters(values, scheme.Facts{}); err == nil || !strings.Contains(err.Error(), "x.star:8:22: fail: gain is too high") {
		t.Errorf("the script's own check gives %v", err)
	}
	varying := compile(t, "parameters = {\"x\": 0.1}\ntolerance = parameters[\"x\"]"+idlePort+ends)
	if err := varying.CheckParameters(scheme.Values{"x": "0.2"}, scheme.Facts{}); err == nil {
		t.Error("a setting may depend on a parameter")
	}
}

func TestAFailureHasItsLineAndCause(t *testing.T) {
	const limit = "in forward: the script took more than the limit of 10 million steps"
	for lines, want := range map[string][2]string{
		"while True:\n  pass\npacket.stamp = 1":                        {"2", limit},
		"for i in range(1 << 60):\n  if i: continue\npacket.stamp = 1": {"3", limit},
		"x = [0] * 500000000":                                          {"2", limit},
		"x = 1 << 40\nx *= 'text'":                                     {"3", limit},
		"x = max(range(1 << 60))":                                      {"2", limit},
		"x = 3\nfor i in range(99): x = x * x":                         {"3", limit},
		"x = 'a'\nfor i in range(99): x = x + x":                       {"3", limit},
		"x = ['a' * 100000] * 100000\n''.join(x)":                      {"3", limit},
		"x = ['a' * 100000] * 100000\nprint(x)":                        {"3", limit},
		"x = [1] * 5000000\nwhile 2 not in x: pass":                    {"3", limit},
		"packet.explicit = -1":                                         {"2", "packet.explicit is set to -1, but a rate must not be negative"},
		"port.advertised = min(1.0, inf - inf)":                        {"2", "port.advertised is set to nan, which is not a number"},
		"packet.stamp = None":                                          {"2", "set to None, which is not a number"},
		"packet.limited = 'yes'":                                       {"2", "must be True or False"},
		"f = lambda: 1 / 0\nf()":                                       {"2", "in lambda, called by forward at line 3: floating-point division by zero"},
		"SHARED[1] = 2":                                                {"2", "keep what does in port.state"},
		"port.flows = SHARED":                                          {"2", "cannot be a dict from the top level"},
		"other = packet\nother.explikit = 1":                           {"3", `did you mean "explicit"?`},
		"return 5":                                                     {"1", "forward returned 5"},
		"port.state['h'] = [str(i) * 1000 for i in range(10000)]":      {"1", `more than the limit of 32MB, most of it in port.state["h"]`},
	} {
		_, got := newBench(t, compile(t, forwarding(lines))).control(1, 0)
		if !strings.HasPrefix(got, "dir/x.star:"+want[0]+":") || !strings.Contains(got, want[1]) {
			t.Errorf("%s\ngives %q, want %q", lines, got, want)
		}
	}
}

func TestALeakIsFoundHoweverSlow(t *testing.T) {
	b := newBench(t, compile(t, forwarding(`port.state.setdefault("seen", []).append({"rate": packet.current})`)))
	for range 400_000 {
		if _, failure := b.control(1, 1); failure != "" {
			if !strings.Contains(failure, `port.state["seen"]`) {
				t.Error(failure)
			}
			return
		}
	}
	t.Error("the port still grows")
}

// The meters must change nothing that a script computes.
func TestMeteredOperatorsKeepTheirMeaning(t *testing.T) {
	b := newBench(t, compile(t, forwarding(`a = [1]
same = a
a += (2,)
a *= 1
t = "x"
t += "y"
d = {1: 2}
d |= {3: 4}
print(same, 2 * [0], "ab" * 2, 3 * 4, 1.5 * 2, t + "z", (1,) + (2,), 7 % 4, "%s-%d" % ("a", 1), d, 3 in d, "y" not in t, a[1:])
print("{a}{0}".format(*[1], **{"a": 2}), sum([1, 2]), sum([1, 0.5]), round(2.5), round(1.256, 2), min(1, 0.5), max([1, 2], key=lambda x: -x))
print("at " + bps(2.5e6), ", so", bps(inf), ".", math.sqrt(4.0))`)))
	_, failure := b.control(1, 0)
	want := []string{`[1, 2] [0, 0] abab 12 3.0 xyz (1, 2) 3 a-1 {1: 2, 3: 4} True False [2]`, "21 3 1.5 2 1.26 0.5 1", "at 2.5Mbit/s, so unlimited. 2.0"}
	if !slices.Equal(b.printed, want) {
		t.Errorf("%s\ngot  %q\nwant %q", failure, b.printed, want)
	}
}

func TestAKeptPacketReadsAsItWas(t *testing.T) {
	b := newBench(t, compile(t, forwarding("port.flows[packet.flow] = packet\npacket.explicit = sum([p.current for p in port.flows.values()])")))
	b.control(1, 5)
	if header, failure := b.control(2, 7); header.Explicit != 12 {
		t.Errorf("%v, %s", header.Explicit, failure)
	}
}

func TestAPortShowsItsTableAndNumbers(t *testing.T) {
	b := newBench(t, compile(t, "def forget(port, flow): print(flow, port.flows[flow])\n"+forwarding(`
port.flows[packet.flow] = [packet.current, (packet.current, True), {"n": "x", "rate": packet.current, "held": True}][packet.flow]
port.state.update(spare_bps = 2.5, calls = 3, history = [], odd = inf)`)))
	for flow := range wire.FlowID(3) {
		b.control(flow, units.Rate(flow+1))
	}
	b.Forget(1)
	b.Forget(1)
	got := fmt.Sprint(b.Port.(scheme.Reporter).State(9), b.printed)
	if want := "{5Mbit/s 2 1 [{spare_bps 2.5} {calls 3}] [{0 1bit/s false false} {2 3bit/s true false}]} [1 (2.0, True)]"; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	b.Port.(scheme.Scrambler).Scramble(rand.New(rand.NewPCG(1, 1)), []wire.FlowID{0, 7})
	if state := b.Port.(scheme.Reporter).State(9); state.Known != 3 || state.Table[0].Recorded == 1 || state.Numbers[0].Value == 2.5 || state.Numbers[1].Value != 3 {
		t.Errorf("after a scramble: %v", state)
	}
}

func TestDataStaysOutOfTheInterpreterUnlessItIsAskedFor(t *testing.T) {
	packet := scheme.Packet{Header: &wire.Header{Type: wire.Forward}, Size: 1200}
	without := newBench(t, compile(t, forwarding("fail()")))
	if allocations := testing.AllocsPerRun(100, func() { without.Forward(packet) }); allocations > 0 {
		t.Errorf("%v allocations", allocations)
	}
	with := newBench(t, compile(t, "def data(port, packet): print(packet.size)\n"+forwarding("fail()")))
	if with.Forward(packet); !slices.Equal(with.printed, []string{"1200"}) {
		t.Error(with.printed)
	}
}

// Whatever the text, the result is a scheme or a fault with a place, and a hook fails only with one too.
func FuzzCompile(f *testing.F) {
	f.Add(charnyText())
	f.Add("parameters = {'a': [1], 2: 3}\ninterval = 'x'\ndef tick(*a, b, **c): pass" + idlePort + ends)
	f.Add(forwarding("x = [port.flows.get(*[1]) for (a, [b]) in [(1, [2])] if a in 'x'[::2] * 2]"))
	f.Fuzz(func(t *testing.T, text string) {
		s, err := Compile("x.star", text)
		if err != nil {
			if !strings.HasPrefix(err.Error(), "x.star:") {
				t.Fatal(err)
			}
			return
		}
		if s.Scheme.CheckParameters(s.Scheme.Defaults(), scheme.Facts{}) == nil {
			b := newBench(t, s.Scheme)
			b.control(1, 1e6)
			b.Port.(scheme.Reporter).State(9)
		}
	})
}
