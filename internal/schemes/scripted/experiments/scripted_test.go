package experiments

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"fairnet"
	"fairnet/result"
	"fairnet/topology"
	"fairnet/units"
)

func write(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func run(t *testing.T, scenario, algorithm string) *result.Summary {
	t.Helper()
	summary, err := fairnet.Run(t.Context(), "net.yaml", fairnet.Options{Text: []byte(scenario), Algorithm: algorithm})
	if err != nil {
		t.Fatalf("%v\n%s", err, scenario)
	}
	return summary
}

// randomNetwork has flows both ways, with peaks and weights, and links whose way back is thin enough for answers to fill.
func randomNetwork(seed uint64) string {
	random, text := rand.New(rand.NewPCG(seed, 18)), &strings.Builder{}
	switches := 3 + random.IntN(5)
	fmt.Fprintf(text, "duration: 4.5s\nseed: %d\nlinks:\n", seed)
	for b := 1; b < switches; b++ {
		fmt.Fprintf(text, "  - {between: [s%d, s%d], capacity: %dkbit/s, delay: %dms, reverse: {capacity: %dkbit/s}}\n",
			max(b-1-random.IntN(2), 0), b, 2000+random.IntN(6000), 1+random.IntN(8), 500+random.IntN(6000))
	}
	text.WriteString("flows:\n")
	for i := range 3 + random.IntN(7) {
		ends := random.Perm(switches)
		fmt.Fprintf(text, "  - {name: f%d, from: s%d, to: s%d%s%s%s}\n", i, ends[0], ends[1],
			[]string{"", "", ", peak: 700kbit/s"}[random.IntN(3)], []string{"", "", ", weight: 2.5"}[random.IntN(3)], []string{"", ", start: 1.5s", ", stop: 3s"}[i%3])
	}
	return text.String()
}

func charny(t *testing.T) string {
	text, _ := topology.ExampleScript("charny.star")
	return write(t, "charny.star", string(text))
}

func TestCharnysScriptReachesTheRatesOfCharny(t *testing.T) {
	script, compared := charny(t), 0
	for seed := range uint64(25) {
		scenario := randomNetwork(seed)
		want, got := run(t, scenario, "charny"), run(t, scenario, script)
		for i, epoch := range want.Epochs {
			for name, flow := range epoch.Flows {
				if compared++; math.Abs(float64(got.Epochs[i].Flows[name].Allowed/flow.Allowed-1)) > 1e-6 || got.Epochs[i].Flows[name].Optimal != flow.Optimal {
					t.Errorf("epoch %d, %s: %+v, and charny gives %+v\n%s", i, name, got.Epochs[i].Flows[name], flow, scenario)
				}
			}
		}
	}
	if compared < 300 {
		t.Errorf("only %d rates were compared", compared)
	}
}

// measured learns its ports' load from data packets, and answers on the way back.
const measured = `
parameters = {"part": 1.0}
grants, interval = "explicit", 0.05
def stamp(source, packet): packet.explicit = source.peak
def forward(port, packet): port.flows[packet.flow] = 0.0
def data(port, packet): port.state["bytes"] = port.state.get("bytes", 0) + packet.size
def tick(port):
    if port.flows and abs(port.now - 1) < 0.01: print(port.state["bytes"] * 8 / port.now > 1e6, port.random() < 1)
    port.advertised = parameters["part"] * port.capacity / max(len(port.flows), 1)
def backward(port, packet): packet.explicit = min(packet.explicit, port.advertised)
def feedback(source, packet): source.allowed = packet.explicit
`

const twoLinks = `
duration: 3s
defaults: {link: {capacity: 10Mbit/s, utilization: 1, delay: 2ms}}
links: [{between: [a, b]}, {between: [b, c], parameters: {part: 0.25}}]
`

func TestALinkHasItsOwnParameters(t *testing.T) {
	summary := run(t, twoLinks+`flows: [{name: near, path: [a, b]}, {name: far, path: [b, c]}]
police: true
events: [{at: 1.5s, link: [b, c], parameters: {part: 0.75}}]`, write(t, "Measured.star", measured)+":part=0.5")
	for i, far := range []units.Rate{2.5e6, 7.5e6} {
		if flows := summary.Epochs[i].Flows; flows["near"].Allowed != 5e6 || flows["far"].Allowed != far {
			t.Errorf("epoch %d: %+v", i, flows)
		}
	}
	if got := strings.Join(summary.Printed, "; "); summary.Algorithm != "Measured.star" || !strings.Contains(got, "1.000000s port a>b: True True") || len(summary.Printed) != 2 {
		t.Errorf("%s printed %s", summary.Algorithm, got)
	}
}

func TestATreeGetsItsSlowestBranch(t *testing.T) {
	summary := run(t, twoLinks+"flows: [{name: tree, from: b, to: [a, c]}]", write(t, "x.star", measured))
	if flow := summary.Epochs[0].Flows["tree"]; flow.Allowed != 2.5e6 {
		t.Errorf("%+v", flow)
	}
}

func TestAScriptRepeatsExactlyThroughEveryKindOfTrouble(t *testing.T) {
	const scenario = `
duration: 4s
defaults: {link: {capacity: 5Mbit/s, delay: 2ms, loss: 1%}}
links: [{between: [a, b]}, {between: [b, c]}]
flows: [{name: long, path: [a, b, c]}, {name: talk, path: [c, b], peak: 64kbit/s, traffic: voice}, {name: rival, path: [b, c], algorithm: reno}]
workloads: [{name: web, path: [a, b], size: 20kB, load: 20%}]
events: [{at: 1s, port: [a, b], scramble: true}, {at: 2s, switch: b, state: killed}, {at: 2.1s, switch: b, state: running}]`
	script := charny(t)
	first, _ := json.Marshal(run(t, scenario, script))
	again := run(t, scenario, script)
	if second, _ := json.Marshal(again); string(first) != string(second) || again.Packets.Unaccounted != 0 || again.AllTransfers == nil {
		t.Errorf("the runs differ:\n%s\n%s", first, second)
	}
}

func TestPrintingStopsAtItsLimit(t *testing.T) {
	script := write(t, "x.star", "print('top')"+strings.Replace(measured, "def data(port, packet): ", "def data(port, packet): print('x' * 5000); ", 1))
	printed := run(t, twoLinks+"flows: [{name: f, path: [a, b]}]", script).Printed
	if len(printed) != 1001 || !strings.HasSuffix(printed[0], ": top") || len(printed[999]) > 1100 || !strings.Contains(printed[1000], "left out") {
		t.Errorf("%d lines, from %.50q to %.50q", len(printed), printed[0], printed[len(printed)-1])
	}
}

func TestASavedScenarioBringsItsScript(t *testing.T) {
	script := write(t, "My rule.star", measured)
	file := filepath.Join(filepath.Dir(script), "net.yaml")
	scenario, err := topology.Parse(file, []byte(twoLinks+"algorithm: My rule.star:part=0.5\nflows: [{name: f, path: [a, b]}]"), topology.Overrides{})
	if err != nil {
		t.Fatal(err)
	}
	files, err := scenario.Files()
	saved := t.TempDir()
	for name, data := range files {
		if err == nil {
			err = os.WriteFile(filepath.Join(saved, name), data, 0o666)
		}
	}
	if err != nil || os.Remove(script) != nil {
		t.Fatal(err)
	}
	if summary, err := fairnet.Run(t.Context(), filepath.Join(saved, "scenario.yaml"), fairnet.Options{}); err != nil || summary.Epochs[0].Flows["f"].Allowed != 5e6 {
		t.Errorf("%v: %+v", err, summary)
	}
}
