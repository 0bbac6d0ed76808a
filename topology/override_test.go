package topology

import (
	"strings"
	"testing"
)

func TestSetEqualsEditingTheFile(t *testing.T) {
	const file = `algorithm: hayden
links: [{between: [a, b], capacity: 1Mbps, loss: 1%}, {between: [b, c.d], capacity: 2Mbps}]
flows: [&v {name: v, path: [a, b]}, {<<: *v, name: v.2}]
events: [{at: 1s, flow: v, active: false}]
`
	for set, edit := range map[string][2]string{
		"seed=3 seed=4":              {"links:", "seed: 4\nlinks:"},
		"algorithm.protocol=false":   {"hayden", "{name: hayden, protocol: false}"},
		"algorithm=gafni:gain=2":     {"hayden", "{name: gafni, gain: 2}"},
		"defaults.link.jitter=5ms":   {"links:", "defaults: {link: {jitter: 5ms}}\nlinks:"},
		"links.a>b.loss.run=5":       {"1%", "{chance: 1%, run: 5}"},
		"links.0.loss={chance: 2%}":  {"1%", "2%"},
		"links.b>c.d.capacity=3Mbps": {"2Mbps", "3Mbps"},
		"links.c.d>b.capacity=3Mbps": {"2Mbps", "2Mbps, reverse: {capacity: 3Mbps}"},
		"flows.v.2.peak=1Mbps":       {"v.2", "v.2, peak: 1Mbps"},
		"flows.v.path=b,c.d":         {"&v {name: v, path: [a, b]}, {<<: *v,", "{name: v, path: [b, c.d]}, {path: [a, b],"},
		"flows.1.to=c.d":             {"v.2", "v.2, path: [a, b, c.d]"},
		"events.0.at=2s":             {"1s", "2s"},
	} {
		sets := []string{set}
		if strings.HasPrefix(set, "seed") {
			sets = strings.Fields(set)
		}
		equal(t, set, meaning(mustParse(t, file, sets...)), meaning(mustParse(t, strings.Replace(file, edit[0], edit[1], 1))))
	}
}

func TestAlgorithmReplacesTheFilesParameters(t *testing.T) {
	s, err := Parse("net.yaml", []byte(chain+"algorithm: {name: gafni, gain: 2}"),
		Overrides{Algorithm: "hayden:protocol=false", Set: []string{"algorithm.update_interval=1s"}})
	if err != nil {
		t.Fatal(err)
	}
	flag := Place{File: "--algorithm hayden:protocol=false"}
	equal(t, "the algorithm", s.Algorithm, Algorithm{"hayden", []Parameter{
		{"protocol", "false", flag}, {"update_interval", "1s", Place{File: "--set algorithm.update_interval=1s"}},
	}, flag})
}

func TestBadOverridesNameThemselves(t *testing.T) {
	for set, want := range map[string]string{
		"duration=3":             `duration "3" has no unit`,
		"duration":               `"duration" is not KEY=VALUE`,
		"duraton=3s":             `unknown key "duraton" in the scenario; did you mean "duration"?`,
		"flows.vidoe.peak=0":     `flows has no item "vidoe"; did you mean "video"?`,
		"links.2.delay=0":        `links has no item "2"`,
		"events.0.at=1s":         "the scenario has no events",
		"flows.video.name.x=1":   "name has one value",
		"flows.video.path=[a,":   "not valid YAML",
		"flows.video.path=[a,c]": `path: there is no link`,
	} {
		_, err := Parse("net.yaml", []byte(chain+"flows: [{name: video, path: [a, b]}]"), Overrides{Set: []string{set}})
		if err == nil || !strings.HasPrefix(err.Error(), "--set "+set+": "+want) {
			t.Errorf("%s gave %v, want %q", set, err, want)
		}
	}
}
