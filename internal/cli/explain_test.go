package cli_test

import (
	"encoding/json"
	"os"
	"strings"
	"testing"
)

func TestExplainPrintsThePromisedFields(t *testing.T) {
	inFolder(t)
	var e struct {
		Trips []struct{ Steps []map[string]json.RawMessage }
	}
	printed := must(t, "explain pair.yaml f --at 100ms --trips 2 --every 100ms --json")
	if err := json.Unmarshal([]byte(printed), &e); err != nil || len(e.Trips) != 2 {
		t.Fatalf("%v\n%s", err, printed)
	}
	call := e.Trips[1].Steps[4]
	for key, want := range map[string]string{
		"at_s": "0.2", "node": `"a>b"`, "advertised_bps": "4000000", "why": `"The port offers φ = 4Mbit/s, so ER is lowered from unlimited to 4Mbit/s."`,
		"before": `{ "stamp_bps": 0, "limited": false, "current_bps": 4000000, "minimum_bps": 0, "explicit_bps": null, "congested": false }`,
		"after":  `{ "stamp_bps": 0, "limited": false, "current_bps": 4000000, "minimum_bps": 0, "explicit_bps": 4000000, "congested": false }`,
	} {
		if got := strings.Join(strings.Fields(string(call[key])), " "); !strings.HasPrefix(got, want) {
			t.Errorf("%s is %s, want %s", key, got, want)
		}
	}
	if text := must(t, "explain pair.yaml f --at 100ms"); !strings.Contains(text, "the answer calls: current 4Mbit/s, explicit unlimited → 4Mbit/s; advertises 4Mbit/s, knows 2 flows") {
		t.Error(text)
	}
}

func TestExplainSavesTheSameRunAndStopsEarlyOnlyIfNoneIsSaved(t *testing.T) {
	inFolder(t)
	must(t, "run pair.yaml --net virtual --out plain")
	saved := must(t, "explain pair.yaml f --json --out explained")
	plain, _ := os.ReadFile("plain/summary.json")
	explained, _ := os.ReadFile("explained/summary.json")
	if len(plain) == 0 || string(plain) != string(explained) {
		t.Errorf("the summaries differ:\n%s\n%s", plain, explained)
	}
	// A day of these flows would take many minutes.
	if early := must(t, "explain pair.yaml f --json --set duration=24h"); early != saved {
		t.Errorf("the trips differ:\n%s\n%s", early, saved)
	}
	must(t, "run pair.yaml --net virtual --out explained --force")
	if _, err := os.Stat("explained/explain.html"); err == nil {
		t.Error("the page has outlived its run")
	}
}

func TestExplainRefusesWhatItCannotFollow(t *testing.T) {
	inFolder(t)
	for arguments, want := range map[string]string{
		"ff":                `no flow "ff"; did you mean "f"?`,
		"f --at 1s":         "--at: the run ends at 500ms",
		"f --trips 0":       "--trips: 0 must be from 1 to 1000",
		"f --every often":   "--every:",
		"f --algorithm tcp": "runs the kernel's TCP",
		"f --pcap":          "--pcap: captures go under --out",
	} {
		if got := fairnet(t, "explain pair.yaml "+arguments); got.status != 2 || !strings.Contains(got.stderr, want) {
			t.Errorf("%s: %+v", arguments, got)
		}
	}
	if text := must(t, "explain pair.yaml f --at 499.999ms"); !strings.Contains(text, "sent 0 packets to follow, not 3") {
		t.Error(text)
	}
}
