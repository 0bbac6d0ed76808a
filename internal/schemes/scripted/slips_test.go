package scripted

import (
	"slices"
	"strings"
	"testing"
)

func TestAValueThatHoldsAnotherTwiceOverMeetsTheLimit(t *testing.T) {
	for _, use := range []string{"print([x])", "port.state[x] = 1", "y = {x: 1}", "y = x in port.state", "port.state.get(x)", "y = set([x])"} {
		b := newBench(t, compile(t, forwarding("x = 1\nfor i in range(100): x = (x, x)\ny = [0] * 90000\nfor i in range(105): z = y[:]\n"+use)))
		if _, failure := b.control(1, 0); !strings.Contains(failure, "x.star:6:") || !strings.Contains(failure, "million steps") {
			t.Errorf("%s: %q", use, failure)
		}
	}
}

func TestTheTopLevelHasALimit(t *testing.T) {
	_, err := Compile("x.star", "_x = [1]\nfor _ in range(100): _x[0] = (_x[0], _x[0])"+idlePort+ends)
	if want := "x.star:1:1: with _x, the top level keeps more than the limit of 256MB"; err == nil || err.Error() != want {
		t.Error(err)
	}
}

func TestWhatAScriptPrintsIsRight(t *testing.T) {
	for lines, want := range map[string]string{
		"n = inf - inf\nprint(min(1, n), min(1.0, 2.0, n), min([n, 1.0]), max(n, 1), min({1: n}))": "nan nan nan nan 1",
		"print(bps(-9.5e6))":                   "-9.5Mbit/s",
		"x = [(1,)]\nx += [x, x, x]\nprint(x)": "[(1,), [...], [...], [...]]",
		"k = (1, (2,))\nd = {k: 1}\nd[k] += 1\nd[k], e = d[k] + 1, 0\nprint(d.get(k), k in d, dict(d), d.pop(*[k]))": "3 True {(1, (2,)): 3} 3",
	} {
		b := newBench(t, compile(t, forwarding(lines)))
		if _, failure := b.control(1, 0); !slices.Equal(b.printed, []string{want}) {
			t.Errorf("%s\nprinted %q, want %q; %s", lines, b.printed, want, failure)
		}
	}
}

func TestADroppedValueIsRefused(t *testing.T) {
	for _, line := range []string{"packet.explicit == 5", "min(packet.explicit, 5)", "+ port.capacity", "port.flows.clear", "port.flows[1]", "SHARED"} {
		if _, err := Compile("x.star", forwarding(line)); err == nil || !strings.Contains(err.Error(), "x.star:2:5: this works out a value") {
			t.Errorf("%s: %v", line, err)
		}
	}
	compile(t, forwarding("'A note.'\npacket.limited and print(1)\n[print(x) for x in port.flows]\nport.flows.clear()"))
}

func TestAParameterKeepsTheUnitOfItsDefault(t *testing.T) {
	d := compile(t, `parameters = {"wait": "20ms", "floor": "1Mbit/s", "part": "50%"}`+idlePort+ends)
	for setting, want := range map[string]string{
		"wait=50ms": "0.05", "wait=0.05": "0.05", "floor=2kbit/s": "2000", "floor=0": "0", "part=0.1": "0.1", "part=10%": "0.1",
		"wait=5Mbit/s": "", "wait=5%": "", "floor=5ms": "", "floor=50%": "",
	} {
		key, value, _ := strings.Cut(setting, "=")
		values := d.Defaults()
		if err := d.Set(values, key, value); (err != nil) != (want == "") || err == nil && values[key] != want {
			t.Errorf("%s gives %q and %v, want %q", setting, values[key], err, want)
		}
	}
}
