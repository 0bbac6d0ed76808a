package conformance

import (
	"encoding/json"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"fairnet/internal/scenario/plan"
	"fairnet/internal/schemes/registry"
	"fairnet/internal/store"
	"fairnet/internal/tools/testenv"
	"fairnet/topology"
)

const (
	homework = "../../../topology/examples/homework.star"
	mended   = "testdata/mended.star"
)

func conform(t *testing.T, algorithm string, options Options) *Report {
	t.Helper()
	s, err := New(registry.Registry{}, algorithm, options)
	if err != nil {
		t.Fatal(err)
	}
	report, err := s.Run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return report
}

// edited writes the mended homework, with some text replaced, and returns its path.
func edited(t *testing.T, name string, oldAndNew ...string) string {
	t.Helper()
	text, err := os.ReadFile(mended)
	path := filepath.Join(t.TempDir(), name)
	if err == nil {
		err = os.WriteFile(path, []byte(strings.NewReplacer(oldAndNew...).Replace(string(text))), 0o644)
	}
	if err != nil {
		t.Fatal(err)
	}
	return path
}

func TestTheHomeworksFlawIsFoundAndShrunk(t *testing.T) {
	report := conform(t, homework, Options{Only: []string{"converges"}, Networks: checks[0].usual / 2})
	failure := report.Find("converges").Failure
	if report.Status != Failed || failure == nil || report.Find(soundness).Status != Passed {
		t.Fatal(report.Text("fairnet"))
	}
	if n := failure.network; len(n.flows) > 4 || len(n.links) > 2 || len(n.events) > 0 || n.duration != n.stage {
		t.Errorf("the scenario is hardly shrunk:\n%s", failure.Scenario)
	}
	for algorithm, want := range map[string]bool{"": false, mended: true, "charny": true} {
		if epoch := run(t, failure.Scenario, topology.Overrides{Algorithm: algorithm}).Summary.Epochs[0]; converged(epoch) != want {
			t.Errorf("under %q, converged should be %v: %s", algorithm, want, describe(epoch))
		}
	}
}

func TestTheHomeworkLooksRightOnTheUsualExamples(t *testing.T) {
	for _, name := range []string{"tour", "parking-lot"} {
		for _, epoch := range runExample(t, name, homework) {
			if !converged(epoch) {
				t.Errorf("%s: %s", name, describe(epoch))
			}
		}
	}
}

func TestTheMendedHomeworkPasses(t *testing.T) {
	options := Options{Networks: 2}
	if testenv.All() {
		options = Options{}
	}
	report := conform(t, mended, options)
	if want := []string{"endures", "weights", "trees", "tree-faults"}; report.Status != Passed || !slices.Equal(report.Named(Unchecked), want) {
		t.Error(report.Text("fairnet"))
	}
}

func TestEachFlawFailsItsOwnCheck(t *testing.T) {
	const promise, take, record = `"recovers": True`, "source.allowed = packet.explicit", "port.flows[packet.flow] = packet.current"
	for name, c := range map[string]struct {
		edits               []string
		only, fails, saying string
	}{
		"fails":     {[]string{"left / sharing\n\n", "left / len(others)\n\n"}, "converges", soundness, "flawed.star:17:"},
		"runs away": {[]string{take, "source.allowed = 1e6 + 1.2 * source.allowed"}, "converges", soundness, "over 20 times"},
		"leaps":     {[]string{take, "source.allowed = 5e10"}, "converges", soundness, "At 8.2336ms flow f2 was allowed 50Gbit/s"},
		"swings": {[]string{take, take + " * (0.9 if source.allowed == packet.explicit else 1)"},
			"converges", "converges", "was allowed between"},
		"is slow":              {[]string{take, "source.allowed += (packet.explicit - source.allowed) / 100"}, "converges", "converges", "where its fair rate is"},
		"never rises":          {[]string{take, "source.allowed = min(source.allowed or inf, packet.explicit)"}, "converges", "converges", "where its fair rate is"},
		"keeps a flow":         {[]string{record, record + `; port.flows["mine"] = 0.0`}, "forgets", "forgets", "still holds 1 flow"},
		"ignores weights":      {[]string{"promises =", "honours_weight = True\npromises ="}, "weights", "weights", "where its fair rate is"},
		"is hardly ever right": {[]string{take, take + " / 2", `"converges": True`, `"converges": 0.01`}, "converges", "converges", "where its fair rate is"},
		"trusts every packet": {[]string{promise, promise + `, "endures": True`, take,
			take + ` * source.state.setdefault("part", 1)` + "\n    if source.round_trip > 1.5 * source.state.setdefault(\"first\", source.round_trip):\n        source.state[\"part\"] = 0.5"},
			"feedback", "feedback", "where its fair rate is"},
	} {
		t.Run(name, func(t *testing.T) {
			report := conform(t, edited(t, "flawed.star", c.edits...), Options{Only: []string{c.only}, Networks: 2})
			failure := report.Find(c.fails).Failure
			if !slices.Equal(report.Named(Failed), []string{c.fails}) || !strings.Contains(failure.Happened, c.saying) || report.Find(c.only).Status == Passed {
				t.Fatal(report.Text("fairnet"))
			}
			// The explain command must be one that fairnet takes.
			p, err := plan.Parse(registry.Registry{}, "failed.yaml", []byte(failure.Scenario), topology.Overrides{})
			if err != nil || failure.At.Duration() >= p.Scenario.Duration || !strings.Contains(failure.Scenario, "{name: "+failure.Flow+",") {
				t.Errorf("%v: %s", err, report.Text("fairnet"))
			}
		})
	}
}

