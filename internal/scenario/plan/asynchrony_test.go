package plan

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestALinksParametersAreRefusedByNameAtTheirPlace(t *testing.T) {
	const event = "\nevents: [{at: 1s, link: [a, b], parameters: "
	for text, wants := range map[string][]string{
		"algorithm: charny" + event + "{update_interval: 1s}}]":                   {"x.yaml:3:46", "charny has no parameter update_interval", "hayden"},
		"algorithm: erica" + event + "{update_interval: scenario}}]":              {"a link may set interval, delta"},
		"algorithm: hayden" + event + "{update_intervl: 1s}}]":                    {`did you mean "update_interval"`},
		"algorithm: hayden" + event + "{update_interval: 0s}}]":                   {"x.yaml:3:46", "too short"},
		"algorithm: link-memory" + event + "{gain: 2}}]":                          {"one gain for the whole network"},
		"algorithm: sperc\ndefaults: {link: {parameters: {round: 1s}}}":           {"x.yaml:3:32", "one round for the whole network"},
		"flows: [{name: f, path: [a, b], algorithm: tcp, control_interval: 5ms}]": {"control_interval", "kernel"},
	} {
		_, err := parse(twoLinks + text)
		requireProblem(t, err, wants...)
	}
	timeline := mustParse(t, twoLinks+"algorithm: hayden").Timeline(true)
	live, err := timeline.State.ParseSet(strings.Fields("link a b parameters.alpha=1"))
	if err != nil {
		t.Fatal(err)
	}
	requireProblem(t, timeline.Insert(live), "set link a b", "hayden has no parameter alpha", "rcp")
}

func TestWarningsOfAsynchronyThatWillNotShow(t *testing.T) {
	const flow, port = "flows: [{name: f, path: [a, b], peak: 4Mbit/s", "}]\nevents: [{at: 0s, port: "
	for text, want := range map[string]string{
		flow + port + "[a, b], loss: 5%, faults_on: feedback}]":                    "set them on port b>a",
		flow + port + "[b, a], loss: 5%, faults_on: data}]":                        "set them on port a>b",
		flow + port + "[b, a], loss: 5%, faults_on: feedback}]":                    "",
		flow + port + "[a, b], loss: 5%, faults_on: control}]":                     "",
		flow + port + "[b, a], reorder: 5%, delay: 10ms, faults_on: feedback}]":    "answers of its fastest flow are 20ms apart",
		flow + port + "[b, a], reorder: 5%, delay: 30ms, faults_on: feedback}]":    "",
		flow + ", control_interval: 100ms}]":                                       "raise feedback_every to 42",
		flow + ", control_interval: 100ms}]\nfeedback_every: 42":                   "",
		flow + ", control_interval: 100ms}]\nalgorithm: gafni":                     "",
		flow + ", control_interval: 2s}]\nalgorithm: gafni":                        "further apart than flow_timeout",
		flow + ", control_interval: 10ms}]\nalgorithm: decbit":                     "sends as its answers come back",
		"flows: [{name: f, path: [a, b], peak: 1Mbit/s, control_interval: 100us}]": "control packets of flow",
	} {
		got := mustParse(t, twoLinks+text).Forecast().Warnings
		if want == "" && len(got) > 0 || !strings.Contains(strings.Join(got, "\n"), want) {
			t.Errorf("%s\nwant %q, got %q", text, want, got)
		}
	}
}

func TestTotalLossIsToldApartFromABreak(t *testing.T) {
	for fault, want := range map[string]string{
		"port: [a, b], loss: 100%":             `port a>b loses every packet, but "f" keeps its path`,
		"port: [b, a], corrupt: 100%":          "port b>a loses every packet",
		"port: [a, b], loss: 99%":              "",
		"port: [a, b], loss: 100%, down: true": "",
		"link: [b, c], loss: 100%":             "",
	} {
		got := mustParse(t, twoLinks+"flows: [{name: f, path: [a, b]}]\nevents: [{at: 1s, "+fault+"}]").Forecast().Warnings
		if want == "" && len(got) > 0 || !strings.Contains(strings.Join(got, "\n"), want) {
			t.Errorf("%s: want %q, got %q", fault, want, got)
		}
	}
}

func TestFaultsCountWhereTheyTouch(t *testing.T) {
	for on, want := range map[string]struct {
		arriving  float64
		roundTrip time.Duration
		bounded   bool
	}{"all": {0.8, 7, false}, "data": {0.8, 7, false}, "control": {1, 7, false}, "feedback": {1, 0, true}} {
		epochs := slices.Collect(mustParse(t, twoLinks+"flows: [{name: f, path: [a, b]}]\n"+
			"events: [{at: 0s, port: [a, b], faults_on: "+on+"}, {at: 1s, port: [a, b], loss: 20%, jitter: 7ms}]").Epochs())
		epoch, share := epochs[1], &epochs[1].Flows[0]
		if harm := epoch.HarmTo(share, epoch.Start, epoch.End); math.Abs(float64(harm.Arriving)-want.arriving) > 1e-9 ||
			share.RoundTrip-epochs[0].Flows[0].RoundTrip != want.roundTrip*time.Millisecond || epoch.Bounded != want.bounded {
			t.Errorf("on %s: %+v, a round trip of %v, bounded %v", on, harm, share.RoundTrip, epoch.Bounded)
		}
	}
}
