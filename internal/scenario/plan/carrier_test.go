package plan

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestCarriersStayOutOfTheOptimum(t *testing.T) {
	p := mustParse(t, twoLinks+`flows:
  - {name: long, path: [a, b]}
  - {name: file, path: [a, b], size: 1kB, start: 1s, count: 1000}
workloads: [{name: w, among: [a, b, c], load: 10%, size: 10kB, start: 2s, stop: 3s}]`)
	epochs := slices.Collect(p.Epochs())
	e := epochs[0]
	tracked := slices.DeleteFunc(slices.Clone(e.Altered), func(f FlowStatus) bool { return f.Carrier })
	if len(epochs) != 1 || len(e.Flows) != 1 || len(tracked) != 1 || len(e.Carriers) != 1006 || e.Bounded || e.Flows[0].Optimal < 9e6 {
		t.Errorf("%d epochs, the first with flows %+v and %d carriers", len(epochs), e.Flows, len(e.Carriers))
	}
	if beat := p.Timeline(false).Script().Beats[0]; beat != e.Beat || beat.Every != FinestBeat {
		t.Errorf("the daemons sample on %+v, and the judge expects %+v", beat, e.Beat)
	}
}

func TestTooManyTransfersAreRefused(t *testing.T) {
	workload := func(keys string) string {
		return twoLinks + "duration: 100s\nworkloads: [{name: w, among: [a, b, c], size: 1B, " + keys + "}]\n"
	}
	mustParse(t, workload("arrivals: 50000/s"))
	mustParse(t, workload("arrivals: 100000/s, start: 10s, stop: 60s"))
	mustParse(t, workload("arrivals: 100000/s")+"events: [{at: 50s, workload: w, active: false}]")
	_, err := parse(workload("arrivals: 50001/s"))
	requireProblem(t, err, "x.yaml:3:13", "about 5000100 transfers")
	_, err = parse(workload("arrivals: 1/s") + "events: [{at: 90s, workload: w, arrivals: 1e6/s}]")
	requireProblem(t, err, "x.yaml:4:10", "about 10000090 transfers")
}

func TestOverloadIsForecast(t *testing.T) {
	for second, want := range map[string]string{
		"load: 40%":             "",
		"load: 60%, start: 5s":  "",
		"load: 60%, start: 4s":  "from 4s, workloads offer 11Mbit/s to port a>b, which has 9.5Mbit/s",
		"load: 60%, start: 10s": `"y" starts at 10s`,
	} {
		forecast := mustParse(t, twoLinks+"workloads: [{name: x, from: a, to: c, size: 1MB, load: 50%, stop: 5s}, {name: y, from: a, to: b, size: 1MB, "+second+"}]").Forecast()
		if got := strings.Join(forecast.Warnings, "\n"); !strings.Contains(got, want) || (want == "") != (got == "") {
			t.Errorf("%s: got %q, want %q", second, got, want)
		}
	}
}

func TestWindowsOverloadOnlyTheWholeCapacity(t *testing.T) {
	for _, test := range []struct{ algorithm, first, second, want string }{
		{"reno", "load: 70%", "load: 20%", ""},
		{"reno", "load: 70%", "load: 35%", "offer 10.5Mbit/s to port a>b, which has 10Mbit/s"},
		{"decbit", "load: 40%", "load: 20%", ""},
		{"gmm", "load: 40%", "load: 20%", "offer 6Mbit/s to port a>b, which has 5Mbit/s"},
		{"gmm", "load: 40%", "load: 20%, algorithm: reno", ""},
		{"gmm", "load: 55%", "load: 20%, algorithm: reno", "offer 7.5Mbit/s to port a>b, which has 7Mbit/s"},
	} {
		p := mustParse(t, fmt.Sprintf(`{algorithm: %s, links: [{between: [a, b], capacity: 10Mbit/s, utilization: 50%%}],
workloads: [{name: x, from: a, to: b, size: 1MB, %s}, {name: y, from: a, to: b, size: 1MB, %s}]}`, test.algorithm, test.first, test.second))
		got, overloaded := strings.Join(p.Forecast().Warnings, "\n"), len(p.Overloaded(p.Timeline(false).Next())) > 0
		if !strings.Contains(got, test.want) || overloaded != (test.want != "") {
			t.Errorf("%+v: overloaded is %t, with %q", test, overloaded, got)
		}
	}
}

func TestTransfersCountAsPackets(t *testing.T) {
	long := mustParse(t, twoLinks+"flows: [{name: f, from: a, to: c}]").Forecast()
	for _, text := range []string{"flows: [{name: f, from: a, to: c, size: 5MB}]", "workloads: [{name: w, from: a, to: c, size: 1MB, load: 90%}]"} {
		if got := mustParse(t, twoLinks+text).Forecast(); got.PacketHops < 0.9*long.PacketHops || got.PacketHops > 1.1*long.PacketHops || got.BusyPorts < 2 {
			t.Errorf("%s: %+v, and a flow that fills the path has %+v", text, got, long)
		}
	}
}

func TestTheMeaningOfTransfers(t *testing.T) {
	meaning := func(keys string) Meaning {
		return mustParse(t, twoLinks+"workloads: [{name: w, from: a, to: b, size: 10kB, "+keys+"}]").Meaning()
	}
	if meaning("load: 80%") != meaning("arrivals: 100/s") || meaning("load: 80%") == meaning("load: 70%") {
		t.Error("the meaning does not follow the arrivals")
	}
}