func TestPromisingNothingIsNotPassing(t *testing.T) {
	modest := edited(t, "modest.star", `"converges": True`, `"converges": False`, "= packet.explicit", "= packet.explicit / 2")
	report := conform(t, modest, Options{Networks: 1})
	text := report.Text("fairnet")
	if report.Status != Unchecked || !slices.Equal(report.Named(Passed), []string{soundness, "forgets", "repeats"}) || !strings.Contains(text, "convergence was NOT checked") {
		t.Error(text)
	}
	report = conform(t, modest, Options{Networks: 1, Only: []string{"converges", "recovers"}, Require: []string{"recovers"}})
	if text := report.Text("fairnet"); !slices.Equal(report.Named(Failed), []string{"converges", "recovers"}) || !strings.HasSuffix(text, "--only recovers --require recovers --networks 1\n") {
		t.Error(text)
	}
}

func TestAnOpenLoopHasNotConvergedForServingItsTrees(t *testing.T) {
	if report := conform(t, "none", Options{Only: []string{"trees"}, Networks: 1}); report.Find("trees").Status != Passed || report.Status != Unchecked {
		t.Error(report.Text("fairnet"))
	}
}

func TestASmallRunSaysWhichFaultsItLeftOut(t *testing.T) {
	check := conform(t, "charny", Options{Only: []string{"recovers"}, Networks: len(passingFaults) - 1, Seed: 1}).Find("recovers")
	if check.Status != Passed || check.Note != "too few to try 1 of the 10 faults, such as an outage" {
		t.Errorf("%+v", check)
	}
}

func TestAReportDependsOnItsSeedAndNotOnTheCores(t *testing.T) {
	flawed := edited(t, "flawed.star", "= packet.explicit", "= packet.explicit / 2")
	on := func(cores, seed int) string {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
		text, _ := json.Marshal(conform(t, flawed, Options{Only: []string{"converges"}, Networks: 3, Seed: seed}).Checks)
		return string(text)
	}
	if one := on(1, 0); one != on(4, 0) || one == on(4, 7) {
		t.Error(one)
	}
}

func TestASavedScenarioRunsTheScriptWhereItIs(t *testing.T) {
	flawed := edited(t, "it's #1.star", "= packet.explicit", "= packet.explicit / 2")
	report := conform(t, flawed, Options{Only: []string{"converges"}, Networks: 1})
	folder, err := store.Prepare(filepath.Join(t.TempDir(), "a b"), false)
	if err == nil {
		err = report.Save(folder)
	}
	if err != nil {
		t.Fatal(err)
	}
	file := report.Find("converges").Failure.File
	if p, err := plan.Load(registry.Registry{}, file, topology.Overrides{}); err != nil || p.Scenario.Algorithm.Name != flawed {
		t.Errorf("%s does not lead to %s: %v", file, flawed, err)
	}
	if text := report.Text("fairnet"); !strings.Contains(text, "fairnet run '"+file+"' --net virtual") {
		t.Error(text)
	}
}

func TestBadInputIsRefusedBeforeAnythingRuns(t *testing.T) {
	for _, c := range []struct {
		algorithm, says string
		options         Options
	}{
		{"charmy", "charny", Options{}},
		{"", "empty", Options{}},
		{"charny:gain=2", "unknown parameter", Options{}},
		{"missing.star", "cannot be read", Options{}},
		{"tcp", "kernel", Options{}},
		{"charny", "converges", Options{Only: []string{"converge"}}},
		{"charny", "unknown promise", Options{Require: []string{"forgets"}}},
		{"charny", "networks", Options{Networks: MostNetworks + 1}},
		{"charny", "seed", Options{Seed: -1}},
	} {
		if _, err := New(registry.Registry{}, c.algorithm, c.options); err == nil || !strings.Contains(err.Error(), c.says) {
			t.Errorf("%+v: %v", c, err)
		}
	}
}
