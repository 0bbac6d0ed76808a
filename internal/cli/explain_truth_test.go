package cli_test

import (
	"encoding/json"
	"os"
	"strings"
	"testing"
)

const forked = `
duration: 4s
flow_timeout: 400ms
links:
  - {between: [a, b], capacity: 4Mbit/s, delay: 5ms}
  - {between: [b, c], capacity: 4Mbit/s, delay: 5ms}
  - {between: [b, d], capacity: 2Mbit/s, delay: 30ms}
flows: [{name: f, from: a, to: c}]
`

func writeForked(t *testing.T) {
	t.Helper()
	inFolder(t)
	if err := os.WriteFile("forked.yaml", []byte(forked), 0o666); err != nil {
		t.Fatal(err)
	}
}

func TestExplainGivesTheReasonThatApplies(t *testing.T) {
	writeForked(t)
	const tree = "--algorithm gmm --set flows.f.to=c,d "
	down := func(link, from, to string) string {
		return `--set events=[{"at":"` + from + `","link":` + link + `,"down":true},{"at":"` + to + `","link":` + link + `,"down":false}] `
	}
	for _, c := range []struct{ flags, node, want, never string }{
		{"--set flows.f.peak=1Mbit/s --at 1s", "a.host", "which is all that it wants", "could have more"},
		{"--set flows.f.peak=1Mbit/s --set flows.f.cheat=3 --at 1s", "a.host", "really sends at 3Mbit/s", "pause"},
		{`--set flows.f.peak=1Mbit/s --set flows.f.traffic={"kind":"voice","talk":"200ms"} --every 100ms`, "a.host", "in a pause", "cheat"},
		{"--set links.0.reverse.duplicate=100% --at 1s", "a.host", "has had this answer or a newer one", "cheat"},
		{tree + "--set links.2.reverse.duplicate=100% --at 1s", "b>a", "so it discards this one", "only shows"},
		{tree + down(`["b","d"]`, "1s", "2s") + "--at 2s --trips 1", "b>a", "takes the branch back", "keeps this answer"},
		{tree + "--set flows.f.to=b,c,d " + down(`["b","d"]`, "1s", "2s") + "--at 1.2s --trips 1", "b>a", "only says that it is waiting", "only shows"},
		{"--algorithm gafni --set flows.f.from=b --set flows.f.to=c,d --at 1s", "b.host", "names no new rate", "left out"},
	} {
		var e struct {
			Trips []struct{ Steps []struct{ Node, Why string } }
		}
		if err := json.Unmarshal([]byte(must(t, "explain forked.yaml f --json --trips 20 "+c.flags)), &e); err != nil {
			t.Fatal(err)
		}
		var said strings.Builder
		for _, trip := range e.Trips {
			for _, step := range trip.Steps {
				if step.Node == c.node {
					said.WriteString(step.Why + "\n")
				}
			}
		}
		if text := said.String(); !strings.Contains(text, c.want) || strings.Contains(text, c.never) {
			t.Errorf("%s: want %q and never %q in\n%s", c.flags, c.want, c.never, text)
		}
	}
	if text := must(t, "explain forked.yaml f --at 2s "+down(`["b","c"]`, "1s", "3s")); !strings.Contains(text, "the source sends: stamp 0bit/s, limited true;") {
		t.Errorf("a silent source's stamp is not shown:\n%s", text)
	}
}

func TestAVerdictSaysWhyActiveFlowsAreNotJudged(t *testing.T) {
	writeForked(t)
	for flags, want := range map[string]string{
		"--set algorithm.rate_step=5Mbit/s": "No verdict on what flows received: no flow is due anything, since the steps are too large. " +
			"The fair rates here are whole steps, which leave flow f with 0.0% of its max-min rate.",
		"--set links.0.loss=100%": "no flow can get a packet through.",
	} {
		if text := strings.TrimSpace(must(t, "run forked.yaml --net virtual "+flags)); !strings.HasSuffix(text, want) {
			t.Errorf("%s:\n%s", flags, text)
		}
	}
}

func TestARateStepOfNoneIsPlainMaxMin(t *testing.T) {
	writeForked(t)
	if text := must(t, "solve forked.yaml --algorithm charny:rate_step=1Mbit/s --set algorithm.rate_step=none"); !strings.Contains(text, "3.800 Mbit/s") || strings.Contains(text, "steps") {
		t.Error(text)
	}
}
